import { expect, it } from 'vitest';
import { lakeproof } from '../support/cli.ts';
import { Project } from '../support/project.ts';

async function shop(connections = {}, more = []) {
  const project = new Project();
  const tables = { orders: 1, order_lines: 1, broken: 2 };
  const mart = await project.duckMart(
    Object.keys(tables)
      .map((name) => `create table ${name} as select 1 as id`)
      .join(';'),
  );
  for (const [name, id] of Object.entries(tables)) await project.parquet(`${name}.parquet`, `select ${id} as id`);
  const compare = [{ source: 'mart.*', target: 'lake.*' }, ...more];
  return project.configure({ connections: { mart, ...connections }, compare });
}
const verdicts = ({ tables }) => Object.fromEntries(tables.map(({ id, verdict }) => [id, verdict]));

it('compares what is named, and says that it is partial', async () => {
  const project = await shop();
  const { status, json } = await lakeproof(project, 'check --only orders,mart.main.*_LINES --json');
  expect([status, json.partial]).toEqual([0, true]);
  expect(verdicts(json)).toEqual({ 'mart.main.orders': 'equal', 'mart.main.order_lines': 'equal' });
  expect(await lakeproof(project, 'check --only orders,brokn')).toMatchObject({
    status: 2,
    stderr: 'No compared table matches brokn. Did you mean `broken`?\n',
  });
  expect(await project.check()).not.toHaveProperty('partial');
});

it('a mart that cannot be listed counts where it might hold the table', async () => {
  const project = await shop({ crm: { type: 'duckdb', path: 'gone.duckdb' } }, [{ source: 'crm.*', target: 'lake.*' }]);
  const only = (name) => project.check(undefined, { only: [name] });
  expect(verdicts(await only('mart.main.orders'))).toEqual({ 'mart.main.orders': 'equal' });
  expect(await only('leads')).toMatchObject({ verdict: 'unverified', tables: [{ id: 'crm.*' }] });
});
