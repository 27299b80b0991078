import type { Table } from '../../catalog/table.ts';
import type { Rows, Snapshot } from '../engine.ts';
import { thinned } from '../spread.ts';
import type { PostgresSession } from './session.ts';
import { isHeap, setLocally, withDescendants } from './version.ts';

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
  const { version } = session;
  // Either would change the order of the rows, and so the choice, from one reading to the next.
  await session.rows(
    setLocally(version, { max_parallel_workers_per_gather: '0', synchronize_seqscans: 'off' }).join('; '),
  );
  // TABLESAMPLE came with 9.5.
  if (typeof subject === 'string' || version < 9.5) return thinned(snapshot, relation, wanted);
  const [[blocks] = []] = await session.rows(`${withDescendants(dialect.literal(relation))}
    SELECT sum(pg_relation_size(id)) / current_setting('block_size')::int
    FROM tree JOIN pg_catalog.pg_class c ON c.oid = id WHERE relkind IN ('r', 'm') HAVING bool_and(${isHeap(version)})`);
  // A view has no blocks, and other storage than a heap may not be sampled.
  const percent = (100 * SAMPLED_BLOCKS) / Number(blocks ?? 0);
  return thinned(
    snapshot,
    percent < 100 ? `${relation} TABLESAMPLE SYSTEM (${percent}) REPEATABLE (1)` : relation,
    wanted,
  );
}
