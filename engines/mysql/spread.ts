import type { Table } from '../../catalog/table.ts';
import type { Rows, Snapshot } from '../engine.ts';
import { countUpTo, MOST_SCANNED, QUICK_TO_SCAN, STRETCHES } from '../spread.ts';
import { allRows } from '../sql/select.ts';
import { quote } from './dialect.ts';

/** MySQL has no TABLESAMPLE, so a large table is reached through its primary key. */
export async function spreadInMysql(snapshot: Snapshot, subject: Table | string, wanted: number): Promise<Rows[]> {
  const primary = typeof subject === 'string' ? undefined : subject.indexes.find((index) => index.primary);
  const leading = snapshot.columns.find(({ name }) => name === primary?.columns[0]);
  const key = leading && quote(leading.name);
  const isRanged = leading?.type.kind === 'integer' && !leading.type.bitField;
  const most = isRanged ? QUICK_TO_SCAN : MOST_SCANNED;
  const count = await countUpTo(snapshot, snapshot.relation, most);
  // Numbering the rows would copy them into a temporary table. Here the limit ends the scan.
  const scanned = { ...allRows(snapshot.relation), filters: [`RAND(1) < ${wanted / Math.max(wanted, count)}`] };
  if (count < most) return [scanned];
  if (key === undefined) return [{ ...scanned, limit: wanted }];
  return isRanged ? byKeyRanges(snapshot, key, wanted) : bothEnds(scanned, key, wanted);
}

function bothEnds(rows: Rows, key: string, wanted: number): Rows[] {
  return [key, { descending: key }].map((order) => ({ ...rows, orderBy: [order], limit: Math.ceil(wanted / 2) }));
}

/** Each range is read from both ends, since one stray key can leave all the other rows in one range. */
async function byKeyRanges(snapshot: Snapshot, key: string, wanted: number): Promise<Rows[]> {
  const all = allRows(snapshot.relation);
  const [[min, max] = []] = await snapshot.query({ ...all, columns: [`MIN(${key})`, `MAX(${key})`] });
  const [low, high] = [BigInt(min ?? 0), BigInt(max ?? 0)];
  const width = (high - low) / BigInt(STRETCHES) + 1n;
  const ranges: Rows[] = [];
  for (let first = low; first <= high; first += width) {
    const range = { ...all, filters: [snapshot.dialect.isWithin(key, [[first, first + width - 1n]])] };
    // The two ends of a range with few rows would overlap.
    const beyond = await snapshot.query({ ...range, columns: ['1'], limit: wanted });
    if (beyond.length === wanted) ranges.push(range);
  }
  return ranges.flatMap((range) => bothEnds(range, key, wanted / ranges.length));
}
