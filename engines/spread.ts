import type { Snapshot } from './engine.ts';
import { allRows, type Relation, type Rows, subquery } from './sql/select.ts';

/* What engines share to implement `Snapshot.spread`. */

/** Where rows can only be read in order, a spread covers no more than so many. */
export const MOST_SCANNED = 1_000_000;
/** Up to here, a scan costs little more than seeking does, and it is more even. */
export const QUICK_TO_SCAN = 100_000;
/** The number of places at which a large table is read. */
export const STRETCHES = 20;

export async function countUpTo(snapshot: Snapshot, relation: Relation, most: number): Promise<number> {
  const first = subquery('first_rows', { ...allRows(relation), columns: [{ value: '1', name: 'one' }], limit: most });
  const [[count] = []] = await snapshot.query({ ...first, columns: [snapshot.dialect.count()] });
  return Number(count);
}

/** Steps of the golden ratio round a prime circle fall evenly, and in time with no rhythm that the rows may have. */
const CIRCLE = 2_147_483_647;
const STEP = 1_327_217_884;

/** About `wanted` rows, evenly from the first `most`. The engine scans those, but sends only the chosen. */
export async function thinned(
  snapshot: Snapshot,
  relation: Relation,
  wanted: number,
  most = MOST_SCANNED,
): Promise<Rows[]> {
  const share = wanted / Math.max(wanted, await countUpTo(snapshot, relation, most));
  const columns = ['*', { value: 'row_number() OVER ()', name: 'lakeproof_place' }];
  const numbered = subquery('numbered', { ...allRows(relation), columns, limit: most });
  const angle = snapshot.dialect.remainder(`lakeproof_place * ${STEP}`, CIRCLE);
  return [{ ...numbered, filters: [`${angle} < ${Math.ceil(share * CIRCLE)}`] }];
}

/** Conditions for runs of `length` rows, at even distances among `rows` that `position` numbers from 0. */
export function stretchesOf(position: string, rows: number, count: number, length: number): string[] {
  const distance = Math.max(length, (rows - length) / Math.max(1, count - 1));
  const starts = Array.from({ length: count }, (_, at) => Math.round(at * distance));
  return starts
    .filter((start) => start < rows)
    .map((start) => `${position} BETWEEN ${start} AND ${start + length - 1}`);
}

/** The first, the last, and others between them at even steps of weight. A heavy item may take several steps. */
export function evenlyChosen<Item>(items: Item[], count: number, weightOf: (item: Item) => number): Item[] {
  if (items.length <= count) return items;
  const step = items.reduce((sum, item) => sum + weightOf(item), 0) / (count - 1);
  let passed = 0;
  return items.filter((item, at) => {
    const before = passed;
    passed += weightOf(item);
    return at === 0 || at === items.length - 1 || Math.floor(passed / step) > Math.floor(before / step);
  });
}

const FEWEST_FILES = 3;
const MOST_FILES = 100;

/**
 * For a cluster, whose rows come in no fixed order: those with the least hashes. `filePath` is SQL for the file of a row,
 * by which a large table is read only in part. Without it, that part is the first rows.
 */
export async function leastHashed(snapshot: Snapshot, wanted: number, filePath?: string): Promise<Rows[]> {
  const { dialect, columns } = snapshot;
  const fields = columns.map((column) => ({
    value: { sql: dialect.quote(column.name), column },
    peer: column.type,
    withLength: false,
  }));
  const orderBy = dialect.hash && [dialect.hash(fields)];
  return [{ ...(await portionOf(snapshot, filePath)), orderBy, limit: wanted }];
}

async function portionOf(snapshot: Snapshot, path: string | undefined): Promise<Rows> {
  const all = allRows(snapshot.relation);
  if (path === undefined) return subquery('first_rows', { ...all, columns: ['*'], limit: MOST_SCANNED });
  if ((await countUpTo(snapshot, snapshot.relation, MOST_SCANNED)) < MOST_SCANNED) return all;
  // This reads no column, and a filter on the path skips the other files.
  const files = await snapshot.query({ ...all, columns: [path, 'count(*)'], groupBy: [path], orderBy: [path] });
  const rows = files.reduce((sum, [, count]) => sum + Number(count), 0);
  const enough = Math.min(MOST_FILES, Math.max(FEWEST_FILES, Math.floor((files.length * MOST_SCANNED) / rows)));
  const values = evenlyChosen(files, enough, ([, count]) => Number(count)).map(([name]) => name as string);
  return { ...all, filters: [snapshot.dialect.isAmong(path, { type: 'text', values })] };
}
