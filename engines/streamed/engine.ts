import type { DuckDBInstance } from '@duckdb/node-api';
import type { TablePattern } from '../../catalog/rules.ts';
import type { Harvest } from '../../catalog/table.ts';
import { DuckdbSession, openDatabase } from '../duckdb/session.ts';
import type { Engine, PinRequest, Snapshot } from '../engine.ts';
import { StateGone } from '../errors.ts';
import type { Scratch } from '../scratch.ts';
import { CopySnapshot } from './snapshot.ts';
import type { Transport } from './transport.ts';

/** A whole engine, of one that can only list and stream. Each pin copies its table, so there is no token and no change mark. */
export class StreamedEngine implements Engine {
  private database?: Promise<DuckDBInstance>;

  constructor(
    private readonly transport: Transport,
    private readonly timeoutMs: number,
    private readonly scratch: Scratch,
  ) {}

  harvest(signal: AbortSignal, named: TablePattern[]): Promise<Harvest> {
    return this.transport.list(signal, named);
  }

  async pin(request: PinRequest): Promise<Snapshot> {
    const { subject, sampleRows, signal, token } = request;
    if (token !== undefined) throw new StateGone('This connection cannot read an earlier state.');
    this.database ??= openDatabase(':memory:', this.scratch);
    const session = await DuckdbSession.open(await this.database, this.timeoutMs, signal);
    try {
      const reading = await this.transport.read({ subject, limit: sampleRows, signal });
      const snapshot = new CopySnapshot(session, request, this.transport.family, reading);
      const spool = await snapshot.receive().finally(() => reading.close?.());
      await snapshot.load(spool);
      return snapshot;
    } catch (error) {
      session.close();
      throw error;
    }
  }

  async close(): Promise<void> {
    try {
      await this.transport.close?.();
    } finally {
      (await this.database)?.closeSync();
    }
  }
}
