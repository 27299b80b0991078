import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { createMart, services, uniqueName } from '../../support/marts.ts';
import { messagesOf, Project } from '../../support/project.ts';
import { h2Connection } from '../servers/h2.ts';
import { throughJdbc } from './connections.ts';
import { jarsNamed } from './jars.ts';
import { sqlRunner } from './sql-runner.ts';

type Case = [columns: string, mart: string, lake: string, verdict: string, says?: RegExp];

/** Each case is a table of one row. They share one cycle, and so one start of Java. */
async function expectVerdicts(project, connection, run, cases: Record<string, Case>) {
  for (const [name, [columns, mart, lake]] of Object.entries(cases)) {
    await run(`CREATE TABLE ${name} (id INT PRIMARY KEY, ${columns})`);
    await run(`INSERT INTO ${name} (id, v) VALUES (1, ${mart})`);
    await project.parquet(`${name}.parquet`, `SELECT 1 AS id, ${lake} AS v`);
  }
  const compare = Object.keys(cases).map((name) => ({ source: `mart.${name}`, target: `lake.${name}` }));
  const { tables } = await project.check({ connections: { mart: connection }, compare });
  for (const [name, [, , , verdict, says = /./]] of Object.entries(cases)) {
    const table = tables.find(({ target }) => target === `lake.${name}`);
    expect.soft(table.verdict, `${name}: ${messagesOf(table)}`).toBe(verdict);
    expect.soft(messagesOf(table), name).toMatch(says);
  }
}

describe('SQLite, whose columns hold whatever is put into them', () => {
  const connectionTo = async (file) => ({
    type: 'jdbc',
    url: `jdbc:sqlite:${file}`,
    driver: await jarsNamed('sqlite'),
  });

  it('never has a value converted for it', async () => {
    const project = new Project();
    const connection = await connectionTo(join(project.folder, 'mart.db'));
    const { run, end } = await sqlRunner(connection);
    await expectVerdicts(project, connection, run, {
      text_in_real: ['v REAL', "'n/a'", '0::double', 'unverified', /column v cannot be read.*holds other values/],
      wide_real: ['v REAL', '0.1 + 0.2', '0.3::double', 'different'],
      cents: ['v REAL', '1234567.89', '1234567.91::double', 'different'],
      same_real: ['v REAL', '0.1', '0.1::double', 'equal'],
      number_in_blob: ['v BLOB', '0.1 + 0.2', "encode('0.3')", 'unverified', /holds a number/],
      no_text: ['v TEXT', "CAST(x'ff' AS TEXT)", 'chr(65533)', 'equal', /U\+FFFD/],
      double_in_integer: ['v INTEGER', '1 + 1e-15', '1', 'different'],
      unsought_date: ['v DATE', "'2024-02-29'", "DATE '2024-02-29'", 'equal', /would not look for dates/],
      written_date: ['v DATE', "'2024-02-29'", "DATE '2024-02-29'", 'equal', /could not prove/],
    }).finally(end);

    const other = await connectionTo('lake/../mart.db');
    const compare = [{ source: 'mart.same_real', target: 'other.same_real' }];
    const { tables } = await project.check({ connections: { mart: connection, other }, compare });
    expect(messagesOf(tables[0])).toContain('compare a table with itself');
  });
});

it.skipIf(!services.h2)(
  'H2 has its invisible columns compared, its JSON proved, and its rare dates refused',
  async () => {
    const connection = h2Connection(services.h2, uniqueName('db'));
    const { run, end } = await sqlRunner(connection);
    const project = new Project();
    await expectVerdicts(project, connection, run, {
      hidden: ['v INT INVISIBLE', '5', '6', 'different'],
      document: ['v JSON', `JSON '{"a":1}'`, `'{"a": 1}'`, 'equal'],
      ancient: ['v DATE', "DATE '-0001-01-01'", "DATE '0002-01-01'", 'unverified', /before the year 1/],
      skipped: ['v TIMESTAMP', "'1582-10-05 00:00:00'", "TIMESTAMP '1582-10-15'", 'unverified', /October 1582/],
      earliest: ['v DATE', "'0001-01-01'", "DATE '0001-01-01'", 'equal'],
    });
    await run('CREATE VIEW over_earliest AS SELECT * FROM earliest').finally(end);

    const compare = [
      { source: 'mart.earliest', target: 'lake.earliest', sample: 1 },
      { source: 'mart.over_earliest', target: 'mart.earliest' },
    ];
    const { tables } = await project.check({ connections: { mart: connection }, compare });
    expect(
      tables.map(({ verdict }) => verdict),
      tables.map(messagesOf).join(),
    ).toEqual(['equal', 'equal']);
    expect(tables.map(messagesOf).join()).toContain('The source may be a view of the target');
  },
);

it.skipIf(!services.postgres)("PostgreSQL's NaN is read, and a row that a policy hides fails the table", async () => {
  const mart = await createMart('postgres');
  const run = async (sql) => {
    await mart.run(sql);
    if (sql.startsWith('INSERT INTO guarded')) await mart.run('ALTER TABLE guarded ENABLE ROW LEVEL SECURITY');
  };
  await expectVerdicts(new Project(), throughJdbc(mart), run, {
    no_number: ['v numeric', "'NaN'", "'NaN'::double", 'equal'],
    period: ['v interval', "'-1 day +2 hours'", "'-22:00:00'", 'equal'],
    guarded: ['v int', '1', '1', 'unverified', /row-level security/],
  }).finally(mart.end);
});

it.skipIf(!services.postgres)("PostgreSQL has its oids read, and a child table's own column named", async () => {
  const mart = await createMart('postgres');
  await mart
    .run(`create table t (v oid); create table child () inherits (t); create table grandchild (more int) inherits (child);
    insert into grandchild values (4000000000, 1)`)
    .finally(mart.end);
  const project = new Project();
  await project.parquet('t.parquet', 'SELECT 4000000000 AS v');
  const table = await project.compare(throughJdbc(mart), { source: 'mart.*', target: 'lake.*' });
  expect(table).toMatchObject({ verdict: 'different', rows: { source: 1, missing: 0, extra: 0 } });
  expect(messagesOf(table)).toContain('grandchild.more exists only in a child table');
});
