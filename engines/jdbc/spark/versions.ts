import { digestOf } from '../../../catalog/digest.ts';
import type { Asker } from '../profile.ts';

/** The state of a table that has a log. */
export interface Version {
  label: string;
  /** What VERSION AS OF takes. Undefined where only the table as it is now can be read. */
  asOf?: string;
  /** Equal only for the same rows. */
  digest: string;
  /** Whether reading the table as it was pinned may since have given other rows. */
  hasMoved(): Promise<boolean>;
}

/** `wanted` asks for an earlier version. Undefined if the server does not tell, or no longer has it. */
type Versioning = (table: string, server: Asker, wanted?: string) => Promise<Version | undefined>;

/** Spark keeps a table's files and metadata in a cache, and would go on reading a state that is gone. */
export async function refresh(table: string, server: Asker): Promise<void> {
  await server.tryRows(`REFRESH TABLE ${table}`);
}

async function canRead(table: string, asOf: string, server: Asker): Promise<boolean> {
  return (await server.tryRows(`DESCRIBE QUERY SELECT * FROM ${table} VERSION AS OF ${asOf}`)) !== undefined;
}

/** So many commits may follow a pin before a second worker asks for it. */
const RECENT_COMMITS = 100;

const delta: Versioning = async (table, server, wanted) => {
  const tableId = async (): Promise<unknown> => (await server.tryRows(`DESCRIBE DETAIL ${table}`))?.[0]?.[1];
  const commit = async (version?: string): Promise<(string | null)[] | undefined> => {
    const commits = await server.tryRows(`DESCRIBE HISTORY ${table} LIMIT ${version ? RECENT_COMMITS : 1}`);
    return commits?.find(([own]) => version === undefined || own === version)?.slice(0, 2);
  };
  const id = await tableId();
  const [version, time] = (await commit(wanted)) ?? [];
  if (!id || !version) return undefined;
  // Unity Catalog refuses it for a table with row filters.
  const asOf = (await canRead(table, version, server)) ? version : undefined;
  return {
    label: `Delta version ${version}`,
    asOf,
    digest: digestOf([id, version, time]),
    // A table that is dropped and made again counts its versions anew.
    async hasMoved() {
      await refresh(table, server);
      return (await tableId()) !== id || (asOf === undefined && (await commit())?.[0] !== version);
    },
  };
};

const iceberg: Versioning = async (table, server, wanted) => {
  const readLog = (): Promise<(string | null)[][] | undefined> =>
    server.tryRows(`SELECT file, unix_millis(timestamp), latest_snapshot_id FROM ${table}.metadata_log_entries`);
  const log = await readLog();
  const main = `(SELECT snapshot_id FROM ${table}.refs WHERE name = 'main')`;
  const snapshots = await server.tryRows(
    `SELECT snapshot_id, unix_millis(committed_at), manifest_list FROM ${table}.snapshots WHERE snapshot_id = ${wanted ?? main}`,
  );
  if (!log || !snapshots) return undefined;
  const [[id, committed, manifests] = []] = snapshots;
  const label = id ? `Iceberg snapshot ${id}` : 'Iceberg table without a snapshot';
  const digest = digestOf([id, manifests]);
  // A snapshot is read under the schema that it was written with, so a column that has since been dropped and added
  // again would show values that the table has lost. Only one that is the table's last change is sure to be the table.
  const [last, before] = log.toReversed();
  const isLastChange = last?.[2] === id && (!before || (before[2] !== id && Number(before[1]) < Number(committed)));
  if (id && (wanted !== undefined || isLastChange) && (await canRead(table, id, server)))
    return { label, digest, asOf: id, hasMoved: () => Promise.resolve(false) };
  return {
    label,
    digest,
    async hasMoved() {
      await refresh(table, server);
      return (await readLog())?.at(-1)?.join() !== last?.join();
    },
  };
};

/** By the name of the table's provider. */
export const VERSIONINGS = new Map<string, Versioning>(Object.entries({ delta, iceberg }));
