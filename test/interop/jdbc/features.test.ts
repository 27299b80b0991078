import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { loadConfig } from '../../../config/load.ts';
import { lakeproof } from '../../support/cli.ts';
import { createMart, services, uniqueName } from '../../support/marts.ts';
import { errorsOf, messagesOf, Project } from '../../support/project.ts';
import { derbyDatabase } from '../servers/derby.ts';
import { throughJdbc } from './connections.ts';

const ORDERS = [
  "1, 1, 'ann@example.com', 10.50, 'north', '2024-01-01', '2024-01-01 10:00:00.5', true",
  "2, 1, 'bob@example.com', 20.25, 'south', '2024-01-02', '2024-01-02 10:00:00', false",
  "3, 2, 'eve@example.com', 30.00, 'north', '2024-01-03', '2024-01-03 10:00:00', true",
];

const lakeOf = (rows) => `SELECT * REPLACE (booked::date AS booked, updated::timestamp AS updated)
  FROM (VALUES ${rows.map((row) => `(${row})`)}) x(id, customer, contact, amount, region, booked, updated, paid)`;

// Derby has no profile, and less of the SQL standard than any warehouse.
describe.skipIf(!services.derby)('with no code for its vendor', () => {
  let derby: Awaited<ReturnType<typeof derbyDatabase>>;

  beforeAll(async () => {
    derby = await derbyDatabase(services.derby, uniqueName('db'));
    await derby.run(
      'CREATE TABLE customers (id INT PRIMARY KEY)',
      'INSERT INTO customers VALUES 1, 2',
      `CREATE TABLE t (id INT PRIMARY KEY, customer INT NOT NULL REFERENCES customers, contact VARCHAR(40),
        amount DECIMAL(9, 2), region CHAR(8), booked DATE, updated TIMESTAMP, paid BOOLEAN)`,
      `INSERT INTO t VALUES ${ORDERS.map((row) => `(${row})`)}`,
      'CREATE VIEW regions AS SELECT DISTINCT region FROM t',
    );
  });
  afterAll(() => derby.end());

  async function withLake(rows) {
    const project = new Project();
    await project.parquet('t.parquet', lakeOf(rows));
    return project;
  }

  it('the catalog has keys and views, and personal values are flagged and masked', async () => {
    const project = await withLake(ORDERS.with(0, ORDERS[0].replace('ann@', 'zq7@')));
    const table = await project.compare(derby.connection);
    expect(table).toMatchObject({ verdict: 'different', key: ['ID'], rows: { changed: 1 } });
    expect(JSON.stringify(table)).not.toMatch(/(ann|zq7)@example/);
    const { json } = await lakeproof(project, 'catalog --json');
    expect(json.columns.find(({ id }) => id === 'mart.APP.T.CONTACT')).toMatchObject({ pii: 'email' });
    const own = json.tables.filter(({ id }) => id.startsWith('mart.'));
    expect(own.map(({ id, kind }) => `${id} ${kind}`).sort()).toEqual([
      'mart.APP.CUSTOMERS table',
      'mart.APP.REGIONS view',
      'mart.APP.T table',
    ]);
  });

  it('every kind of check finds a copy equal, and finds damage', async () => {
    const entry = (source, more) => ({ source, target: 'lake.t', ...more });
    const query = (more) => ({ query: { source: 'SELECT * FROM t' }, key: ['id'], ...more });
    const compare = [
      entry('mart.t', { rules: [{ condition: 'amount > 0' }], foreign_keys: true }),
      entry('mart.statistics', query({ checks: ['statistics'] })),
      entry('mart.grouped', query({ checks: ['statistics'], group_by: ['region', 'paid'] })),
      entry('mart.totals', query({ checks: ['schema'], totals: { by: ['booked'], sum: ['amount'] } })),
      entry('mart.loads', query({ checks: ['schema'], loads: 'booked' })),
      entry('mart.sampled', query({ sample: { size: 3, stratify_by: 'region' } })),
      entry('mart.filtered', query({ where: 'booked <= :as_of' })),
      entry(
        'mart.converted',
        query({ columns: { amount: { expression: { source: '{column} * 100', target: '{column} * 100' } } } }),
      ),
    ];
    const connections = { mart: { ...derby.connection, ready: 'SELECT max(booked) FROM t' } };
    const customers = { source: 'mart.customers', target: 'lake.customers' };
    const check = async (rows) => {
      const project = await withLake(rows);
      await project.parquet('customers.parquet', 'SELECT unnest([1, 2]) AS id');
      const { tables } = await project.check({ connections, compare: [...compare, customers] });
      return tables.filter(({ target }) => target === 'lake.t');
    };

    const copies = await check(ORDERS);
    expect(copies).toHaveLength(compare.length);
    for (const table of copies) expect(table.verdict, messagesOf(table)).toMatch(/equal|consistent/);
    for (const table of await check(ORDERS.toSpliced(1, 1))) expect(table.verdict, table.source).toBe('different');
  });

  it('a watermark reads only the recent rows, and finds a change among them', async () => {
    const project = await withLake(ORDERS);
    const compare = () => project.compare(derby.connection, { watermark: 'updated' });
    expect((await compare()).verdict).toBe('equal');
    expect(await compare()).toMatchObject({
      verdict: 'consistent',
      reading: { scope: 'watermark' },
      rows: { source: 1 },
    });
    await project.parquet('t.parquet', lakeOf(ORDERS.with(2, ORDERS[2].replace('30.00', '31.00'))));
    expect(await compare()).toMatchObject({ verdict: 'different', rows: { changed: 1 } });
  });
});

