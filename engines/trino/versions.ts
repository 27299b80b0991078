import { digestOf } from '../../catalog/digest.ts';
import type { Column } from '../../catalog/table.ts';
import { childTypes, type LogicalType } from '../../catalog/types.ts';
import type { Layout } from '../layout.ts';
import type { Client } from './client.ts';
import { unlessRefused } from './failures.ts';

/** A table's SQL name, or with a suffix that of one of its metadata tables. */
export type Naming = (suffix?: string) => string;

/** The state of a table. Either reads can name it, or it is read again afterwards to see that it has not moved. */
export type Version = {
  label: string;
  /** Known only for a table that has a log. */
  layout?: Layout;
  /** Names where the table is stored, whichever catalog shows it. Undefined for one without files. */
  storage(): Promise<string | undefined>;
} & (
  | { asOf: string /** Equal only for the same rows. */; mark?: string }
  | { asOf?: undefined; hasMoved(): Promise<boolean> }
);

/** `asOf` asks for an earlier version, which only Iceberg gives. */
type Versioning = (client: Client, table: Naming, columns: Column[], asOf?: string) => Promise<Version>;

async function observe(client: Client, sql: string): Promise<{ state: string; hasMoved(): Promise<boolean> }> {
  const read = async (): Promise<string> => (await client.rows(sql)).flat().join();
  const state = await read();
  return { state, hasMoved: async () => (await read()) !== state };
}

/** The format counts, since a table that reuses the files of one in another format is a table of its own. */
async function storedAt(client: Client, format: string, select: string): Promise<string | undefined> {
  const path = (await unlessRefused(client.rows(select)))?.[0]?.[0];
  return path ? `${format} ${path}` : undefined;
}

const hasFields = (type: LogicalType): boolean => type.kind === 'struct' || childTypes(type).some(hasFields);

/**
 * A snapshot is read under the schema that it was written with. So a column that has since been dropped and added
 * again would show values that the table has lost. The plan gives the ids of the columns, but not of nested fields.
 */
async function sharedFieldIds(
  client: Client,
  table: Naming,
  id: string,
  columns: Column[],
): Promise<string | undefined> {
  if (columns.some(({ type }) => hasFields(type))) return undefined;
  const both = `EXPLAIN SELECT * FROM ${table()} UNION ALL SELECT * FROM ${table()} FOR VERSION AS OF ${id}`;
  const plan = (await unlessRefused(client.rows(both)))?.[0]?.[0] ?? '';
  const fields = [...plan.matchAll(/ := (\d+:.*)$/gm)].map(([, field]) => field).sort();
  const isShared = fields.length === 2 * columns.length && new Set(fields).size === columns.length;
  return isShared ? fields.join() : undefined;
}

const iceberg: Versioning = async (client, table, columns, asOf) => {
  const { state: latest, hasMoved } = await observe(
    client,
    `SELECT snapshot_id FROM ${table('$refs')} WHERE name = 'main'`,
  );
  const state = asOf ?? latest;
  const storage = (): Promise<string | undefined> =>
    storedAt(client, 'iceberg', `SELECT max_by(manifest_list, committed_at) FROM ${table('$snapshots')}`);
  const layout = { formats: ['iceberg'] };
  if (state === '') return { label: 'Iceberg table without a snapshot', layout, storage, hasMoved };
  const label = `Iceberg snapshot ${state}`;
  const fields = await sharedFieldIds(client, table, state, columns);
  return fields
    ? { label, layout, storage, asOf: state, mark: digestOf([state, fields]) }
    : { label, layout, storage, hasMoved };
};

const delta: Versioning = async (client, table) => {
  const latest = `SELECT version, "timestamp" FROM ${table('$history')} ORDER BY version DESC LIMIT 1`;
  const { state, hasMoved } = await observe(client, latest);
  const [version] = state.split(',');
  if (!version) return files(client, table, []);
  const exists = async (asOf: bigint): Promise<boolean> =>
    (await unlessRefused(client.rows(`SELECT 1 FROM ${table()} FOR VERSION AS OF ${asOf} LIMIT 0`))) !== undefined;
  const label = `Delta version ${version}`;
  // Older servers cannot name a version, and the history leaves out a commit that does not describe itself.
  const canName = (await exists(BigInt(version))) && !(await exists(BigInt(version) + 1n));
  const storage = (): Promise<string | undefined> => storedAt(client, 'delta', `SELECT min("$path") FROM ${table()}`);
  const layout = { formats: ['delta'] };
  return canName ? { label, layout, storage, asOf: version } : { label, layout, storage, hasMoved };
};

const files: Versioning = async (client, table) => {
  const { state, hasMoved } = await observe(
    client,
    `SELECT count(*), to_hex(checksum(ROW("$path", "$file_size", "$file_modified_time"))) FROM ${table()}`,
  );
  const storage = async (): Promise<string | undefined> => (state.startsWith('0,') ? undefined : `files ${state}`);
  return { label: `files with the checksum ${digestOf(state).slice(0, 16)}`, storage, hasMoved };
};

/** A catalog of one format may hand the tables of another on to a catalog that reads them. */
const VERSIONINGS: Record<string, Versioning[]> = {
  iceberg: [iceberg, delta, files],
  delta_lake: [delta, iceberg, files],
  hive: [files, iceberg],
  hudi: [files],
  lakehouse: [iceberg, delta, files],
};

export const holdsFiles = (connector: string): boolean => Object.hasOwn(VERSIONINGS, connector);

export async function versionOf(
  client: Client,
  connector: string,
  table: Naming,
  columns: Column[],
  asOf?: string,
): Promise<Version | undefined> {
  for (const versioning of VERSIONINGS[connector] ?? []) {
    const version = await unlessRefused(versioning(client, table, columns, asOf));
    if (version) return version;
  }
  return undefined;
}
