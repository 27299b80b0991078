import type { Table } from '../../catalog/table.ts';
import type { Rows, Snapshot } from '../engine.ts';
import { thinned } from '../spread.ts';
import { HEAP_METHOD } from './marks.ts';
import type { PostgresSession } from './session.ts';

/** Enough for a sample even at two rows a block, and 8 MB to read. */
const SAMPLED_BLOCKS = 1000;

/** A seeded choice of blocks. Sizes on disk are true whether or not the table was ever analysed. */
export async function spreadInPostgres(
  snapshot: Snapshot,
  session: PostgresSession,
  subject: Table | string,
  wanted: number,
): Promise<Rows[]> {
  const { dialect, relation } = snapshot;
  // Either would change the order of the rows, and so the choice, from one reading to the next.
  await session.rows('SET LOCAL max_parallel_workers_per_gather = 0; SET LOCAL synchronize_seqscans = off');
  if (typeof subject === 'string') return thinned(snapshot, relation, wanted);
  const [[blocks] = []] = await session.rows(`WITH RECURSIVE tree (oid) AS (
      SELECT ${dialect.literal(relation)}::regclass::oid
      UNION SELECT inhrelid FROM pg_catalog.pg_inherits JOIN tree ON inhparent = tree.oid)
    SELECT sum(pg_relation_size(oid)) / current_setting('block_size')::int
    FROM tree JOIN pg_catalog.pg_class USING (oid) WHERE relkind IN ('r', 'm') HAVING bool_and(relam = ${HEAP_METHOD})`);
  // A view has no blocks, and other storage than a heap may not be sampled.
  const percent = (100 * SAMPLED_BLOCKS) / Number(blocks ?? 0);
  return thinned(
    snapshot,
    percent < 100 ? `${relation} TABLESAMPLE SYSTEM (${percent}) REPEATABLE (1)` : relation,
    wanted,
  );
}
