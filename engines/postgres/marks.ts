import { digestOf } from '../../catalog/digest.ts';
import { groupBy } from '../../catalog/names.ts';
import type { ChangeMarks, Row, Rows, Snapshot } from '../engine.ts';
import { withPlaceholders } from '../sql/data.ts';
import { boundsOf } from './ranges.ts';
import type { PostgresSession } from './session.ts';
import { isHeap, type Version, withDescendants } from './version.ts';

/** Sessions on one snapshot, each of which takes a range of the table's blocks. */
export interface Readers {
  sessions: [main: PostgresSession, ...helpers: PostgresSession[]];
  blocks: number;
}

/** The creating transaction's id as a number, less 3. It takes half the time of a cast through text. */
const XMIN = "((SELECT age('3'::xid))::bigint - age(xmin)) & 4294967295";

/** A hash of a row's place and its creating transaction. */
const stampOf = (version: Version): string =>
  version >= 12 ? `hashtidextended(ctid, ${XMIN})` : "('x' || md5(concat(ctid, xmin)))::bit(60)::bigint";

/** `age` runs in the leading process alone, so workers would only hand it their rows. */
const IN_ONE_PROCESS = { enable_sort: 'off', max_parallel_workers_per_gather: '0' };

/**
 * For the table and each of its partitions: whether it is a plain heap, and all that can change what its rows mean
 * while no row is written. A restart counts, as it may follow a restore; so does each quarter of the transaction ids,
 * which repeat.
 */
const heapsOf = (table: string, version: Version): string => `${withDescendants(table)}
  SELECT id, (relkind = 'p' OR ${isHeap(version)}) AND plain, json_build_array(relfilenode, reltablespace, columns, world)
  FROM tree JOIN pg_catalog.pg_class c ON c.oid = id,
  LATERAL (SELECT json_agg(json_build_array(attnum, attname, atttypid, atttypmod${version >= 11 ? ', attmissingval' : ''}) ORDER BY attnum) AS columns,
      bool_and(${version >= 12 ? "attgenerated <> 'v' AND " : ''}atttypid::regtype::text !~ '^(reg|aclitem)') AS plain
    FROM pg_catalog.pg_attribute WHERE attrelid = id AND attnum > 0) a,
  (SELECT json_build_array(pg_postmaster_start_time(), current_setting('lc_monetary'),
    (SELECT oid FROM pg_catalog.pg_database WHERE datname = current_database()),
    txid_snapshot_xmax(txid_current_snapshot()) >> 30,
    (SELECT md5(json_agg(json_build_array(oid, enumlabel) ORDER BY oid)::text) FROM pg_catalog.pg_enum),
    (SELECT md5(json_agg(json_build_array(attrelid, attnum, attname) ORDER BY attrelid, attnum)::text) FROM pg_catalog.pg_attribute
      JOIN pg_catalog.pg_class t ON t.oid = attrelid AND relkind = 'c')) AS world) w`;

/**
 * Every write gives a row a new place or a new creating transaction, whether or not it touches a timestamp.
 * Hashing the two together matters: a plain sum of either misses changes that cancel.
 */
export async function heapMarks(
  snapshot: Snapshot,
  { sessions, blocks }: Readers,
  segment: string,
  rows: Rows,
  most: number,
): Promise<ChangeMarks | undefined> {
  const [session] = sessions;
  const heaps = await session.rows(heapsOf(snapshot.dialect.literal(snapshot.relation), session.version));
  if (heaps.some(([, isPlain]) => isPlain !== 't')) return undefined;
  const meanings = new Map(heaps.map(([id, , meaning]) => [id, digestOf(meaning)]));
  const heap = heaps.length > 1 ? 'tableoid' : `${heaps[0]?.[0]}::oid`;
  const limit = most * heaps.length;
  const select = (bounds: string[]): string =>
    snapshot.dialect.render({
      ...rows,
      filters: [...rows.filters, ...bounds],
      columns: [segment, heap, 'count(*)', `sum(${stampOf(session.version)})`],
      groupBy: [segment, heap],
      limit: limit + 1,
    });
  snapshot.statements.push(withPlaceholders(select([])));
  const scans = sessions.map((own, range) =>
    own.rowsWith(IN_ONE_PROCESS, select(boundsOf(range, sessions.length, blocks))),
  );
  // None may be left running when another fails, since its session is used next.
  await Promise.allSettled(scans);
  const ranges = await Promise.all(scans);
  const segments = groupBy(ranges.flat(), ([name]) => name ?? null);
  if (ranges.some((sums) => sums.length > limit) || segments.size > most) return undefined;
  return new Map(
    [...segments].map(([name, parts]) => {
      const byHeap = [...groupBy(parts, ([, id]) => id)];
      const mark = digestOf(byHeap.map(([id, own]) => `${meanings.get(id)} ${total(own, 2)} ${total(own, 3)}`).sort());
      return [name, { mark, rows: Number(total(parts, 2)) }];
    }),
  );
}

function total(rows: Row[], column: number): bigint {
  return rows.reduce((sum, row) => sum + BigInt(row[column] as string), 0n);
}
