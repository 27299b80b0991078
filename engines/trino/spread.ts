import type { Rows, Snapshot } from '../engine.ts';
import { countUpTo, evenlyChosen, MOST_SCANNED } from '../spread.ts';
import { allRows, subquery } from '../sql/select.ts';
import { trinoDialect } from './dialect.ts';

const FEWEST_FILES = 3;
const MOST_FILES = 100;

/** Trino's rows come in no fixed order and its TABLESAMPLE takes no seed, so the rows with the least hashes are taken. */
export async function spreadInTrino(snapshot: Snapshot, hasFiles: boolean, wanted: number): Promise<Rows[]> {
  const fields = snapshot.columns.map((column) => ({
    value: { sql: trinoDialect.quote(column.name), column },
    peer: column.type,
    withLength: false,
  }));
  return [{ ...(await portionOf(snapshot, hasFiles)), orderBy: [trinoDialect.hash(fields)], limit: wanted }];
}

async function portionOf(snapshot: Snapshot, hasFiles: boolean): Promise<Rows> {
  const all = allRows(snapshot.relation);
  if (!hasFiles) return subquery('first_rows', { ...all, columns: ['*'], limit: MOST_SCANNED });
  if ((await countUpTo(snapshot, snapshot.relation, MOST_SCANNED)) < MOST_SCANNED) return all;
  // This reads no column, and a filter on the path skips the other files.
  const path = '"$path"';
  const files = await snapshot.query({ ...all, columns: [path, 'count(*)'], groupBy: [path], orderBy: [path] });
  const rows = files.reduce((sum, [, count]) => sum + Number(count), 0);
  const enough = Math.min(MOST_FILES, Math.max(FEWEST_FILES, Math.floor((files.length * MOST_SCANNED) / rows)));
  const values = evenlyChosen(files, enough, ([, count]) => Number(count)).map(([name]) => name as string);
  return { ...all, filters: [trinoDialect.isAmong(path, { type: 'text', values })] };
}
