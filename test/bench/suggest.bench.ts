import { expect, it } from 'vitest';
import { lakeproof } from '../support/cli.ts';
import { createMart } from '../support/marts.ts';
import { Project } from '../support/project.ts';

/* `suggest --apply` over many small renamed tables. Prints times and never asserts one. */

const TABLES = Number(process.env.TABLES ?? 1000);
const TWINNED = 7;

const rowsOf = (seed) => `select i as id, 'item ' || (i * ${seed + 1}) as label, (i * 37 + ${seed}) % 101 as qty,
  (i * 1.25)::numeric(10, 2) as price, date '2024-01-01' + i::int as made from generate_series(1, 100) r(i)`;

it.each([
  ['the same rows in all, under a pattern of names', () => 0, (table) => `dim_t${table}`, '*'],
  [
    'unrelated names, renamed columns, dates as counts',
    (table) => table,
    (table) => `x${(table * 7919) % 10_007}`,
    "id as nr, label as title, qty, price as cost, made - date '1970-01-01' as made",
  ],
])('%s', async (title, seedOf, nameOf, columns) => {
  const mart = await createMart('postgres');
  const project = new Project();
  const copy = (table, name) =>
    project.parquet(`silver/${name}.parquet`, `select ${columns}, 1 as _batch from (${rowsOf(seedOf(table))})`);
  for (let table = 0; table < TABLES; table++) {
    await mart.run(`create table t${table} as ${rowsOf(seedOf(table))}; alter table t${table} add primary key (id)`);
    await copy(table, nameOf(table));
  }
  await copy(TWINNED, `${nameOf(TWINNED)}_eu`);
  await mart.end();
  await lakeproof(project, ['init', mart.url, './lake', '--name', 'sales']);

  const started = performance.now();
  const { json } = await lakeproof(project, 'suggest --apply --json');
  const seconds = (performance.now() - started) / 1000;
  console.log(`\n${TABLES} tables of 100 rows, ${title}: ${seconds.toFixed(1)} s, ${json.applied.length} suggestions`);
  const questions = json.suggestions.filter(({ kind }) => kind === 'question');
  expect(questions.map(({ tables }) => tables)).toEqual([[`mart.public.t${TWINNED}`], [`mart.public.t${TWINNED}`]]);
  const { tables } = (await lakeproof(project, 'check --json')).json;
  expect(tables.filter(({ verdict }) => verdict !== 'equal').map(({ id }) => id)).toEqual([`mart.public.t${TWINNED}`]);
});
