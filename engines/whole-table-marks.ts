import type { ChangeMarks, Rows, Snapshot } from './engine.ts';

/** The change marks of an engine that can vouch only for a whole table: every segment gets the table's one mark. */
export async function wholeTableMarks(
  snapshot: Snapshot,
  mark: string,
  { segment, rows, most }: { segment: string; rows: Rows; most: number },
): Promise<ChangeMarks | undefined> {
  const columns = [segment, snapshot.dialect.count()];
  const counts = await snapshot.query({ ...rows, columns, groupBy: [segment], limit: most + 1 });
  if (counts.length > most) return undefined;
  return new Map(counts.map(([name = null, count]) => [name, { mark, rows: Number(count) }]));
}
