import { digestOf } from '../../catalog/digest.ts';
import { StateGone } from '../errors.ts';
import { literal } from '../sql/dialect.ts';
import { lockStatement } from './locks.ts';
import type { PostgresSession } from './session.ts';
import { type Version, withDescendants } from './version.ts';

/* A token is the name of an exported snapshot, then a digest of the state that is read under it. */

const TOKEN = /^([\dA-F-]+)@\w+$/;

/**
 * A snapshot does not hide a partition that is attached later, so the partitions are taken from the live catalog.
 * Foreign partitions are outside the snapshot, and the live catalog does not list the children of INHERITS.
 * Before 12, the table's lock keeps any partition from being attached.
 */
const treeOf = (table: string, version: Version): string =>
  version >= 12
    ? `WITH tree(id) AS (SELECT ${table}::regclass UNION SELECT relid FROM pg_partition_tree(${table}))`
    : withDescendants(table);

const stateOf = (table: string, version: Version): string => `${treeOf(table, version)}
  SELECT bool_and(relkind = 'p' OR (relkind = 'r' AND NOT relhassubclass)),
    json_agg(json_build_array(id::oid, pg_relation_filenode(id)) ORDER BY id::oid),
    txid_current_snapshot(), pg_postmaster_start_time(), current_database()
  FROM tree LEFT JOIN pg_catalog.pg_class c ON c.oid = id`;

/** Undefined for a table of which two readers of one snapshot might see different rows, or if none can be exported. */
export async function stateDigest(session: PostgresSession, relation: string): Promise<string | undefined> {
  if (session.version < 10 && session.isStandby) return undefined;
  const [[isShareable, ...state] = []] = await session.rows(stateOf(literal(relation), session.version));
  return isShareable === 't' ? digestOf(state) : undefined;
}

export async function exportToken(session: PostgresSession, digest: string): Promise<string> {
  const [[exported] = []] = await session.rows('SELECT pg_export_snapshot()');
  return `${exported}@${digest}`;
}

/**
 * Starts a transaction on the token's snapshot, and returns the digest of its state. It waits for no lock: behind a
 * writer that waits for the holder, it would only read what that writer leaves.
 */
export async function importToken(session: PostgresSession, relation: string, token: string): Promise<string> {
  const [, exported] = TOKEN.exec(token) ?? [];
  if (exported === undefined) throw new StateGone('The token is not that of a PostgreSQL snapshot.');
  await session.begin(
    `${lockStatement(session, [relation])} NOWAIT`,
    // The locks on its indexes are taken later, and have no NOWAIT.
    'SET LOCAL lock_timeout = 1',
    `SET TRANSACTION SNAPSHOT '${exported}'`,
  );
  const digest = await stateDigest(session, relation);
  if (digest === undefined || token !== `${exported}@${digest}`)
    throw new StateGone('The table is not the one that the snapshot was taken of.');
  return digest;
}
