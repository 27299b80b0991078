import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { listBothSides } from '../../activities/first-look.ts';
import { loadConfig } from '../../config/load.ts';
import { Bucket } from '../support/bucket.ts';
import { lakeproof } from '../support/cli.ts';
import { createMart, services } from '../support/marts.ts';
import { Project } from '../support/project.ts';

const row = (table) => `select 1 as ${table}_id`;
const tablesIn = (schema, ...names) => names.map((name) => `create table ${schema}.${name} as ${row(name)};`).join('');
const patternsOf = ({ json }) => json.patterns.map(({ source, target, paired }) => [source, target, paired]);
const verdictsOf = async (project) => (await project.check()).tables.map(({ verdict }) => verdict);

async function withFiles(...paths) {
  const project = new Project();
  for (const path of paths) {
    const [table] = /orders|items|staff/.exec(path) as RegExpExecArray;
    await project.parquet(`${path}.parquet`, row(table));
  }
  return project;
}

it('covers every schema, and takes silver before a fuller bronze or backup', async () => {
  const project = await withFiles(
    ...['bronze/orders/part-0', 'bronze/items/part-0', 'silver_backup/orders', 'silver_backup/items'],
    ...['silver/orders', 'h.r "x" #${y}/staff'],
  );
  const odd = '"h.r ""x"" #${y}"';
  await project.duckMart(
    `create schema sales; create schema ${odd}; ${tablesIn('sales', 'orders', 'items')} ${tablesIn(odd, 'staff')}`,
  );
  const { status, stdout } = await lakeproof(project, 'init mart.duckdb lake');
  expect(status).toBe(0);
  expect(stdout).toMatch(/sales +2 tables/);
  expect(stdout).toMatch(/mart.sales.\* +with lake.silver.\* +1 of 2 tables pair by name/);
  expect(stdout).toMatch(/lakeproof suggest.*lakeproof check/s);
  expect(readFileSync(project.configFile, 'utf8')).toContain('# target: lake.bronze.* # 2 by name');
  expect(existsSync(join(project.folder, '.lakeproof'))).toBe(false);
  expect((await verdictsOf(project)).sort()).toEqual(['different', 'equal', 'equal']);
});

it('takes silver although only bronze has the names of the mart', async () => {
  const project = await withFiles('bronze/orders', 'bronze/items', 'silver/allorders', 'silver/lineitems');
  await project.duckMart(tablesIn('main', 'orders', 'items'));
  await lakeproof(project, 'init mart.duckdb lake');
  expect(readFileSync(project.configFile, 'utf8')).toContain(
    'target: lake.silver.*\n    # target: lake.bronze.* # 2 by name',
  );
});

it('asks where two places fit equally well', async () => {
  const project = await withFiles('eu/orders', 'us/orders');
  await project.duckMart(tablesIn('main', 'orders'));
  expect((await lakeproof(project, 'init mart.duckdb lake')).stdout).toContain(
    'cannot tell: choose lake.eu.* or lake.us.*',
  );
  expect(await verdictsOf(project)).toEqual(['unverified']);
  project.write(
    'lakeproof.yaml',
    readFileSync(project.configFile, 'utf8').replace('# target: lake.us', 'target: lake.us'),
  );
  expect(await verdictsOf(project)).toEqual(['equal']);
});

it('tells a table of files from a folder of tables, whatever their names', async () => {
  const project = await withFiles('orders/2024/a', 'orders/2025/a', 'dim_items/part-0', 'dim_items/part-1');
  await project.duckMart(tablesIn('main', 'orders', 'items'));
  const made = await lakeproof(project, 'init mart.duckdb lake --json');
  expect(made.json).toMatchObject({ variables: [], lake: { schemas: [{ name: '', tables: 2 }] } });
  expect(patternsOf(made)).toEqual([['mart.*', 'lake.*', 1]]);

  const renamed = await withFiles('bronze/orders', 'bronze/items', 'silver/fact_orders', 'silver/dim_items');
  await renamed.duckMart(tablesIn('main', 'orders', 'items'));
  expect(patternsOf(await lakeproof(renamed, 'init mart.duckdb lake --json'))).toEqual([
    ['mart.*', 'lake.silver.*', 0],
  ]);
});

