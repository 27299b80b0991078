import { expect, it } from 'vitest';
import { harvestRemotely } from '../../activities/remote-harvest.ts';
import { loadConfig } from '../../config/load.ts';
import { estate } from '../support/estate.ts';
import { createMart, services } from '../support/marts.ts';
import { Project } from '../support/project.ts';

const SALES = `create table sales (id int, sold date, amount int, salary int, email varchar(40), surname varchar(40));
  insert into sales values (1, '2023-05-01', 10, 7001, 'zq1@example.com', 'Zqa'), (2, '2024-05-01', 20, 7002, 'zq2@example.com', 'Zqb')`;
const MASK = expect.stringMatching(/#\w{8}$/);
const cellsOf = ({ examples }) =>
  Object.fromEntries(examples.map(({ column, source, target }) => [column, [source, target]]));

it.for([
  ['duckdb', "string_agg(surname, ',')"],
  ['postgres', "string_agg(surname, ',')"],
  ['mysql', 'group_concat(surname)'],
])(
  'on %s, a report shows its years and totals, and masks what comes from personal columns',
  async ([kind, joined], { skip }) => {
    if (kind !== 'duckdb' && !services[kind]) skip();
    const project = new Project();
    const server = kind === 'duckdb' ? undefined : await createMart(kind);
    for (const statement of server ? SALES.split(';') : []) await server.run(statement);
    await server?.end();
    await project.parquet(
      'report.parquet',
      "select 2024 as yr, 21 as total, 5 as n, 6 as email, 'Zqc' as a, 7003 as b, 'Zqd' as c",
    );
    const source = `select extract(year from sold) as yr, sum(amount) as total, count(*) as n, count(distinct email) as email,
    max(left(email, 3)) as a, sum(salary) as b, ${joined} as c from sales where id = 2 group by 1`;
    const mart = server?.connection ?? (await project.duckMart(SALES));
    const table = await project.compare(mart, {
      source: 'mart.report',
      target: 'lake.report',
      query: { source },
      key: ['yr'],
    });
    expect(table.examples[0].key).toEqual({ yr: '2024' });
    expect(cellsOf(table)).toEqual({
      ...{ total: ['20', '21'], n: ['1', '5'], email: ['1', '6'] },
      ...{ a: [MASK, MASK], b: [MASK, MASK], c: [MASK, MASK] },
    });
    expect(JSON.stringify(table)).not.toMatch(/zq|"700\d/i);
  },
);

it('keeps apart a query and the table whose name it has, on either side', async () => {
  const project = new Project();
  const mart = await project.duckMart(SALES);
  await project.parquet('sales.parquet', "select 2 as id, 21 as amount, 7003 as salary, 'zq3@example.com' as email");
  const sql =
    'select id, sum(salary) as amount, sum(amount) as total, count(email) as email from sales where id = 2 group by 1';
  const table = await project.compare(mart, {
    ...{ source: 'mart.sales', target: 'lake.sales', key: ['id'] },
    query: { source: sql, target: sql.replace('count(email)', 'count(email) + 1') },
  });
  expect(cellsOf(table)).toEqual({ amount: [MASK, MASK], total: ['20', '21'], email: ['1', '2'] });
});

it('masks what cannot be traced until a lead dismisses it, and again when the query changes', async () => {
  const { project, load, configure, cycle, api, read } = await estate([]);
  await project.duckMart(`${SALES}; create macro twice(x) as 2 * x`);
  await load('report', 'select 2 as id, 41 as total');
  const compare = (source) =>
    configure({ compare: [{ source: 'mart.report', target: 'lake.report', key: ['id'], query: { source } }] });
  const total = async (day) => cellsOf((await cycle(day)).tables[0]).total;
  const dismiss = (person) => api(person, '/catalog/dismiss', { columns: ['mart.main.report.total'], reason: 'a sum' });

  compare('select id, twice(amount) as total from sales where id = 2');
  expect(await total(0)).toEqual([MASK, MASK]);
  expect((await read('/catalog?search=report.total')).items).toMatchObject([
    { id: 'mart.main.report.total', upstream: ['mart.main.sales.amount'], partner: { id: 'lake.report.total' } },
  ]);
  expect((await dismiss('engineer')).status).toBe(403);
  expect((await dismiss('lead')).status).toBe(200);
  expect(await total(1)).toEqual(['40', '41']);
  compare('select id, twice(amount + 1) as total from sales where id = 2');
  expect(await total(2)).toEqual([MASK, MASK]);
  compare('select id, amount as total from sales where id = 2');
  expect(await total(3)).toEqual(['20', '41']);
});

it("masks a view's untraced column only if the view reads personal data", async () => {
  const project = new Project();
  const mart = await project.duckMart(`${SALES}; create macro twice(x) as 2 * x;
    create table plain as select id, amount from sales;
    create view of_people as select id, twice(amount) as made, amount from sales where id = 2;
    create view of_things as select id, twice(amount) as made, amount from plain where id = 2`);
  await project.parquet('t.parquet', 'select 2 as id, 41 as made, 21 as amount');
  const cells = async (view) =>
    cellsOf(await project.compare(mart, { source: `mart.${view}`, target: 'lake.t', key: ['id'] }));
  expect(await cells('of_things')).toEqual({ made: ['40', '41'], amount: ['20', '21'] });
  expect(await cells('of_people')).toEqual({ made: [MASK, MASK], amount: ['20', '21'] });
});

it('learns the columns of a query from the worker that alone may touch its connection', async () => {
  const { project, load, configure, service, begin, read } = await estate([]);
  const mart = { ...(await project.duckMart(SALES)), task_queue: 'near' };
  await load('report', 'select 30 as total');
  const query = { source: 'select sum(amount) as total from sales' };
  configure({ connections: { mart }, compare: [{ source: 'mart.report', target: 'lake.report', query }] });
  const { id, resources } = await service.context('sales');
  const { signal } = new AbortController();
  await harvestRemotely({ migration: id, cycle: 1 }, 'near', loadConfig(project.configFile), resources, signal);
  await begin(0);
  const [column] = (await read('/catalog?search=report.total')).items;
  expect([column.id, column.upstream, column.piiDoubt]).toEqual([
    'mart.main.report.total',
    ['mart.main.sales.amount'],
    undefined,
  ]);
});
