import type { SideName } from '../../catalog/rules.ts';
import { type Rows, subquery } from '../../engines/sql/select.ts';
import { type ComparedColumn, type Side, textOf } from '../comparison.ts';

/** The commonest texts of an expression. */
export interface Census {
  counts: Map<string, number>;
  /** All rows in which it is not NULL, also those whose text is not among the commonest. */
  rows: number;
}

const LONGEST_TEXT = 200;
const TEXT = 'lakeproof_text';

/** `sql` gives text. `limit` makes it a census of the first rows only. */
export async function takeCensus(side: Side, sql: string, most: number, limit?: number): Promise<Census> {
  const { snapshot } = side;
  const { dialect } = snapshot;
  const own = { ...side.rows, ranges: undefined, limit, columns: [{ value: sql, name: TEXT }] };
  const rows: Rows = { ...subquery('lakeproof_texts', own), filters: [`${TEXT} IS NOT NULL`] };
  const short = `CASE WHEN ${dialect.byteLength(TEXT)} <= ${LONGEST_TEXT} THEN ${TEXT} END`;
  // A collation may take two texts for one. The length tells apart those that differ in trailing spaces.
  const exact = [short, dialect.byteLength(short)];
  const groups = await snapshot.query({
    ...rows,
    columns: [...exact, dialect.count()],
    groupBy: exact,
    orderBy: [{ descending: dialect.count() }],
    limit: most + 1,
  });
  const counts = new Map<string, number>();
  for (const [text, , count] of groups.slice(0, most)) if (typeof text === 'string') counts.set(text, Number(count));
  if (groups.length <= most) return { counts, rows: groups.reduce((sum, [, , count]) => sum + Number(count), 0) };
  const [[total] = []] = await snapshot.query({ ...rows, columns: [dialect.count()] });
  return { counts, rows: Number(total) };
}

/** The share of the rows whose text is unknown, or fails the test. */
export function shareFailing({ counts, rows }: Census, test: (text: string) => boolean = () => true): number {
  const passing = [...counts].reduce((sum, [text, count]) => sum + (test(text) ? count : 0), 0);
  return rows === 0 ? 0 : 1 - passing / rows;
}

/** Some texts of a column. They are not a fair sample, but cost no scan. */
export async function firstTexts(column: ComparedColumn, name: SideName, side: Side, limit: number): Promise<string[]> {
  const { snapshot, rows } = side;
  const { dialect } = snapshot;
  const found = await snapshot.query({
    relation: rows.relation,
    filters: [...rows.filters, `NOT ${dialect.isNull(column.sides[name].value.sql)}`],
    columns: [dialect.prefix(textOf(column, name, side), LONGEST_TEXT)],
    limit,
  });
  return found.flatMap(([text]) => text ?? []);
}
