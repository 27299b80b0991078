import { groupBy } from '../../catalog/names.ts';
import { say, words } from '../../catalog/sentence.ts';
import { familyOf } from '../../catalog/types.ts';
import { duckdbDialect, literal, quote } from '../../engines/duckdb/dialect.ts';
import { Unverifiable } from '../../engines/errors.ts';
import { copySheet, readable, type Sheet } from '../sheet.ts';
import type { Source, Workbench } from '../workbench.ts';
import type { TableUse, Tree } from './statement.ts';
import { personalOutputs } from './taint.ts';
import { typed } from './typing.ts';

export interface QueriedTable extends TableUse {
  source: Source;
  isPersonal(column: string): boolean;
}

export interface Answer {
  sheet: Sheet;
  /** The columns that were read from each table. */
  fetched: Record<string, string[]>;
  notes: string[];
}

const RESERVED = ['main', 'memory', 'system', 'temp'];

const placeOf = (...parts: string[]): string => parts.map((part) => quote(part.toLowerCase())).join('.');

/** Copies each table to where the query's name for it leads. It returns which of their columns are personal. */
async function fetchTables(
  bench: Workbench,
  tables: QueriedTable[],
  answer: Omit<Answer, 'sheet'>,
): Promise<Map<string, boolean[]>> {
  const personal = new Map<string, boolean[]>();
  const places = groupBy(tables, ({ pattern }) => placeOf(pattern.connection, pattern.schema ?? 'main', pattern.name));
  for (const [place, uses] of places) {
    const { pattern, source, isPersonal } = uses[0] as QueriedTable;
    if (RESERVED.includes(pattern.connection.toLowerCase()))
      throw new Unverifiable(
        say`A query cannot name a connection ${words(RESERVED.join(', '))}. Rename it in the config.`,
      );
    const sheet = await copySheet(bench, source, {
      table: 'query_copy',
      pick: (columns) => columns.filter(({ name }) => uses.some((use) => use.needs(name))),
      isPersonal,
    });
    const { items, notes } = await typed(bench, sheet);
    await bench.run(`ATTACH IF NOT EXISTS ':memory:' AS ${placeOf(pattern.connection)}`);
    await bench.run(`CREATE SCHEMA IF NOT EXISTS ${placeOf(pattern.connection, pattern.schema ?? 'main')}`);
    await bench.create(place, `SELECT ${items.join(', ') || 'NULL AS "no column"'} FROM ${sheet.table}`);
    await bench.drop(sheet.table);
    personal.set(
      place,
      sheet.columns.map((column) => column.personal),
    );
    answer.fetched[source.label] = [
      ...new Set([...(answer.fetched[source.label] ?? []), ...sheet.columns.map(({ name }) => name)]),
    ];
    answer.notes.push(...notes.map((note) => `${source.label}: ${note}`));
  }
  return personal;
}

/**
 * Runs a query on copies of its tables. It sees the true values, so that joins and filters are right, and the result
 * says which of its columns a personal value can have reached. Afterwards the workbench opens no file outside its folder.
 */
export async function runQuery(
  bench: Workbench,
  sql: string,
  tables: QueriedTable[],
  reveal: boolean,
): Promise<Answer> {
  const answer: Omit<Answer, 'sheet'> = { fetched: {}, notes: [] };
  const personal = await fetchTables(bench, tables, answer);
  await bench.run(`SET allowed_directories = [${literal(bench.workspace.folder)}]; SET enable_external_access = false;
    SET autoload_known_extensions = false; SET lock_configuration = true`);
  const select = `SELECT * FROM query(${literal(sql)})`;
  const columns = await bench.session.describe(select);

  const [[json] = []] = await bench.session.rows(`SELECT json_serialize_plan(${literal(select)}, optimize := false)`);
  const [plan] = (JSON.parse(json as string) as Tree).plans ?? [];
  const reached = personalOutputs(plan, (...parts) => personal.get(placeOf(...parts)));
  const isFollowed = reached?.length === columns.length;
  const readsPersonal = [...personal.values()].flat().includes(true);
  if (readsPersonal && !isFollowed && !reveal)
    answer.notes.push('Personal values could not be followed through this query, so every column is masked.');

  const texts = columns.map((column, at) => {
    if (familyOf(column.type) === 'nested') return `to_json(#${at + 1})::VARCHAR AS c${at}`;
    return `${readable(duckdbDialect.text({ value: { sql: `#${at + 1}`, column }, peer: { kind: 'text' } }), column.type)} AS c${at}`;
  });
  await bench.create('query_result', `SELECT ${texts} FROM (${select})`);
  const described = columns.map(({ name, type }, at) => ({
    name,
    type: familyOf(type) === 'nested' ? { kind: 'json' as const } : type,
    personal: readsPersonal && (!isFollowed || reached[at] !== false),
  }));
  return { ...answer, sheet: { table: 'query_result', columns: described } };
}