it.skipIf(!services.postgres)('finds the tables of a database that has none in public', async () => {
  const mart = await createMart('postgres');
  await mart
    .run(`create schema sales; create schema hr; ${tablesIn('sales', 'orders')} ${tablesIn('hr', 'staff')}`)
    .finally(mart.end);
  const project = await withFiles('sales_orders', 'hr/staff');
  expect(patternsOf(await lakeproof(project, ['init', mart.url, 'lake', '--json']))).toEqual([
    ['mart.hr.*', 'lake.hr.*', 1],
    ['mart.sales.*', 'lake.{schema}_{table}', 1],
  ]);
  expect(await verdictsOf(project)).toEqual(['equal', 'equal']);
});

it.skipIf(!services.mysql)('takes the database of a MySQL URL, or else all of them', async () => {
  const [mart, other] = [await createMart('mysql'), await createMart('mysql')];
  await mart.run(`create table orders as ${row('orders')}`).finally(mart.end);
  await other.run(`create table staff as ${row('staff')}`);
  await other.run(`GRANT SELECT ON ${other.database}.* TO ${mart.user}@localhost`).finally(other.end);
  const project = await withFiles('orders', 'staff');

  const one = await lakeproof(project, ['init', mart.url, 'lake', '--json']);
  expect(patternsOf(one)).toEqual([['mart.*', 'lake.*', 1]]);
  expect(one.json.leftOut).toEqual([`mart.${other.database}.*`]);
  expect(await verdictsOf(project)).toEqual(['equal']);

  const all = await lakeproof(project, [
    'init',
    mart.url.replace(`/${mart.database}`, ''),
    'lake',
    '--json',
    '--force',
  ]);
  expect(patternsOf(all)).toEqual([mart, other].map(({ database }) => [`mart.${database}.*`, 'lake.*', 1]).sort());
});

it.skipIf(!services.s3)('lists the layers of a bucket', async () => {
  const [project, bucket] = [await withFiles('orders'), new Bucket()];
  for (const layer of ['bronze', 'silver'])
    await bucket.put(`${layer}/orders.parquet`, readFileSync(join(project.lake, 'orders.parquet')));
  const mart = await project.duckMart(tablesIn('main', 'orders'));
  project.configure({ connections: { mart, lake: bucket.connection() }, compare: [{ source: 'mart.*' }] });
  const { target } = await listBothSides(() => loadConfig(project.configFile), project.folder);
  expect(target.schemas).toEqual(['bronze', 'silver'].map((name) => ({ name, tables: ['orders'], views: [] })));
});

it('writes the config though the mart refuses, and says so without the password', async () => {
  const project = await withFiles('orders');
  const { status, stdout } = await lakeproof(project, 'init postgres://reader:tiger77@127.0.0.1:1/dw lake');
  expect(status).toBe(0);
  expect(stdout).toMatch(/The mart could not be seen.*refused.*1 table.*lakeproof doctor/s);
  expect(stdout).not.toContain('tiger77');
  expect(loadConfig(project.configFile).entries).toMatchObject([{ source: { name: '*' }, target: { name: '*' } }]);
});

it('gives up on a server that never answers', async () => {
  const server = createServer((socket) => onTestFinished(() => void socket.destroy()));
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  const mart = { type: 'postgres', url: `postgres://reader@127.0.0.1:${(server.address() as { port }).port}/dw` };
  const project = new Project().configure({ connections: { mart }, compare: [{ source: 'mart.*' }] });
  const { source } = await listBothSides(() => loadConfig(project.configFile), project.folder, 500);
  expect(source.problem).toBe('The tables were not listed within 0.5 seconds.');
});
