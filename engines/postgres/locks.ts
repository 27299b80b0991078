import { Interrupted } from '../errors.ts';
import type { PostgresSession } from './session.ts';

const BLOCKERS = 'SELECT DISTINCT unnest(pg_blocking_pids(pid)) FROM pg_catalog.pg_locks WHERE NOT granted';

/** A reader's lock on a table stands only in the way of an exclusive one. Anyone who waits for its transaction counts. */
const BLOCKERS_BEFORE_9_6 = `WITH locks AS (SELECT * FROM pg_catalog.pg_locks)
  SELECT DISTINCT held.pid FROM locks held JOIN locks wanted ON held.granted AND NOT wanted.granted
  WHERE (held.database = wanted.database AND held.relation = wanted.relation AND wanted.mode = 'AccessExclusiveLock')
    OR held.virtualxid = wanted.virtualxid`;

/** The processes that another one is waiting for. */
export async function blockingProcesses(session: PostgresSession): Promise<number[]> {
  const rows = await session.rows(session.version >= 9.6 ? BLOCKERS : BLOCKERS_BEFORE_9_6);
  return rows.map(([pid]) => Number(pid));
}

/** Before 13, a lock on a table's partitions or children needs a grant on each, while reading them through it does not. */
export function lockStatement({ version }: PostgresSession, relations: string[]): string {
  const names = relations.map((relation) => (version >= 13 ? relation : `ONLY ${relation}`));
  return `LOCK TABLE ${names.join(', ')} IN ACCESS SHARE MODE`;
}

/** Of the relations that this transaction has read, those that LOCK TABLE would accept. */
export async function lockableRelations(session: PostgresSession): Promise<string[]> {
  const kinds = session.version >= 11 ? "'r', 'p', 'v'" : "'r', 'p'";
  const rows = await session.rows(`SELECT DISTINCT c.oid::regclass FROM pg_catalog.pg_locks l
    JOIN pg_catalog.pg_class c ON c.oid = l.relation JOIN pg_catalog.pg_namespace n ON n.oid = relnamespace
    WHERE pid = pg_backend_pid() AND relkind IN (${kinds}) AND nspname <> 'pg_catalog'
    AND has_table_privilege(c.oid, 'SELECT') AND has_schema_privilege(n.oid, 'USAGE')`);
  return rows.map(([name]) => name as string);
}

/** `pg_class` shows the files as the snapshot knew them, and the function gives those that will be read. */
const RELOADED = `SELECT 1 FROM pg_catalog.pg_locks l LEFT JOIN pg_catalog.pg_class c ON c.oid = l.relation
  WHERE pid = pg_backend_pid() AND locktype = 'relation'
  AND (c.oid IS NULL OR (relfilenode <> 0 AND relfilenode <> pg_relation_filenode(c.oid)))`;

/**
 * Children before 13, and the tables beneath a view before 11, are locked only after the snapshot is taken. One that was
 * reloaded in between would read as empty.
 */
export async function requireNoReload(session: PostgresSession): Promise<void> {
  if (session.version < 13 && (await session.rows(RELOADED)).length > 0)
    throw new Interrupted('A table was reloaded while its snapshot was being taken.');
}
