import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { lakeproof } from '../support/cli.ts';
import { duck, Project } from '../support/project.ts';

let project: Project;
let catalog: Record<string, { id: string }[]>;
const entry = (id) => [...catalog.columns, ...catalog.tables].find((item) => item.id === id);

beforeAll(async () => {
  project = new Project();
  const orders =
    "select i as id, 'AB-' || (1000 + i % 7) as sku, i * 1001.5 as betrag, 'u' || i || '@example.com' as cust_email, 0 as batch from range(1, 10) r(i)";
  const mart =
    await project.duckMart(`create table orders as ${orders}; create table stock as select 1 as id; create table scratch (id int);
    create table kunden_alt as select 'Ort' || i as town, i * 77777 as score from range(9) r(i); comment on column orders.sku is '=1+1'`);
  await duck(
    "create table contacts as select 'x' || i || '@example.com' as \"EmailAddress\", 'AB-' || (1000 + i) as article, i as other from range(7) r(i)",
    join(project.folder, 'crm.duckdb'),
  );
  await project.parquet(
    'orders.parquet',
    `select id, sku, betrag as amount, cust_email, true as flag from (${orders})`,
  );
  await project.parquet('stock.parquet', 'select 1 as id');
  await project.parquet(
    'legacy_customers.parquet',
    "select 'Ort' || i as town, i * 77777 as points from range(9) r(i)",
  );
  project.configure({
    connections: { mart, crm: { type: 'duckdb', path: 'crm.duckdb' } },
    compare: [
      {
        source: 'mart.*',
        target: 'lake.*',
        exclude: { scratch: 'temporary' },
        columns: { batch: { ignore: 'bookkeeping' } },
      },
      { source: 'mart.stock', checks: ['statistics'] },
    ],
  });
  await lakeproof(project, ['need', 'mart.main.orders.sku', '--owner', 'Finance', '--note', 'month end']);
  catalog = (await lakeproof(project, 'catalog --json')).json;
});

it('says how deeply each table and column is compared, and suggests partners', () => {
  const ids = ['orders.sku', 'stock.id', 'orders.batch', 'scratch.id', 'orders.betrag', 'kunden_alt'];
  expect(ids.map((id) => entry(`mart.main.${id}`).coverage)).toEqual([
    { by: 'rows', partner: 'lake.orders.sku' },
    { by: 'statistics', partner: 'lake.stock.id' },
    { by: 'excluded', reason: 'bookkeeping' },
    { by: 'excluded', reason: 'temporary' },
    { by: 'unmapped', suggestions: ['lake.orders.amount'] },
    { by: 'unmapped', suggestions: ['lake.legacy_customers'] },
  ]);
});

it('profiles each column', () => {
  expect(entry('mart.main.orders.id').profile).toMatchObject({
    count: 9,
    nulls: 0,
    distinct: 9,
    min: '1',
    max: '9',
    quantiles: ['3', '5', '7'],
  });
  expect(entry('lake.orders.sku').profile).toMatchObject({ distinct: 7, patterns: [{ pattern: 'AA-9999', count: 9 }] });
  expect(entry('lake.orders.sku').profile.frequent[0]).toEqual({ value: 'AB-1001', count: 2 });
});

it('finds the attributes that marts share, by meaning and by values', () => {
  expect(catalog.attributes.map(({ columns, sources }) => [...columns, sources]).sort()).toEqual([
    ['crm.main.contacts.EmailAddress', 'mart.main.orders.cust_email', 'several'],
    ['crm.main.contacts.article', 'mart.main.orders.sku', 'several'],
  ]);
});

it('keeps who needs a column, and prints CSV in which text stays text', async () => {
  expect(entry('mart.main.orders.sku').needs).toEqual([{ owner: 'Finance', note: 'month end' }]);
  expect((await lakeproof(project, 'catalog --csv')).stdout).toContain(
    "mart.main.orders.sku,VARCHAR,true,,,rows,lake.orders.sku,,Finance,'=1+1\n",
  );
});
