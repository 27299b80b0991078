import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { areOne, overlapWarning } from '../../../engines/identity.ts';
import { allRows } from '../../../engines/sql/select.ts';
import { services } from '../../support/marts.ts';
import { engineOn } from '../../support/pinning.ts';
import { duck, errorsOf, messagesOf, Project } from '../../support/project.ts';
import { expectSpread, lateEmails } from '../../support/sampling.ts';
import { sparkSchema } from './writer.ts';

const valuesIn = async (snapshot) => (await snapshot.query({ ...allRows(snapshot.relation), columns: ['v'] })).flat();

describe.skipIf(!services.spark)('a table in Spark', () => {
  it('shows no values that Iceberg has dropped since its last snapshot', async () => {
    const { connection, run } = await sparkSchema('ice');
    await run('CREATE TABLE t USING iceberg AS SELECT 1 AS id, 7 AS v');
    const pin = await engineOn(connection);
    expect(await pin('t')).toMatchObject({ pin: expect.stringMatching(/^Iceberg snapshot \d+$/) });

    await run('ALTER TABLE t DROP COLUMN v', 'ALTER TABLE t ADD COLUMN v INT');
    const altered = await pin('t');
    expect([await valuesIn(altered), await altered.token()]).toEqual([[null], undefined]);
    await altered.verify();
    await run('INSERT INTO t VALUES (2, 8)');
    await expect(altered.verify()).rejects.toThrow('changed while Spark was reading');
    expect(await (await pin('t')).token()).toBeDefined();
  });

  it('is not taken for the Delta table that had its name and its version', async () => {
    const { connection, run } = await sparkSchema();
    const create = (value) => run('DROP TABLE IF EXISTS t', `CREATE TABLE t USING delta AS SELECT ${value} AS v`);
    await create(1);
    const pin = await engineOn(connection);
    const first = await pin('t');
    const token = await first.token();
    await create(2);
    await expect(first.verify()).rejects.toThrow('changed while Spark was reading');
    const second = await pin('t');
    expect([first.pin, second.pin, await valuesIn(second)]).toEqual(['Delta version 0', 'Delta version 0', ['2']]);
    expect(await second.token()).not.toBe(token);
  });

  it("is pinned by Databricks' profile too, for which Spark stands in", async () => {
    const { connection, run } = await sparkSchema();
    await run('CREATE TABLE t USING delta AS SELECT 1 AS v');
    const snapshot = await (await engineOn({ ...connection, profile: 'databricks' }))('t');
    await run('INSERT INTO t VALUES (2)');
    expect([snapshot.dialect.name, await valuesIn(snapshot)]).toEqual(['databricks', ['1']]);
    await snapshot.verify();
  });

  it('is known by where it is stored, in whichever catalog', async () => {
    const { connection, run, schema } = await sparkSchema();
    await run(
      'CREATE TABLE t USING parquet AS SELECT 1 AS v',
      `CREATE TABLE alias USING parquet LOCATION '${services.spark.warehouse}/${schema}.db/t/'`,
      'CREATE VIEW shown AS SELECT * FROM alias',
      `CREATE TABLE ice.${schema}.t USING iceberg AS SELECT * FROM t`,
    );
    const pin = await engineOn(connection);
    const inIceberg = await engineOn({ ...connection, url: connection.url.replace('spark_catalog', 'ice') });
    const source = await (await pin('t')).identify();
    const outcome = async (pinning) => {
      const sides = { source, target: await (await pinning).identify() };
      return areOne(sides) ? 'itself' : (overlapWarning(sides)?.slice(0, 20) ?? 'another');
    };
    expect(await outcome(pin('alias'))).toBe('itself');
    expect(await outcome(pin('shown'))).toBe('The target is a view');
    expect(await outcome(inIceberg('t'))).toBe('another');
    expect(await outcome(pin(`SELECT * FROM ice.${schema}.t`))).toBe('another');
    expect(await outcome(inIceberg(`SELECT * FROM spark_catalog.${schema}.t`))).toBe('itself');
  });

  it('has its lost partition named, and is unverified where Spark would leave out rows', async () => {
    const { connection, run, schema } = await sparkSchema();
    const first = "SELECT 1 AS id, TIMESTAMP '2024-01-01 10:00:00Z' AS seen, DATE '2024-01-01' AS day";
    await run(
      'SET hive.exec.dynamic.partition.mode = nonstrict',
      `CREATE TABLE parted STORED AS ORC PARTITIONED BY (day) AS ${first}`,
      `CREATE TABLE torn USING parquet AS ${first}`,
      "CREATE TABLE acid (id INT, seen TIMESTAMP, day DATE) CLUSTERED BY (id) INTO 1 BUCKETS STORED AS ORC TBLPROPERTIES ('transactional' = 'true')",
    );
    const torn = join(services.spark.warehouse, `${schema}.db`, 'torn');
    for (const file of readdirSync(torn).filter((name) => name.startsWith('part')))
      writeFileSync(join(torn, file), 'torn');
    const project = new Project();
    const rows = (count) => `select id::int as id, timestamptz '2024-01-01 10:00:00Z' as seen,
      date '2024-01-01' + least(id - 1, 1)::int as day from range(1, ${count + 1}) x(id)`;
    const mart = await project.duckMart(
      `create table parted as ${rows(3)}; create table torn as ${rows(0)}; create table acid as ${rows(0)}`,
    );
    const lake = { ...connection, url: `${connection.url}?spark.sql.files.ignoreCorruptFiles=true` };
    const { tables } = await project.check({
      connections: { mart, lake },
      compare: [{ source: 'mart.*', target: 'lake.*', key: ['id'] }],
    });
    const [acid, parted, damaged] = tables.toSorted((a, b) => a.source.localeCompare(b.source));
    expect(errorsOf(parted), messagesOf(parted)).toMatchObject([{ cause: 'missing_partition', count: 2 }]);
    for (const note of ['without a snapshot', 'further digits of seen']) expect(messagesOf(parted)).toContain(note);
    expect([acid.verdict, messagesOf(acid)]).toEqual(['unverified', expect.stringContaining("Hive's own server")]);
    expect(damaged.verdict, messagesOf(damaged)).toBe('unverified');
  });

  it('is not read from a cache, under options that skip files, or with its dates in another calendar', async () => {
    const { connection, run, schema } = await sparkSchema();
    const folder = (name) => `${services.spark.warehouse}/${schema}.db/${name}`;
    await run(
      'CREATE TABLE base USING parquet AS SELECT 1 AS v',
      'CREATE VIEW cached AS SELECT * FROM base',
      'CACHE TABLE base',
      'CREATE TABLE listed USING parquet AS SELECT 1 AS v',
      'CREATE VIEW stale AS SELECT * FROM listed',
      'SELECT * FROM stale',
      "CREATE TABLE skipping USING parquet OPTIONS (ignoreCorruptFiles 'true') AS SELECT 1 AS v",
    );
    for (const name of ['base', 'listed']) await duck(`COPY (SELECT 2 AS v) TO '${folder(name)}/late.parquet'`);
    const project = new Project();
    const mart =
      await project.duckMart(`${['base', 'cached', 'stale', 'skipping'].map((name) => `CREATE TABLE ${name} AS SELECT 1 AS v;`).join('')}
      CREATE TABLE reform AS SELECT DATE '1582-10-20' AS v;
      CREATE TABLE far AS SELECT DATE '0044-03-15 (BC)' AS v, TIMESTAMP '12000-01-01' AS w`);
    const entry = (name, more = {}) => ({ source: `mart.${name}`, target: `lake.${name}`, ...more });
    const { tables } = await project.check({
      connections: { mart, lake: connection },
      compare: [
        ...['base', 'cached', 'stale'].map((name) => entry(name)),
        entry('skipping'),
        entry('reform', { checks: ['statistics'], query: { target: "SELECT DATE '1582-10-10' AS v" } }),
        entry('far', { query: { target: "SELECT make_date(-43, 3, 15) AS v, TIMESTAMP_NTZ '+12000-01-01' AS w" } }),
      ],
    });
    const verdicts = Object.fromEntries(tables.map(({ source, verdict }) => [source.split('.').at(-1), verdict]));
    expect(verdicts, tables.map(messagesOf).join('\n')).toEqual({
      base: 'unverified',
      cached: 'unverified',
      stale: 'different',
      skipping: 'unverified',
      reform: 'different',
      far: 'equal',
    });
  });

  it('is profiled from some files if it is large, and from all of a smaller view', async () => {
    const { connection, run } = await sparkSchema();
    const rows = (count) =>
      `SELECT ${lateEmails(count, "concat('u', i, '@example.com')")}, i DIV 220000 AS part FROM range(${count}) AS x(i)`;
    await run(
      `CREATE TABLE t USING parquet PARTITIONED BY (part) AS ${rows(1_100_000)}`,
      `CREATE VIEW v AS ${rows(5000)}`,
    );
    const project = new Project().configure({ connections: { mart: connection } });
    expect(await expectSpread(project, 'mart', 't')).toContain('_metadata.file_path IN');
    await expectSpread(project, 'mart', 'v');
  });
});
