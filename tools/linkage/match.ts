import type { LinkSettings } from '../../catalog/linkage.ts';
import { SIDES, type Sides } from '../../catalog/rules.ts';
import type { Source, Workbench } from '../workbench.ts';
import { idOrder } from './duplicates.ts';
import { loadRecords, type Records } from './records.ts';
import { scorePairs } from './scoring.ts';

/** A table on the workbench, sorted by id. */
export interface Listed {
  table: string;
  count: number;
}

/** Every row of both sides is in exactly one of the three lists. */
export interface Matches {
  rows: Sides<number>;
  comparedPairs: number;
  /** `(source, target, score)`, one to one. */
  pairs: Listed;
  /** `(source, target, score)`: too weak, or with a rival as good. A row may be in several. */
  doubtful: Listed;
  /** `(id)` */
  unmatched: Sides<Listed>;
}

const DOUBTFUL_FROM = 0.1;
const SURE_BITS = 3;
const LEAST_ALONE = 1 / 8;

/** Takes the pairs that are the best of both their rows, again and again, which is the same as taking the best first. */
async function assign(bench: Workbench): Promise<void> {
  await bench.create('link_open', 'SELECT x, y, bits FROM link_scored');
  await bench.create('link_taken', 'FROM link_open LIMIT 0');
  const isFirst = (end: string): string =>
    `row_number() OVER (PARTITION BY ${end} ORDER BY bits DESC, hash(x::BIGINT * 1000003 + y), x, y) = 1`;
  while ((await bench.count('link_open')) > 0) {
    await bench.run(`INSERT INTO link_taken FROM link_open QUALIFY ${isFirst('x')} AND ${isFirst('y')}`);
    await bench.create('link_open', 'FROM link_open ANTI JOIN link_taken USING (x) ANTI JOIN link_taken USING (y)');
  }
}

/**
 * A pair's odds against its best alternative: no partner, or another one, whose own partner then loses it or swaps.
 * Identical rows are each other's alternatives.
 */
async function weighRivals(bench: Workbench, { profiles }: Records): Promise<void> {
  // The more rows have a partner, the less likely it is that one of the rest has none.
  const sure = await bench.count(
    `link_taken JOIN link_scored USING (x, y, bits) WHERE bits > ${SURE_BITS} AND credible > 0.5`,
  );
  const alone = Math.max(LEAST_ALONE, (1 - sure / (profiles.source + 10)) * (1 - sure / (profiles.target + 10)));
  const rivals = (own: string, other: string): string => `
    SELECT t.x, t.y, r.bits - greatest(held.bits, 0) + greatest(swap.bits, 0) AS bits
    FROM link_taken t JOIN link_scored r ON r.${own} = t.${own} AND r.${other} <> t.${other}
    LEFT JOIN link_taken held ON held.${other} = r.${other}
    LEFT JOIN link_scored swap ON swap.${own} = held.${own} AND swap.${other} = t.${other}`;
  await bench.create(
    'link_taken',
    `SELECT x, y, credible / (greatest(a.copies, b.copies) + ${alone} * 2 ** -t.bits + coalesce(2 ** (rival - t.bits), 0)) AS score,
       greatest(a.copies, b.copies) = 1 AS is_single
     FROM link_taken t JOIN link_scored USING (x, y) JOIN link_profiles a ON a.n = x JOIN link_profiles b ON b.n = y
     LEFT JOIN (SELECT x, y, max(bits) AS rival FROM (${rivals('x', 'y')} UNION ALL ${rivals('y', 'x')}) GROUP BY x, y) USING (x, y)`,
  );
}

/** The likely pairs among the rows that are left. Copies are paired off in turn, and not each with each. */
const DOUBTFUL = `
  WITH open AS (
    SELECT x, y, bits, credible FROM link_scored ANTI JOIN link_sure USING (x) ANTI JOIN link_sure USING (y)
    WHERE 1 / (1 + 2 ** -bits) >= ${DOUBTFUL_FROM}),
  shared AS (
    SELECT x, y, a.copies AS xs, b.copies AS ys, coalesce(t.score, credible / (1 + 2 ** -bits) / greatest(
      a.copies * count(*) OVER (PARTITION BY y), b.copies * count(*) OVER (PARTITION BY x))) AS score
    FROM open LEFT JOIN link_taken t USING (x, y) JOIN link_profiles a ON a.n = x JOIN link_profiles b ON b.n = y),
  turns AS (SELECT x, y, score, turn % xs AS x_turn, turn % ys AS y_turn
    FROM (SELECT *, unnest(range(greatest(xs, ys))) AS turn FROM shared)),
  members AS (SELECT n, id, row_number() OVER (PARTITION BY n ORDER BY id) - 1 AS turn FROM link_members
    WHERE n IN (SELECT unnest([x, y]) FROM open))
  SELECT a.id AS source, b.id AS target, round(score, 4) AS score
  FROM turns JOIN members a ON a.n = x AND a.turn = x_turn JOIN members b ON b.n = y AND b.turn = y_turn`;

/** Pairs the rows of two tables one to one. `prefix` starts the names of the results' tables. */
export async function matchSides(
  bench: Workbench,
  sides: Sides<Source>,
  settings: LinkSettings,
  prefix = 'match',
): Promise<Matches> {
  const records = await loadRecords(bench, sides, settings);
  const comparedPairs = await scorePairs(bench, records, settings);
  await assign(bench);
  await weighRivals(bench, records);
  await bench.create('link_sure', `FROM link_taken WHERE is_single AND round(score, 4) > ${settings.threshold}`);
  const list = async (name: string, select: string, ...order: string[]): Promise<Listed> => {
    const table = `${prefix}_${name}`;
    await bench.create(table, `FROM (${select}) ORDER BY ${order.map(idOrder)}`);
    return { table, count: await bench.count(table) };
  };
  const pairs = await list(
    'pairs',
    `SELECT a.id AS source, b.id AS target, round(score, 4) AS score
     FROM link_sure JOIN link_members a ON a.n = x JOIN link_members b ON b.n = y`,
    'source',
  );
  const doubtful = await list('doubtful', DOUBTFUL, ...SIDES);
  const unmatched = (side: (typeof SIDES)[number]): Promise<Listed> =>
    list(
      `unmatched_${side}`,
      `SELECT id FROM link_members WHERE side = ${SIDES.indexOf(side)}
       EXCEPT SELECT ${side} FROM ${pairs.table} EXCEPT SELECT ${side} FROM ${doubtful.table}`,
      'id',
    );
  const left = { source: await unmatched('source'), target: await unmatched('target') };
  await bench.drop('link_open', 'link_taken', 'link_sure', 'link_members', 'link_profiles', 'link_scored');
  return { rows: records.rows, comparedPairs, pairs, doubtful, unmatched: left };
}
