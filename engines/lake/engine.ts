import { setMaxListeners } from 'node:events';
import type { DuckDBInstance } from '@duckdb/node-api';
import { didYouMean } from '../../catalog/names.ts';
import type { TablePattern } from '../../catalog/rules.ts';
import { say, words } from '../../catalog/sentence.ts';
import { type Harvest, type Reading, type Table, type TableName, tableId } from '../../catalog/table.ts';
import { DuckdbSession, openDatabase } from '../duckdb/session.ts';
import type { Engine, Examiner, PinRequest, Snapshot } from '../engine.ts';
import { Unverifiable } from '../errors.ts';
import type { Scratch } from '../scratch.ts';
import type { Access } from './access.ts';
import { mapConcurrently } from './concurrency.ts';
import { lakeExaminer } from './diagnosis.ts';
import { Folders } from './folders.ts';
import type { CatalogSettings } from './iceberg/catalog-settings.ts';
import { type Lake, type Place, versionKey } from './lake.ts';
import { storedName } from './path-sentence.ts';
import { LakeSnapshot } from './snapshot.ts';
import type { ConfiguredStore, ObjectStore } from './storage/object-store.ts';
import { openStores, type Stores } from './storage/stores.ts';
import { Tables } from './tables.ts';

export interface LakeSettings {
  /** A folder, or a URL in an object store. Absent with a catalog. */
  root?: string;
  catalog?: CatalogSettings;
  stores: Map<ObjectStore, ConfiguredStore>;
  /** The chosen Delta version or Iceberg snapshot, by `table` or `schema.table`. */
  versions: Record<string, string>;
  timeoutMs: number;
}

interface Opened {
  database: DuckDBInstance;
  stores: Stores;
  tables: Tables;
}

/** Over a network, describing a table is mostly waiting. */
const REMOTE_TABLES_AT_ONCE = 4;

/** A folder is a schema if a query takes it for one. A query that does not parse fails in its own comparison. */
async function schemaTablesIn(queries: string[], { session }: Access): Promise<TablePattern[]> {
  const named: TableName[] = [];
  for (const query of queries) named.push(...(await session.tablesIn(query).catch(() => [])));
  return named.filter(({ schema }) => schema !== '').map((table) => ({ connection: '', ...table }));
}

export class LakeEngine implements Engine {
  private opened?: Promise<Opened>;

  constructor(
    private readonly settings: LakeSettings,
    private readonly scratch: Scratch,
  ) {}

  async harvest(signal: AbortSignal, named: TablePattern[], queries: string[] = []): Promise<Harvest> {
    const { tables } = await this.open();
    const { lake } = tables;
    return this.scratch.withFolder(async (folder) => {
      const using = async <T>(work: (access: Access) => Promise<T>): Promise<T> => {
        const access = await this.access(folder, signal);
        return work(access).finally(() => access.session.close());
      };
      const places = await using(async (access) =>
        lake.places(access, [...named, ...(await schemaTablesIn(queries, access))]),
      );
      const ofTables = places.filter(({ isOtherFile }) => !isOtherFile);
      const shares = this.settings.stores.size > 0 ? ofTables.map((place) => [place]) : [ofTables];
      const describe = (share: Place[]): Promise<Table[]> => using((access) => tables.describeAll(access, share));
      const described = (await mapConcurrently(shares, describe, REMOTE_TABLES_AT_ONCE)).flat();
      this.requireChosenTables(described, lake);
      const others = places
        .filter(({ isOtherFile }) => isOtherFile)
        .map(({ schema, name }) => ({ schema, name: storedName(name) }));
      return {
        tables: described,
        defaultSchema: lake.defaultSchema,
        partlyVisible: [],
        ...(others.length > 0 && { otherFiles: others }),
      };
    });
  }

  async describe(subject: Table | string, reading: Reading, signal: AbortSignal): Promise<Table[]> {
    const { tables } = await this.open();
    return this.scratch.withFolder(async (folder) => {
      const access = await this.access(folder, signal);
      try {
        const places =
          typeof subject === 'string'
            ? (await tables.named(access, await access.session.tablesIn(subject))).map(({ place }) => place)
            : [{ schema: subject.schema, name: subject.name, entries: subject.entries ?? [] }];
        return await tables.describeAll(access, places, reading);
      } finally {
        access.session.close();
      }
    });
  }

  async pin(request: PinRequest): Promise<Snapshot> {
    const { tables } = await this.open();
    const snapshot = new LakeSnapshot(await this.access(request.folder, request.signal), request, tables);
    try {
      await snapshot.begin();
      return snapshot;
    } catch (error) {
      await snapshot.release();
      throw error;
    }
  }

  examiner(): Examiner {
    return lakeExaminer(this);
  }

  async close(): Promise<void> {
    const opened = await this.opened;
    opened?.stores.close();
    opened?.database.closeSync();
  }

  private open(): Promise<Opened> {
    const opening = async (): Promise<Opened> => {
      const { root, catalog, stores, versions } = this.settings;
      const lake = catalog ? new (await import('./iceberg/catalog.ts')).RestCatalog(catalog) : new Folders(root ?? '');
      const extensions = [...stores.values()].flatMap((store) => store.duckdbExtension ?? []);
      const database = await openDatabase(':memory:', this.scratch, extensions);
      return { database, stores: await openStores(root, stores, database), tables: new Tables(lake, versions) };
    };
    this.opened ??= opening().catch((error: unknown) => {
      this.opened = undefined;
      throw error;
    });
    return this.opened;
  }

  private async access(folder: string, signal: AbortSignal): Promise<Access> {
    const { database, stores } = await this.open();
    // Each request in flight listens to it.
    setMaxListeners(Infinity, signal);
    const session = await DuckdbSession.open(database, this.settings.timeoutMs, signal);
    return { session, storageOf: stores.until(signal), folder, signal };
  }

  /** A misspelt name would otherwise read the latest state without a word. */
  private requireChosenTables(tables: Table[], { defaultSchema }: Lake): void {
    const { versions } = this.settings;
    const used = new Set(tables.map((table) => versionKey(versions, table, defaultSchema)));
    const stray = Object.keys(versions).find((key) => !used.has(key));
    if (stray === undefined) return;
    const names = tables.map((table) => tableId('', table));
    throw new Unverifiable(
      say`\`versions\` names ${words(stray)}, which is not among the tables.${words(didYouMean(stray, names))}`,
    );
  }
}
