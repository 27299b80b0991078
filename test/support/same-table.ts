import { expect } from 'vitest';
import { messagesOf, Project } from './project.ts';

export const ROWS = 'select 1 as id, 10 as v union all select 2, 20';

/** What becomes of `mart.t` against `lake.t`: `itself`, `warned`, or the verdict. */
export async function outcome(mart, lake, entry = {}) {
  const compare = [{ source: 'mart.t', target: 'lake.t', ...entry }];
  const [table] = (await new Project().check({ connections: { mart, lake }, compare })).tables;
  const messages = messagesOf(table);
  if (table.verdict === 'unverified') return /compare a table with itself/.test(messages) ? 'itself' : messages;
  const warns = table.findings.some(
    ({ severity, message }) => severity === 'warning' && /view of the source/.test(message),
  );
  return table.verdict === 'equal' && warns ? 'warned' : table.verdict;
}

export const onBoth = (sql) => ({ source: sql, target: sql });

export const ENTRIES = [
  ['the table', {}, 'itself'],
  [
    'filters and options',
    { where: { source: 'id < 9', target: 'id < 8' }, columns: { v: { tolerance: 1 } } },
    'itself',
  ],
  ['a query as the source', { query: { source: 'select id, v from t where id > 0' } }, 'itself'],
  ['a query as the target', { query: { target: 'with t as (select * from t) select * from t' } }, 'itself'],
  ['one query on both sides', { query: onBoth('select id, v from t') }, 'itself'],
  ['one query without a table', { query: onBoth(ROWS) }, 'itself'],
  ['a view against itself', { source: 'mart.far', target: 'lake.far' }, 'itself'],
  ['a view of the source', { target: 'lake.near' }, 'warned'],
  ['a view of such a view', { target: 'lake.far' }, 'warned'],
  ['a copy beside it', { target: 'lake.twin' }, 'equal'],
  ['a query of the copy', { query: { target: 'with t as (select * from twin) select * from t' } }, 'equal'],
  ['a view of the copy', { target: 'lake.of_twin' }, 'equal'],
];

export async function expectOutcomes(mart, lake, entries = ENTRIES) {
  for (const [name, entry, expected] of entries) expect.soft(await outcome(mart, lake, entry), name).toBe(expected);
}
