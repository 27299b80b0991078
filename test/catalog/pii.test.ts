import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { lakeproof, serve, statusOf } from '../support/cli.ts';
import { createMart, services } from '../support/marts.ts';
import { duck, Project } from '../support/project.ts';

async function people(config = {}, lake = "'zq2@example.com'") {
  const project = new Project();
  const mart = await project.duckMart(`create table t (id int primary key, c7 text, badge text, colour text);
    insert into t values (1, 'zq1@example.com', 'E123456', 'red');
    create view v as select upper(c7) as shout, length(c7) as size from t`);
  await project.parquet('t.parquet', `select 1 as id, ${lake} as copy, 'E123456' as badge, 'blue' as colour`);
  return project.configure({
    connections: { mart },
    compare: [{ source: 'mart.t', target: 'lake.t', columns: { c7: { target: 'copy' } } }],
    ...config,
  });
}
const flagsOf = async (project) =>
  Object.fromEntries((await lakeproof(project, 'pii --json')).json.columns.map(({ id, category }) => [id, category]));

it('flags follow lineage, own categories count, and a review outlasts later harvests', async () => {
  const project = await people({ pii: { categories: { staff_number: { pattern: '^E\\d{6}$' } } } }, "md5('x')");
  const emails = { 'mart.main.t.c7': 'email', 'mart.main.v.shout': 'email', 'lake.t.copy': 'email' };
  expect(await flagsOf(project)).toEqual({
    ...emails,
    'mart.main.t.badge': 'staff_number',
    'lake.t.badge': 'staff_number',
  });
  await lakeproof(project, 'pii dismiss mart.main.t.badge --reason public');
  await lakeproof(project, 'pii confirm mart.main.t.colour --category health --reason triage');
  expect(await flagsOf(project)).toEqual({ ...emails, 'mart.main.t.colour': 'health', 'lake.t.colour': 'health' });
});

it('masks personal values in every output, keeps equal ones equal, and reveals them on request', async () => {
  const project = await people();
  const outputs = [];
  for (const words of [
    'check --json --differences d.csv --junit j.xml',
    'check',
    'catalog --json',
    'catalog --profile',
  ])
    outputs.push((await lakeproof(project, words)).stdout);
  outputs.push(...['d.csv', 'j.xml'].map((name) => readFileSync(join(project.folder, name), 'utf8')));
  expect(outputs.join()).not.toMatch(/zq\d/i);
  const [{ examples, statistics }] = JSON.parse(outputs[0]).tables;
  expect(examples).toMatchObject([
    { column: 'c7', source: expect.stringMatching(/^aa9@aaaaaaa\.aaa#\w{8}$/) },
    { source: 'red', target: 'blue' },
  ]);
  expect(statistics.columns.c7.source.min).toBe(examples[0].source);
  expect(examples[0].target).not.toBe(examples[0].source);
  for (const command of ['check', 'catalog'])
    expect((await lakeproof(project, `${command} --json --reveal`)).stdout).toContain('zq1@example.com');
});

it('masks what was not classified, a personal value beyond the sample, and a personal partition', async () => {
  const project = new Project();
  const rows = "select i as id, 'plain' as note, 'Zqx' || i % 2 as surname from range(1500) r(i)";
  const mart = await project.duckMart(
    `create table t as ${rows}; update t set note = 'ask zq1@example.com' where id = 1400`,
  );
  await project.parquet('t', `${rows} where i % 2 = 0`, 'PARTITION_BY surname');
  const table = await project.compare(mart, { key: ['id'] });
  expect(table.rows).toMatchObject({ changed: 1, missing: 750 });
  expect(JSON.stringify(table)).not.toMatch(/zq/i);
  const queried = await project.compare(mart, { key: ['id'], query: { source: "select id, 'Zqx' as note from t" } });
  expect([queried.rows.changed, /zq/i.test(JSON.stringify(queried.examples))]).toEqual([750, false]);
});

it('masks the control totals of a personal column, and no others', async () => {
  const project = new Project();
  const rows = 'select * from (values (1, 918273001, 40), (2, 918273002, 2)) x(id, ssn, fee)';
  const mart = await project.duckMart(`create table t as ${rows}`);
  await project.parquet('t.parquet', `${rows} where id = 2`);
  const { totals, findings } = await project.compare(mart, {
    key: ['id'],
    totals: { by: ['id'], sum: ['ssn', 'fee'] },
  });
  expect(JSON.stringify([totals, findings])).not.toMatch(/9182730|1836546003/);
  expect(totals.sums.fee).toEqual({ source: '42', target: '2' });
  expect(findings.filter(({ check }) => check === 'totals')).toMatchObject([
    { column: 'ssn', message: expect.stringMatching(/is -9{9}#\w{8}\.$/) },
    { column: 'fee', message: expect.stringContaining('is -40.'), location: { groups: [{ source: '40' }] } },
  ]);
});

it.skipIf(!services.postgres)('samples a table again only when its columns change', async () => {
  const mart = await createMart('postgres');
  await mart.run("create table t as select 'plain' as c7");
  const project = new Project().configure({ connections: { mart: mart.connection } });
  expect(await flagsOf(project)).toEqual({});
  await mart.run("update t set c7 = 'a@example.com'");
  expect(await flagsOf(project)).toEqual({});
  await mart.run('alter table t add c8 int').finally(mart.end);
  expect(await flagsOf(project)).toEqual({ 'mart.public.t.c7': 'email' });
});

it.skipIf(!services.temporal)('the gate waits for the review, and for the lake to mask what it must', async () => {
  const project = new Project();
  const mart = await project.duckMart("create table t as select 1 as id, 'a@example.com' as email, 'x' as password");
  const configure = (columns) =>
    project.configure({
      ...{ connections: { mart }, compare: [{ source: 'mart.t', target: 'lake.t', columns }] },
      ...{
        pii: { masked_in_lake: ['email'], absent_in_lake: ['credential'] },
        cutover: { clean_cycles: 1, min_days: 1, pii_review: true },
      },
    });
  await project.parquet('t.parquet', "select 1 as id, 'a@example.com' as email, 'x' as password");
  await serve(configure({ email: { ignore: 'said to be masked' } }));
  await lakeproof(project, 'start sales');
  await lakeproof(project, 'run sales --wait');
  expect((await statusOf(project)).gate.blockers).toEqual([
    expect.stringMatching(/^2 personal columns not reviewed/),
    '2 lake columns that must be masked or absent: lake.t.email, lake.t.password',
  ]);
  await lakeproof(project, 'pii confirm mart.* --reason checked');
  await project.parquet('t.parquet', "select 1 as id, sha256('a@example.com') as email");
  await duck('alter table t add late int', join(project.folder, 'mart.duckdb'));
  configure({
    email: { expression: { source: 'sha256(email)' } },
    password: { ignore: 'not migrated' },
    late: { ignore: 'unused' },
  });
  const { findings } = (await lakeproof(project, 'run sales --wait --json')).json;
  const changes = [
    ['dropped', 'lake.t.password'],
    ['added', 'mart.main.t.late'],
  ];
  expect(findings.map(({ kind, column }) => [kind, column])).toEqual(changes);
  expect(
    (await lakeproof(project, 'catalog --since 1 --json')).json.changes.map(({ change, id }) => [change, id]),
  ).toEqual(changes);
  expect((await statusOf(project)).gate.blockers).toEqual([expect.stringMatching(/^the config was loosened/)]);
  expect((await lakeproof(project, 'changes sales --accept 2 --reason masked')).status).toBe(0);
  expect((await statusOf(project)).gate).toEqual({ ready: true, blockers: [] });
});