describe.skipIf(!services.mariadb)('on MariaDB', () => {
  async function compare(setup, lake, entry = {}, more = (_connection) => ({})) {
    const mart = await createMart('mariadb');
    await mart.run(setup).finally(mart.end);
    const project = new Project();
    await project.parquet('t.parquet', lake);
    const connection = throughJdbc(mart);
    return project.compare({ ...connection, ...more(connection) }, entry);
  }

  it('groups are not merged by a collation', async () => {
    const table = await compare(
      "create table t (code varchar(3) collate utf8mb4_general_ci, n int); insert into t values ('a', 1), ('A', 2)",
      "select * from (values ('a', 1), ('a', 2)) x(code, n)",
      { checks: ['schema'], totals: { by: ['code'], sum: ['n'] } },
    );
    expect(table.verdict).toBe('different');
  });

  it('a byte that the server would turn into ? is never a pass', async () => {
    const setup = "create table t (id int, v varchar(9) character set cp1250); insert into t values (1, x'81')";
    const table = await compare(setup, "select 1 as id, '?' as v");
    expect(table.verdict).toBe('unverified');
    expect(messagesOf(table)).toContain('does not map');
  });

  it('a limit on results that cuts the list of tables short is noticed', async () => {
    const mart = await createMart('mariadb');
    const project = new Project();
    for (const name of 'abcdefgh') await mart.run(`create table ${name} as select 1 as id`);
    for (const name of 'abcdefg') await project.parquet(`${name}.parquet`, 'select 1 as id');
    await mart.end();
    const connection = throughJdbc(mart, {
      profile: 'standard',
      properties: { sessionVariables: 'sql_select_limit=7' },
    });
    const table = await project.compare(connection, { source: 'mart.*', target: 'lake.*' });
    expect(table.verdict).toBe('unverified');
    expect(messagesOf(table)).toContain('cuts results off after 7 rows');
  });

  it('a column that the catalog lists is not passed over when it cannot be selected', async () => {
    const mart = await createMart('mariadb');
    await mart.run('create table t (id int, v int)');
    const project = new Project().configure({ connections: { mart: throughJdbc(mart) } });
    const engine = await loadConfig(project.configFile).connections.get('mart').open(undefined);
    onTestFinished(() => engine.close());
    const { signal } = new AbortController();
    const [subject] = (await engine.harvest(signal, [])).tables.filter(({ schema }) => schema === mart.database);
    await mart.run('alter table t drop v').finally(mart.end);
    const { columns } = await engine.pin({ subject, signal });
    expect(columns.map(({ unreadable }) => unreadable)).toEqual([
      undefined,
      expect.stringContaining('cannot be selected'),
    ]);
  });

  it('an invisible column is compared', async () => {
    const table = await compare(
      'create table t (id int, v int invisible); insert into t (id, v) values (1, 2)',
      'select 1 as id',
    );
    expect(errorsOf(table, 'schema')).toMatchObject([{ kind: 'missing_column', column: 'v' }]);
  });

  it.each([
    ['its URL takes TINYINT(1) for a boolean', ({ url }) => ({ url: `${url}?tinyInt1isBit=true` })],
    ['it has no profile', () => ({ profile: 'standard' })],
  ])('a 5 is never true, even if %s', async (_, more) => {
    const setup = 'create table t (id int, v tinyint(1)); insert into t values (1, 5)';
    const table = await compare(setup, 'select 1 as id, true as v', {}, more);
    expect(table.verdict, messagesOf(table)).not.toBe('equal');
  });

  it('a zero date is never NULL, even without a profile', async () => {
    const setup = "set sql_mode = ''; create table t (id int, v datetime); insert into t values (1, '0000-00-00')";
    const table = await compare(setup, 'select 1 as id, null::timestamp as v', {}, () => ({ profile: 'standard' }));
    expect(table.verdict, messagesOf(table)).not.toBe('equal');
  });
});
