import { describe, expect, it } from 'vitest';
import { lakeproof } from '../support/cli.ts';
import { createMart, SERVERS, services } from '../support/marts.ts';
import { messagesOf, Project } from '../support/project.ts';

const COMMON = `create table parent (id int primary key, code varchar(8) not null unique, price decimal(8,2) default 1.5);
  create table child (a int, b int, parent_id int, primary key (b, a), foreign key (parent_id) references parent (id));
  create index by_parent on child (parent_id);
  create view prices as select id, price from parent;`;

describe.each([...SERVERS, 'duckdb'])('the catalog of %s', (engine) => {
  it.skipIf(engine !== 'duckdb' && !services[engine])(
    'has types, nullability, defaults, comments, keys and views',
    async () => {
      const project = new Project();
      const server = engine === 'duckdb' ? undefined : await createMart(engine);
      const comment =
        server?.connection.type === 'mysql'
          ? "alter table parent comment 'Products'"
          : "comment on table parent is 'Products'";
      // MySQL shows a view's SQL only with this grant.
      if (server?.connection.type === 'mysql')
        await server.run(`grant show view on ${server.database}.* to ${server.user}@localhost`);
      await server?.run(`${COMMON} ${comment}`).finally(server.end);
      project.configure({
        connections: { mart: server?.connection ?? (await project.duckMart(`${COMMON} ${comment}`)) },
      });
      const { status, json } = await lakeproof(project, 'catalog --json');
      const schema = server?.schema ?? 'main';
      const find = (list, name) => list.find(({ id }) => id === `mart.${schema}.${name}`);

      expect(status).toBe(0);
      expect(find(json.columns, 'parent.price')).toMatchObject({
        type: expect.stringMatching(/^(numeric|decimal)\(8,2\)$/i),
        nullable: true,
        default: expect.stringContaining('1.5'),
      });
      expect(find(json.columns, 'parent.code').nullable).toBe(false);
      expect(find(json.tables, 'parent').comment).toBe('Products');
      expect(find(json.tables, 'prices')).toMatchObject({ kind: 'view', viewSql: expect.stringContaining('price') });
      const { indexes, foreignKeys } = find(json.tables, 'child');
      expect(indexes).toContainEqual(expect.objectContaining({ primary: true, columns: ['b', 'a'] }));
      expect(indexes).toContainEqual(
        expect.objectContaining({ name: 'by_parent', unique: false, columns: ['parent_id'] }),
      );
      expect(foreignKeys).toMatchObject([
        { columns: ['parent_id'], references: { schema, name: 'parent', columns: ['id'] } },
      ]);
    },
  );
});

it.skipIf(!services.postgres)('partitioned and inherited tables count once, and views only when named', async () => {
  const mart = await createMart('postgres');
  await mart
    .run(`create table sales (id int) partition by range (id);
    create table sales_1 partition of sales for values from (0) to (10) partition by hash (id);
    create table sales_1a partition of sales_1 for values with (modulus 1, remainder 0);
    create table logs (id int); create table logs_old (note text) inherits (logs);
    insert into sales values (1); insert into logs_old values (2, 'x');
    create view v as select 3 as id; create materialized view m as select 4 as id`)
    .finally(mart.end);
  const project = new Project();
  for (const [at, name] of ['sales', 'logs', 'v', 'm'].entries())
    await project.parquet(`${name}.parquet`, `select ${at + 1} as id`);
  const { tables } = await project.check({
    connections: { mart: mart.connection },
    compare: [
      { source: 'mart.*', target: 'lake.*' },
      { source: 'mart.m', target: 'lake.*' },
    ],
  });
  expect(tables.map(({ source, verdict, rows }) => [source, verdict, rows.source])).toEqual([
    ['mart.public.logs', 'different', 1],
    ['mart.public.sales', 'equal', 1],
    ['mart.public.m', 'equal', 1],
  ]);
  expect(messagesOf(tables[0])).toContain('logs_old.note exists only in a child table');
});

it('pairs lake folders by template and by loose name, and says what has no partner', async () => {
  const project = new Project();
  const mart = await project.duckMart(
    'create schema crm; create table crm."InvoiceLine" as select 1 as id; create table crm.absent (id int); create table crm.skipped (id int)',
  );
  await project.parquet('crm/invoice_line/part-0.parquet', 'select 1 as id');
  await project.parquet('crm/surplus.parquet', 'select 1 as id');
  const compare = [
    { source: 'mart.crm.*', target: 'lake.{schema}.{table}', exclude: { 'skip*': 'retired' } },
    { source: 'mart.crm.nothing_*', target: 'lake.crm.*' },
  ];
  const report = await project.check({ connections: { mart }, compare });
  expect(Object.fromEntries(report.tables.map(({ source, verdict }) => [source, verdict]))).toEqual({
    'mart.crm.InvoiceLine': 'equal',
    'mart.crm.absent': 'different',
    'mart.crm.nothing_*': 'unverified',
  });
  expect(report.excluded).toEqual([{ table: 'mart.crm.skipped', reason: 'retired' }]);
  expect(report.findings).toMatchObject([
    { severity: 'warning', message: expect.stringContaining('lake.crm.surplus') },
  ]);
});

it('does not read the files of a Delta table as if it had no log', async () => {
  const project = new Project();
  await project.parquet('t/part-0.parquet', 'select 1 as id');
  project.write('lake/t/_delta_log/00000000000000000000.json', '{}');
  expect(messagesOf(await project.compare(await project.duckMart('create table t as select 1 as id')))).toContain(
    'The Delta log of t is damaged',
  );
});
