import type { DuckDBInstance } from '@duckdb/node-api';
import type { TablePattern } from '../../catalog/rules.ts';
import type { Harvest, Table } from '../../catalog/table.ts';
import { DuckdbSession, openDatabase } from '../duckdb/session.ts';
import type { Engine, PinRequest, Snapshot } from '../engine.ts';
import { messageOf } from '../errors.ts';
import type { Scratch } from '../scratch.ts';
import { type DataFile, listFiles, listPlaces, type Place } from './listing.ts';
import { ParquetReader } from './parquet.ts';
import type { Part } from './part.ts';
import { partitionsOf, withPathColumns } from './partitions.ts';
import { LakeSnapshot } from './snapshot.ts';
import { unite } from './union.ts';

export class LakeEngine implements Engine {
  private database?: Promise<DuckDBInstance>;
  private readonly parquet = new ParquetReader();

  constructor(
    private readonly root: string,
    private readonly timeoutMs: number,
    private readonly scratch: Scratch,
  ) {}

  async harvest(signal: AbortSignal, named: TablePattern[]): Promise<Harvest> {
    const places = listPlaces(this.root, named);
    const session = await this.session(signal);
    try {
      const tables: Table[] = [];
      for (const place of places) tables.push(await this.describe(session, place, signal));
      return { tables, defaultSchema: '', partlyVisible: [] };
    } finally {
      session.close();
    }
  }

  async pin(request: PinRequest): Promise<Snapshot> {
    const snapshot = new LakeSnapshot(await this.session(request.signal), request, this.root, this.parquet);
    try {
      await snapshot.begin();
      return snapshot;
    } catch (error) {
      await snapshot.release();
      throw error;
    }
  }

  async close(): Promise<void> {
    (await this.database)?.closeSync();
  }

  private async session(signal: AbortSignal): Promise<DuckdbSession> {
    this.database ??= openDatabase(':memory:', this.scratch);
    return DuckdbSession.open(await this.database, this.timeoutMs, signal);
  }

  private async describe(session: DuckdbSession, place: Place, signal: AbortSignal): Promise<Table> {
    const table: Table = { ...place, kind: 'table', columns: [], indexes: [], foreignKeys: [] };
    try {
      const { files } = listFiles(this.root, place);
      const parts = await this.parquet.parts(
        session,
        files.filter((file) => file.format === 'parquet'),
      );
      const texts = files.filter((file) => file.format !== 'parquet');
      if (texts.length > 0) parts.push(await firstLook(texts, signal));
      const partitions = partitionsOf(files);
      return {
        ...table,
        columns: unite(withPathColumns(parts)).columns,
        partitioning: partitions && {
          by: partitions.columns.join(', '),
          count: partitions.values.length,
        },
        estimatedBytes: files.reduce((sum, file) => sum + file.bytes, 0),
      };
    } catch (error) {
      signal.throwIfAborted();
      return { ...table, problem: messageOf(error).replace(/(?<=\/[^/=\s]+=)[^/]*(?=\/)/g, '…') };
    }
  }
}

/** A failure here settles nothing: the comparison reads the files with the entry's options, and reports its own. */
async function firstLook(files: DataFile[], signal: AbortSignal): Promise<Part> {
  const { textColumns } = await import('./text-files.ts');
  const columns = await textColumns(files[0] as DataFile, signal).catch(() => []);
  return { files, scan: '', columns: columns.map((column) => ({ ...column, sql: '' })) };
}
