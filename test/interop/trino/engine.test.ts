import { statSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it, onTestFinished } from 'vitest';
import { CONNECTION_TYPES } from '../../../engines/registry.ts';
import { lakeproof } from '../../support/cli.ts';
import { createMart, services, uniqueName } from '../../support/marts.ts';
import { errorsOf, messagesOf, Project } from '../../support/project.ts';
import { attachPostgres, createCatalog, runOnTrino, trinoConnection } from '../../support/trino.ts';
import { proxyTo } from '../../support/trino-proxy.ts';

const { trino } = services;

/** A new schema, and a function that runs statements in which `$.` stands for it. */
async function schemaIn(catalog, ...statements) {
  const schema = uniqueName('s');
  const run = async (...list) => {
    let rows: unknown;
    for (const sql of list) rows = await runOnTrino(trino, sql.replaceAll('$.', `${catalog}.${schema}.`));
    return rows;
  };
  await run(`CREATE SCHEMA ${catalog}.${schema}`, ...statements);
  return { schema, run, connection: (server = trino) => trinoConnection(server, catalog, schema) };
}

async function postgresWith(sql) {
  const mart = await createMart('postgres');
  onTestFinished(() => mart.end());
  await mart.run(sql);
  return mart;
}

async function compare(project, connections, entry = {}, options = {}) {
  const config = { connections, compare: [{ source: 'mart.t', target: 'lake.t', ...entry }] };
  return (await project.check(config, options)).tables[0];
}

async function againstDuckdb(rows) {
  const project = new Project();
  const mart = await project.duckMart(`create table t as ${rows}`);
  return (lake, entry = {}, options = {}) => compare(project, { mart, lake }, { checks: ['rows'], ...entry }, options);
}

