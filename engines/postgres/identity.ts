import type { Table } from '../../catalog/table.ts';
import { type Identity, partsOfQuery } from '../identity.ts';
import type { PostgresSession } from './session.ts';

/** A physical clone keeps the system identifier and every oid, but did not start in the same microsecond. */
const PLACE = `SELECT json_build_array(pg_postmaster_start_time(), oid), current_schemas(false)
  FROM pg_catalog.pg_database WHERE datname = current_database()`;

/** The transaction holds a lock on all that it reads, partitions included, but not on what fills a materialized view. */
const RELATIONS = `WITH RECURSIVE reached(id, locked) AS (
    SELECT relation, true FROM pg_catalog.pg_locks WHERE pid = pg_backend_pid() AND locktype = 'relation'
    UNION SELECT refobjid, false FROM reached JOIN pg_catalog.pg_rewrite r ON ev_class = id AND ev_type = '1'
    JOIN pg_catalog.pg_depend ON classid = 'pg_catalog.pg_rewrite'::regclass AND objid = r.oid
      AND refclassid = 'pg_catalog.pg_class'::regclass)
  SELECT id, nspname, relname, bool_or(locked) FROM reached JOIN pg_catalog.pg_class c ON c.oid = id
  JOIN pg_catalog.pg_namespace n ON n.oid = relnamespace
  WHERE relkind IN ('r', 'p', 'f', 'v', 'm') AND nspname NOT IN ('pg_catalog', 'information_schema') GROUP BY 1, 2, 3`;

/** To be asked in the snapshot's transaction, before it has read anything but its subject. */
export async function identifyInPostgres(session: PostgresSession, subject: Table | string): Promise<Identity> {
  const [place, searchPath] = (await session.rows(PLACE))[0] as [string, string];
  const relations = (await session.rows(RELATIONS)) as [string, string, string, string][];
  const parts = relations
    .filter(([, schema, name, locked]) =>
      typeof subject !== 'string' && subject.kind === 'view'
        ? schema === subject.schema && name === subject.name
        : locked === 't',
    )
    .map(([id]) => [id]);
  return {
    place,
    parts: typeof subject === 'string' ? partsOfQuery(parts, subject, searchPath) : parts,
    beneath: relations.map(([id]) => id),
  };
}
