import type { DuckdbSession } from '../duckdb/session.ts';
import type { Rows, Snapshot } from '../engine.ts';
import { countUpTo, evenlyChosen, QUICK_TO_SCAN, STRETCHES, stretchesOf, thinned } from '../spread.ts';
import { parquetScan } from './parquet.ts';
import { fileNumber, type Part, ROW_NUMBER } from './part.ts';
import { unite } from './union.ts';

/** Runs of rows in Parquet files, which skip the other row groups. Text files were cut down when they were copied. */
export async function spreadInLake(
  snapshot: Snapshot,
  session: DuckdbSession,
  parts: Part[],
  wanted: number,
): Promise<Rows[]> {
  const files = parts.flatMap((part) => part.files.map((file, number) => ({ ...file, part, number })));
  const canSeek =
    files.every(({ format }) => format === 'parquet') &&
    snapshot.columns.every(({ name }) => name.toLowerCase() !== ROW_NUMBER);
  const isLarge = canSeek && (await countUpTo(snapshot, snapshot.relation, QUICK_TO_SCAN)) === QUICK_TO_SCAN;
  if (!isLarge) return thinned(snapshot, snapshot.relation, wanted);

  const chosen = evenlyChosen(files, STRETCHES, (file) => file.bytes);
  const sizes: number[] = [];
  for (const { path } of chosen)
    sizes.push(Number((await session.rows(`SELECT count(*) FROM ${parquetScan([path])}`))[0]?.[0]));
  const chosenRows = sizes.reduce((sum, rows) => sum + rows, 0);
  return chosen.flatMap(({ part, number }, at) => {
    const rows = sizes[at] as number;
    // Two at least, so that both ends of the file are seen.
    const count = Math.max(2, Math.round((STRETCHES * rows) / chosenRows));
    const length = Math.ceil((wanted * rows) / chosenRows / count);
    return stretchesOf(ROW_NUMBER, rows, count, length).map((stretch): Rows => {
      // The other parts stay, empty, since the table's column types come from all of them.
      const filter = (one: Part): string => (one === part ? `${fileNumber(part)} = ${number} AND ${stretch}` : 'false');
      const { select } = unite(parts.map((one) => ({ ...one, scan: `${one.scan} WHERE ${filter(one)}` })));
      return { relation: `(${select}) ${snapshot.relation}`, filters: [] };
    });
  });
}