describe.skipIf(!trino)('values in Trino', () => {
  it.skipIf(!services.postgres)('hash as they do in PostgreSQL and DuckDB, so no equal row is fetched', async () => {
    const columns = {
      bigint: ['9007199254740993', '-9223372036854775808', '9223372036854775807'],
      'decimal(38,10)': ['9999999999999999999999999999.9999999999', '-0.0000000001', '100'],
      'double precision': ['0.1', '-12345678.125', '1e-7'],
      real: ['0.1', '16777216', '1e30'],
      boolean: ['true', 'false', 'true'],
      varchar: ['é😀;', '', '3:a\\'],
      date: ['0001-01-01', '1582-10-10', '9999-12-31'],
      'time(6)': ['00:00:00', '10:00:00.5', '23:59:59.999999'],
      'timestamp(6)': ['2024-01-01 00:00:00', '1969-12-31 23:59:59.5', '2024-02-29 10:00:00.000001'],
      'timestamp(6) with time zone': [
        '2024-01-01 00:00:00+05:30',
        '2024-07-01 12:00:00.25-03:00',
        '1970-01-01 00:00:00+00:00',
      ],
      uuid: ['aaaaaaaa-0000-4000-8000-00000000000f', '00000000-0000-0000-0000-000000000000', null],
    };
    const select = (spell = (type) => type) =>
      [0, 1, 2, 3]
        .map((row) => {
          const cells = Object.entries(columns).map(
            ([type, values], at) =>
              `CAST(${(values[row] ?? null) === null ? 'NULL' : `'${values[row]}'`} AS ${spell(type)}) AS c${at}`,
          );
          return `SELECT ${cells}`;
        })
        .join(' UNION ALL ');
    const lake = await schemaIn('iceberg', `CREATE TABLE $.t AS ${select()}`);
    const project = new Project();
    const marts = [
      (await postgresWith(`create table t as ${select()}`)).connection,
      await project.duckMart(`create table t as ${select((type) => type.replace('(6)', ''))}`),
    ];
    for (const mart of marts) {
      const table = await compare(
        project,
        { mart, lake: lake.connection() },
        { checks: ['rows'], strategy: 'fingerprint' },
      );
      expect(table, messagesOf(table)).toMatchObject({ verdict: 'equal', rows: { target: 4 } });
      expect(table.snapshots.target.sql.at(-1)).toMatch(/sum\(CAST\(bitwise_right_shift/);
    }
  });

  it('keep every digit, down to picoseconds and inside nested values, with Trino on both sides', async () => {
    const table = (name, ends) =>
      `CREATE TABLE $.${name} AS SELECT id, CAST('2024-01-01 00:00:00.12345678901' || IF(id = 1, '${ends}', '1') AS timestamp(12)) AS at,
        BIGINT '9007199254740992' + IF(id = 2, ${ends}, 1) AS big,
        CAST(ROW(MAP(ARRAY['k'], ARRAY[ARRAY[NULL, BIGINT '9007199254740992' + IF(id = 3, ${ends}, 1)]])) AS ROW("a, b" map(varchar, array(bigint)))) AS nested,
        CAST(IF(id = 4, '-0.25', '9999999999999999999999999999999999.9999') AS decimal(38, 4)) AS wide,
        -INTERVAL '1 02:00:00.5' DAY TO SECOND AS span, DATE '-0043-03-15' AS day
      FROM UNNEST(sequence(1, 4)) AS ids(id)`;
    const both = await schemaIn('memory', table('t', 1), table('u', 0));
    const found = await compare(
      new Project(),
      { mart: both.connection() },
      { target: 'mart.u', key: ['id'], strategy: 'fingerprint' },
    );
    expect(found.changedCells, messagesOf(found)).toEqual({ at: 1, big: 1, nested: 1 });
    expect(found.statistics.columns).toMatchObject({
      at: { source: { max: '2024-01-01 00:00:00.123456789011' }, target: { min: '2024-01-01 00:00:00.12345678901' } },
      big: { source: { max: '9007199254740993', sum: '36028797018963972' } },
      wide: { source: { sum: '29999999999999999999999999999999999.7497' } },
      day: { source: { min: '-0043-03-15' } },
    });
  });

  it('pair with keys that are beyond BIGINT, or at its ends', async () => {
    const ends = "(-9223372036854775808, 'a'), (9223372036854775807, 'b')";
    const lake = await schemaIn('memory', `CREATE TABLE $.t AS SELECT * FROM (VALUES ${ends}) AS x(id, v)`);
    const next = await againstDuckdb(
      `select id::hugeint as id, upper(v) as v from (values ${ends}, (${2n ** 70n}, 'c')) x(id, v)`,
    );
    const table = await next(lake.connection(), { key: ['id'], strategy: 'fingerprint' });
    expect(table.rows, messagesOf(table)).toMatchObject({ changed: 2, missing: 1, extra: 0 });
  });

  it("are not rounded to Hive's default of milliseconds, and malformed text is not passed", async () => {
    const project = new Project();
    await project.parquet('t/a.parquet', "select '2024-01-01 00:00:00.000001'::timestamp as v, unhex('ff') as s");
    const catalog = await createCatalog(trino, uniqueName('hive'), 'hive', {
      'hive.metastore': 'file',
      'hive.metastore.catalog.dir': `file://${project.folder}/metastore`,
    });
    const { connection } = await schemaIn(
      catalog,
      `CREATE TABLE $.t (v timestamp(3), s varchar) WITH (format = 'PARQUET', external_location = 'file://${project.lake}/t')`,
    );
    const next = await againstDuckdb("select '2024-01-01'::timestamp as v, chr(65533) as s");
    expect((await next(connection(), { columns: { s: { ignore: 'malformed' } } })).verdict).toBe('different');
    const malformed = await next(connection(), { columns: { v: { ignore: 'differs' } } });
    expect([malformed.verdict, messagesOf(malformed)]).toEqual(['unverified', 'A text value is not valid Unicode.']);
  });

  it('are not passed where the Delta connector has cut them to milliseconds', async () => {
    const project = new Project();
    await project.parquet('t/a.parquet', "select '2024-01-01 00:00:00.123456+00'::timestamptz as v");
    const fields = [{ name: 'v', type: 'timestamp', nullable: true, metadata: {} }];
    const table = { id: 't', format: { provider: 'parquet', options: {} }, partitionColumns: [], configuration: {} };
    const file = { path: 'a.parquet', partitionValues: {}, modificationTime: 0, dataChange: true };
    const log = [
      { protocol: { minReaderVersion: 1, minWriterVersion: 2 } },
      { metaData: { ...table, schemaString: JSON.stringify({ type: 'struct', fields }) } },
      { add: { ...file, size: statSync(`${project.lake}/t/a.parquet`).size } },
    ];
    project.write(`lake/t/_delta_log/${'0'.repeat(20)}.json`, log.map((action) => JSON.stringify(action)).join('\n'));
    const lake = await schemaIn('delta');
    await lake.run(`CALL delta.system.register_table('${lake.schema}', 't', 'file://${project.lake}/t')`);
    const against = await againstDuckdb("select '2024-01-01 00:00:00.123+00'::timestamptz as v");
    expect((await against(lake.connection())).verdict).toBe('unverified');
    const found = await against(lake.connection(), { columns: { v: { tolerance: '1ms' } } });
    expect(found.verdict).toBe('equal');
    expect(messagesOf(found)).toContain('to the millisecond. Further digits of v were not compared.');
  });

  it('read and sum as they do in DuckDB, for random doubles and the widest decimals', async () => {
    const units = fc.bigInt(1n - 10n ** 38n, 10n ** 38n - 1n);
    const near = fc.double({ min: 1e-5, max: 1e16, noNaN: true });
    const rows = fc.sample(fc.tuple(fc.double(), near, units), { seed: 20_240_229, numRuns: 600 });
    const values = rows.map((row, id) => `(${id}, '${row.join("', '")}')`);
    const select = `SELECT id, id % 200 AS part, CAST(a AS double) AS a, CAST(b AS double) AS b,
      CAST(c AS decimal(38, 0)) AS c FROM (VALUES ${values}) AS x(id, a, b, c)`;
    const lake = await schemaIn('memory', `CREATE TABLE $.t AS ${select}`);
    const entry = { key: ['id'], strategy: 'fingerprint', totals: { by: ['part'], sum: ['c'] } };
    const table = await (await againstDuckdb(select))(lake.connection(), entry);
    expect(table, messagesOf(table)).toMatchObject({ verdict: 'equal', totals: { groups: 200, differing: 0 } });
    expect(table.totals.sums.c.target).toBe(String(rows.reduce((sum, row) => sum + row[2], 0n)));
  });

  it('stay out of error messages', async () => {
    const lake = await schemaIn('memory', "CREATE TABLE $.t AS SELECT 'Ada Lovelace' AS v");
    const next = await againstDuckdb("select date '2024-01-01' as v");
    const table = await next(lake.connection(), { columns: { v: { expression: { target: 'CAST(v AS date)' } } } });
    expect(table.verdict).toBe('unverified');
    expect(messagesOf(table)).toMatch(
      /^Trino failed with INVALID_CAST_ARGUMENT in its query \w+\. Its text may quote a value\. [^.]*--reveal`\.$/,
    );
  });
});

describe.skipIf(!trino)('a table in Trino', () => {
  /** A way to Trino on which `write` happens just before the rows are first read. */
  async function writingBeforeTheScan(write) {
    let hasWritten = false;
    return proxyTo(trino, {
      before: async ({ sql }) => {
        if (hasWritten || !/^WITH .* SELECT CAST\(/s.test(sql)) return;
        hasWritten = true;
        await write();
      },
    });
  }

  it('is read at one Iceberg snapshot, whatever is committed meanwhile', async () => {
    const lake = await schemaIn('iceberg', 'CREATE TABLE $.t AS SELECT 1 AS id');
    const [{ id }] = await lake.run('SELECT CAST(snapshot_id AS varchar) AS id FROM $."t$snapshots"');
    const next = await againstDuckdb('select 1 as id');
    const pinned = await next(lake.connection(await writingBeforeTheScan(() => lake.run('INSERT INTO $.t VALUES 2'))));
    expect(pinned).toMatchObject({
      verdict: 'equal',
      findings: [],
      snapshots: { target: { pin: `Iceberg snapshot ${id}` } },
    });
    expect((await next(lake.connection())).rows).toMatchObject({ extra: 1 });
  });

  it("is read under today's schema, though the Iceberg snapshot has an older one", async () => {
    const lake = await schemaIn(
      'iceberg',
      'CREATE TABLE $.t AS SELECT 1 AS id, 5 AS v',
      'ALTER TABLE $.t DROP COLUMN v',
      'ALTER TABLE $.t ADD COLUMN v integer',
    );
    const table = await (await againstDuckdb('select 1 as id, 5 as v'))(lake.connection(), { key: ['id'] });
    expect(table.changedCells).toEqual({ v: 1 });
    expect(table.snapshots.target.pin).toMatch(/^Iceberg snapshot \d+, unchanged after reading$/);
  });

  it.each([
    ['delta', /^Delta version 1\b/],
    ['hive', /^files with the checksum \w+, unchanged after reading$/],
  ])('is read again when it changes in %s during the read', async (catalog, pin) => {
    const lake = await schemaIn(catalog, 'CREATE TABLE $.t AS SELECT 1 AS id');
    const proxy = await writingBeforeTheScan(() => lake.run('INSERT INTO $.t VALUES 2'));
    const table = await (await againstDuckdb('select * from (values (1), (2)) x(id)'))(lake.connection(proxy));
    expect(table).toMatchObject({
      verdict: 'equal',
      findings: [],
      snapshots: { target: { pin: expect.stringMatching(pin) } },
    });
    expect(proxy.statements.filter((sql) => /^WITH .* SELECT CAST\(/s.test(sql))).toHaveLength(2);
  });

  it('is not read again while its snapshot stands, and keeps its watermark when it moves', async () => {
    const lake = await schemaIn(
      'iceberg',
      "CREATE TABLE $.t AS SELECT * FROM (VALUES (1, DATE '2024-01-01'), (2, DATE '2024-01-02')) AS x(id, day)",
    );
    const rows = "from (values (1, date '2024-01-01'), (2, date '2024-01-02')) x(id, day)";
    const [reusing, marking] = [await againstDuckdb(rows), await againstDuckdb(rows)];
    const reuse = () => reusing(lake.connection(), { key: ['id'] }, { reuseFromBytes: 0 });
    const mark = () => marking(lake.connection(), { key: ['id'], watermark: 'day' });
    expect([(await reuse()).verdict, (await mark()).verdict]).toEqual(['equal', 'equal']);
    expect(await reuse()).toMatchObject({ verdict: 'equal', reading: { rowsReused: { target: 2 } } });
    await lake.run("UPDATE $.t SET day = DATE '2023-01-01' WHERE id = 1");
    expect(await reuse()).toMatchObject({ rows: { changed: 1 }, reading: { rowsReused: { target: 0 } } });
    expect(await mark()).toMatchObject({ verdict: 'consistent', reading: { scope: 'watermark' }, rows: { target: 1 } });
  });

  it.each([
    ['hive', "partitioned_by = ARRAY['day']"],
    ['iceberg', "partitioning = ARRAY['day(day)']"],
  ])('has a lost partition named as the cause, in %s', async (catalog, layout) => {
    const lake = await schemaIn(
      catalog,
      `CREATE TABLE $.t WITH (${layout}) AS SELECT 1 AS id, DATE '2024-01-01' AS day`,
    );
    const next = await againstDuckdb(
      "from (values (1, date '2024-01-01'), (2, date '2024-01-02'), (3, date '2024-01-02')) x(id, day)",
    );
    expect(errorsOf(await next(lake.connection(), { key: ['id'] }))).toMatchObject([
      { cause: 'missing_partition', count: 2 },
    ]);
  });

  it('is hashed in the cluster when it is large, and only the rows in doubt leave it', async () => {
    const numbers = 'UNNEST(sequence(0, 199)) AS a(high), UNNEST(sequence(0, 999)) AS b(low)';
    const both = await schemaIn(
      'memory',
      `CREATE TABLE $.t AS SELECT high * 1000 + low AS id, low AS v FROM ${numbers}`,
      'CREATE TABLE $.u AS SELECT 199999 - id AS id, IF(id % 520 = 0, -1, 999 - v) AS v FROM $.t',
    );
    // The one key is divided into ranges and the other by its hash. Either way, hundreds of buckets differ.
    for (const [key, rows] of [
      [['id'], { changed: 385, missing: 0 }],
      [['id', 'v'], { changed: 0, missing: 385 }],
    ]) {
      const table = await compare(
        new Project(),
        { mart: both.connection() },
        { target: 'mart.u', key, checks: ['rows'] },
      );
      expect(table, messagesOf(table)).toMatchObject({
        rows: { source: 200_000, ...rows },
        method: { strategy: 'fingerprint' },
      });
      // All rows would be 2.4 MB.
      expect(table.method.transferredBytes.source).toBeLessThan(1_500_000);
    }
  });

  it('is sampled by keys of any type', async () => {
    const both = await schemaIn(
      'memory',
      `CREATE TABLE $.t AS SELECT n, CAST(DATE '2024-01-01' + n * INTERVAL '1' DAY AS varchar) || IF(n > 5, ' o''clock', '') AS label, uuid() AS id, 0 AS v
        FROM UNNEST(sequence(1, 300)) AS numbers(n)`,
      'CREATE TABLE $.u AS SELECT n, label, id, n % 2 AS v FROM $.t',
    );
    const entry = { target: 'mart.u', key: ['n', 'label', 'id'], sample: 300 };
    const { sample } = await compare(new Project(), { mart: both.connection() }, entry);
    expect(sample.rows).toMatchObject({ source: 300, changed: 150, missing: 0, extra: 0 });
  });

  it('passes the selftest', async () => {
    const row = "1 AS id, DATE '2024-01-01' AS day, CAST('2024-01-01 10:00:00' AS timestamp(6)) AS seen";
    const lake = await schemaIn('iceberg', `CREATE TABLE $.t AS SELECT ${row}`);
    const project = new Project();
    const connections = { mart: await project.duckMart(`create table t as select ${row}`), lake: lake.connection() };
    project.configure({
      connections,
      compare: [{ source: 'mart.t', target: 'lake.t', key: ['id'], checks: ['rows'] }],
    });
    const { status, stdout } = await lakeproof(project, 'selftest --verbose');
    expect([status, stdout]).toEqual([0, expect.not.stringMatching(/untested|missed {2}/)]);
  });

  it('is unverified when access control keeps a part of it back', async () => {
    const names = ['denied_table', 'denied_column', 'masked_column', 'filtered_rows'];
    const rows = "SELECT id, CAST('***' AS varchar) AS secret FROM UNNEST(sequence(1, 3)) AS ids(id)";
    const mart = await schemaIn('memory', ...names.map((name) => `CREATE TABLE $.${name} AS ${rows}`));
    const project = new Project();
    // What the user is shown, and a comparison that trusted it would find equal.
    await project.parquet('denied_table.parquet', 'select 1 as id where false');
    await project.parquet('denied_column.parquet', 'from range(1, 4) x(id)');
    await project.parquet('masked_column.parquet', "select id, '***' as secret from range(1, 4) x(id)");
    await project.parquet('filtered_rows.parquet', "select id, '***' as secret from range(1, 3) x(id)");
    const { tables } = await project.check({
      connections: { mart: mart.connection() },
      compare: [{ source: 'mart.*', target: 'lake.*' }],
    });
    expect(tables.map(({ verdict }) => verdict)).toEqual(names.map(() => 'unverified'));
    expect(Object.fromEntries(tables.map((table) => [table.source.split('.').at(-1), messagesOf(table)]))).toEqual({
      denied_table: expect.stringContaining('Access Denied'),
      denied_column: expect.stringContaining('Access Denied'),
      masked_column: 'The column secret cannot be read exactly: Trino masks it for this user.',
      filtered_rows: expect.stringContaining('sees only a part of the table'),
    });
  });

  it.skipIf(!services.postgres)('keeps the columns and digits that its connector would drop', async () => {
    const mart = await postgresWith(`create table t (id int, tags text[], n numeric, doc jsonb);
      insert into t values (1, '{a}', 0.125, '{}')`);
    const rounding = {
      'decimal-mapping': 'allow_overflow',
      'decimal-default-scale': 2,
      'decimal-rounding-mode': 'HALF_UP',
    };
    await attachPostgres(services, mart, { 'unsupported-type-handling': 'IGNORE', ...rounding });
    const project = new Project();
    await project.parquet('t.parquet', "select 1 as id, 0.13 as n, '{}' as doc");
    const connection = trinoConnection(trino, mart.database, 'public');
    const [n, doc] = [{ ignore: 'rounded' }, { expression: { source: '{column}' } }];
    for (const columns of [{ doc }, { n }])
      expect((await project.compare(connection, { columns: { tags: { ignore: 'absent' }, ...columns } })).verdict).toBe(
        'unverified',
      );
    const table = await project.compare(connection, { columns: { n, doc } });
    expect(errorsOf(table, 'schema')).toMatchObject([{ kind: 'missing_column', column: 'tags' }]);
    expect(messagesOf(table)).toContain('Trino has no snapshot of this postgresql table');
    expect(messagesOf(table)).toContain('Further digits of doc were not compared');
  });

  it.skipIf(!services.postgres)('that its connector cannot describe does not keep the others back', async () => {
    const mart = await postgresWith('create table t (id int); create table odd (v numeric(5, -2))');
    const connections = { mart: trinoConnection(trino, await attachPostgres(services, mart), 'public') };
    const project = new Project();
    for (const name of ['t', 'odd']) await project.parquet(`${name}.parquet`, 'select 1 as id where false');
    const compare = [{ source: 'mart.*', target: 'lake.*', checks: ['rows'] }];
    const { tables } = await project.check({ connections, compare });
    expect(
      Object.fromEntries(tables.map(({ source, verdict }) => [source, verdict])),
      tables.map(messagesOf).join(),
    ).toEqual({
      'mart.public.odd': 'unverified',
      'mart.public.t': 'equal',
    });
  });

  it('is harvested in as many queries as ten are', async () => {
    const { run, connection, schema } = await schemaIn(
      'memory',
      `CREATE TABLE $.t (id bigint COMMENT 'The key', v array(row(at timestamp(9) with time zone, n map(char(2), decimal(5, 1))))) COMMENT 'Sales'`,
    );
    const harvest = async () => {
      const proxy = await proxyTo(trino);
      const settings = { ...connection(proxy), max_connections: 1, statement_timeout: 100_000 };
      const engine = await CONNECTION_TYPES.trino.create(settings, '.').open();
      const { tables } = await engine.harvest(new AbortController().signal, []).finally(() => engine.close());
      return { tables, queries: proxy.statements.length };
    };
    const one = await harvest();
    const fields = [
      { name: 'at', type: { kind: 'timestamp', digits: 9, zoned: true } },
      { name: 'n', type: { kind: 'map', key: { length: 2, padded: true }, value: { precision: 5, scale: 1 } } },
    ];
    const columns = [{ name: 'id', comment: 'The key', type: { bits: 64 } }, { type: { element: { fields } } }];
    expect(one.tables).toMatchObject([{ schema, name: 't', kind: 'table', comment: 'Sales', columns }]);
    await run(...Array.from({ length: 9 }, (_, at) => `CREATE VIEW $.v${at} AS SELECT id FROM $.t`));
    const ten = await harvest();
    expect(ten.tables).toHaveLength(10);
    expect(ten.tables[1]).toMatchObject({ kind: 'view', viewSql: expect.stringContaining(`${schema}.t`) });
    expect(ten.queries).toBe(one.queries);
  });
});
