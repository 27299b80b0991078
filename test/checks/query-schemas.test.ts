import { renameSync } from 'node:fs';
import { beforeAll, expect, it } from 'vitest';
import { DeltaWriter, field, metaData, protocol, withVector } from '../support/delta-writer.ts';
import { messagesOf, Project } from '../support/project.ts';

let project: Project;
let mart: object;

beforeAll(async () => {
  project = new Project();
  mart = await project.duckMart("create table t as select 1 as id, 10 as amount, 'ann@example.com' as note");
  const row = (amount) => `select 1 as id, ${amount} as amount, 'ann@example.com' as note`;
  await project.parquet('price.parquet', row(1));
  await project.parquet('sales/price.parquet', row(10));
  await project.parquet('sales/tax/part-0.parquet', row(3));
  await project.parquet('hr/price.parquet', row(6));
  await project.parquet('main/fee.parquet', row(10));
  await project.parquet('main/price.parquet', row(10));
  await project.parquet('system/price.parquet', row(10));
  await project.parquet('memory/price.parquet', row(10));
  project.write('lake/eu sales/Net.Price.csv', 'id,amount,note\n1,10,ann@example.com\n');
  const delta = new DeltaWriter(project);
  const fields = [field('id', 'integer'), field('amount', 'integer'), field('note', 'string')];
  const added = await delta.add('0.parquet', `${row(10)} union all ${row(99)}`);
  delta.commit(0, protocol(), metaData(fields), withVector(added, delta.inlineVector([1])));
  renameSync(`${project.lake}/t`, `${project.lake}/sales/logged`);
});

const compare = (target) => project.compare(mart, { key: ['id'], query: { target } });

it.each([
  'select * from SALES.Price where sales.price.id = 1',
  'select * from "eu sales"."Net.Price"',
  'select * from main.fee',
  'select /* é */ * from system.price intersect select * from "Memory".price',
  'select * from sales.logged where id in (select id from hr.price)',
  'select id, h.amount + p.amount + x.amount as amount, h.note from hr.price h join price p using (id) join sales.tax x using (id)',
  "select id, amount + (select a from (pivot (select 'a' as k, amount from sales.tax) on k using sum(amount))) - 3 as amount, note from sales.price",
])('%s', async (query) => {
  const result = await compare(query);
  expect(result.verdict, messagesOf(result)).toBe('equal');
});

it.each([
  ['select * from hr.tax', 'does not exist'],
  ['select * from tax where id in (select id from sales.tax)', 'does not exist'],
  ['select * from main.price where id in (select id from price)', 'fits two tables'],
])('%s is refused', async (query, says) => {
  const result = await compare(query);
  expect([result.verdict, messagesOf(result)]).toEqual(['unverified', expect.stringContaining(says)]);
});

it('traces what comes from the table, so that only personal values are masked', async () => {
  const { examples } = await compare('select id, amount, upper(note) as note from hr.price');
  expect(examples).toContainEqual(expect.objectContaining({ column: 'amount', source: '10', target: '6' }));
  expect(examples.map(({ column }) => column)).toContain('note');
  expect(JSON.stringify(examples)).not.toMatch(/ann@/i);
});

it('is no copy of the table that it reads', async () => {
  const entry = (schema) => ({
    source: `lake.${schema}.price`,
    target: 'lake.label',
    query: { target: 'select * from sales.price' },
  });
  const { tables } = await project.check({ compare: [entry('sales'), entry('main')] });
  expect(Object.fromEntries(tables.map(({ source, verdict }) => [source, verdict]))).toEqual({
    'lake.sales.price': 'unverified',
    'lake.main.price': 'equal',
  });
});
