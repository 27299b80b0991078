import { digestOf } from './digest.ts';
import { type PlannedPair, type PlannedSide, refId } from './pairing.ts';
import { type CsvOptions, SIDES } from './rules.ts';
import type { Survey } from './survey.ts';
import { type Column, type Harvest, type Table, type TableReadings, tableId } from './table.ts';

/** The columns of a query's result, or undefined if the connection has not told them. */
export type Describe = (connection: string, sql: string, csv?: CsvOptions) => Promise<Column[] | undefined>;

/**
 * By their ids, the pairs that have a `query`, with a view in its place. The view has the query's label for a name,
 * and `#query` after it if a table or another query has that name.
 */
export async function withQueriesAsViews(
  pairs: PlannedPair[],
  tableIds: string[],
  describe: Describe,
): Promise<Map<string, PlannedPair>> {
  const texts = new Map<string, string | undefined>(tableIds.map((id) => [id, undefined]));
  const nameFor = (label: PlannedSide, sql: string): string => {
    for (let number = 0; ; number++) {
      const name = number === 0 ? label.name : `${label.name}#query${number > 1 ? number : ''}`;
      const id = refId({ ...label, name });
      if (!texts.has(id)) texts.set(id, sql);
      if (texts.get(id) === sql) return name;
    }
  };
  const asViews = new Map<string, PlannedPair>();
  for (const pair of pairs.filter(({ rules }) => rules.query)) {
    const own = { ...pair };
    for (const side of SIDES) {
      const sql = pair.rules.query?.[side];
      if (sql === undefined) continue;
      const { connection, schema } = pair[side];
      const name = nameFor(pair[side], sql);
      const columns = await describe(connection, sql, pair.rules.csv);
      const view = { schema, name, viewSql: sql, indexes: [], foreignKeys: [] };
      own[side] = { connection, schema, name, table: columns && { ...view, kind: 'view', isQuery: true, columns } };
    }
    asViews.set(pair.id, own);
  }
  return asViews;
}

/** Goes by the query's text, so it may list a table that the query does not read. */
export function tableReadingsFor(sql: string, harvest: Harvest | undefined): TableReadings {
  const text = sql.toLowerCase().replaceAll('""', '"');
  return (harvest?.tables ?? []).flatMap(({ schema, name, reading, hasOwnReading }) =>
    reading && hasOwnReading && text.includes(name.toLowerCase())
      ? { ...(schema !== harvest?.defaultSchema && { schema }), table: name, reading }
      : [],
  );
}

export function withTableReadings(pair: PlannedPair, harvests: Map<string, Harvest>): PlannedPair {
  const found = SIDES.flatMap((side) => {
    const sql = pair.rules.query?.[side];
    const readings = sql === undefined ? [] : tableReadingsFor(sql, harvests.get(pair[side].connection));
    return readings.length > 0 ? [[side, readings] as const] : [];
  });
  return found.length > 0 ? { ...pair, tableReadings: Object.fromEntries(found) } : pair;
}

/** The pair as the catalog has it. */
export function catalogued({ queryPairs }: Pick<Survey, 'queryPairs'>, pair: PlannedPair): PlannedPair {
  return queryPairs?.get(pair.id) ?? pair;
}

/** The views that stand for the pairs' queries, each once. */
export function queriesOf(pairs: Iterable<PlannedPair>): { connection: string; table: Table; tableId: string }[] {
  const sides = [...pairs].flatMap((pair) => SIDES.map((side) => pair[side]));
  const queries = sides.flatMap(({ connection, table }) =>
    table?.isQuery ? { connection, table, tableId: tableId(connection, table) } : [],
  );
  return [...new Map(queries.map((query) => [query.tableId, query])).values()];
}

/** What a dismissal of one of its columns is bound to. Undefined for what is no query. */
export function queryDigest({ isQuery, viewSql }: Table): string | undefined {
  return isQuery && digestOf(viewSql);
}
