import { renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { findTables, isPersonal } from '../../activities/named-tables.ts';
import { harvestRemotely } from '../../activities/remote-harvest.ts';
import { Home } from '../../app/home.ts';
import { withResources } from '../../app/resources.ts';
import { loadConfig } from '../../config/load.ts';
import { estate } from '../support/estate.ts';
import { createMart, services } from '../support/marts.ts';
import { duck, Project } from '../support/project.ts';

const STAFF = "select * from (values (1, 'Zqa', 7001), (2, 'Zqb', 7002)) x(id, last_name, salary)";
const COPY = `select id, last_name as c1, salary as c2 from (${STAFF})`;
const MASK = expect.stringMatching(/#\w{8}$/);
const NAMES = "select * from (values ('Zqa', 'red'), ('Zqb', 'blue')) x(last_name, kind)";
const RENAMED = { last_name: { target: 'c1' }, salary: { target: 'c2' } };
const { signal } = new AbortController();

const entry = (name, more = {}) => ({ source: `mart.${name}`, target: `lake.${name}`, key: ['id'], ...more });
const exposed = ({ findings }) => findings.flatMap(({ kind, column }) => (kind === 'exposed' ? column : [])).sort();

/** A table as `query` and `extract` get it. */
function opened(project, name, connection = 'lake') {
  return withResources(new Home(project.configFile), async (resources) => {
    const [table] = await findTables({ config: loadConfig(project.configFile), resources, signal }, [
      { connection, name },
    ]);
    return table.pin(async ({ snapshot, rows }) => {
      const names = snapshot.columns.map((column) => column.name);
      const [[count]] = await snapshot.query({ ...rows, columns: ['count(*)'] });
      return { names, personal: names.filter((own) => isPersonal(table, own)), count, notes: table.notes };
    });
  });
}

it.for(['maskedInLake', 'absentInLake'])('%s holds however a column is paired', async (rule) => {
  const project = new Project();
  const entries = {
    bare: { csv: { header: false } },
    inferred: {},
    punctuated: { columns: RENAMED },
    titled: { columns: RENAMED, csv: { skip_rows: 1, delimiter: '~' } },
    queried: { query: { target: 'select id, c1 as last_name, c2 + 0 * id as salary from queried where id > 0' } },
    twice: { query: { source: 'from twice', target: 'select id, c1 as last_name, c2 as salary from twice' } },
    computed: {
      columns: { last_name: { expression: { target: 'c1' } }, salary: { expression: { target: 'c2 + 0 * id' } } },
    },
    numbered: {
      csv: { header: false },
      query: { target: 'select column1 as id, column2 as last_name, column3 as salary from numbered' },
    },
  };
  const mart = await project.duckMart(
    Object.keys(entries)
      .map((name) => `create table ${name} as ${STAFF}`)
      .join(';'),
  );
  for (const name of ['bare', 'inferred', 'numbered']) project.write(`lake/${name}.csv`, '1,Zqa,7001\n2,Zqb,7002\n');
  project.write('lake/punctuated.csv', 'id,C-1.,C.2\n1,Zqa,7001\n2,Zqb,7002\n');
  project.write('lake/titled.csv', 'Staff of~Zqboss~now\nid~c1~c2\n1~Zqa~7001\n2~Zqb~7002\n');
  for (const name of ['queried', 'twice', 'computed']) await project.parquet(`${name}.parquet`, COPY);
  const report = await project.check({
    connections: { mart },
    compare: Object.entries(entries).map(([name, more]) => entry(name, more)),
    pii: { [rule === 'maskedInLake' ? 'masked_in_lake' : 'absent_in_lake']: ['name', 'pay'] },
  });
  expect(new Set(report.tables.map(({ verdict }) => verdict))).toEqual(new Set(['equal']));
  expect(exposed(report)).toEqual(
    [
      ...['bare', 'inferred'].flatMap((name) => [`lake.${name}.last_name`, `lake.${name}.salary`]),
      ...['lake.numbered.column2', 'lake.numbered.column3'],
      ...['punctuated', 'titled', 'queried', 'twice', 'computed'].flatMap((name) => [
        `lake.${name}.c1`,
        `lake.${name}.c2`,
      ]),
    ].sort(),
  );
});

it.for([{ header: false }, undefined])('takes no row of data for a header, with csv: %j', async (csv) => {
  const { project, configure, cycle, read, evidence } = await estate([]);
  await project.duckMart(`create table staff as ${NAMES}`);
  configure({ compare: [entry('staff', { key: ['last_name'], csv })] });
  const seen = [];
  const load = async (day, rows) => {
    project.write('lake/staff.csv', rows);
    seen.push(await cycle(day), await read('/catalog?search=lake.staff'));
  };
  await load(0, 'Zqa,red\nZqb,blue\n');
  await load(1, 'Zqb,blue\nZqa,red\n');
  expect([seen[2].tables[0].verdict, seen[2].findings]).toEqual(['equal', []]);
  renameSync(join(project.folder, 'mart.duckdb'), join(project.folder, 'away'));
  await load(2, 'Zqa,red\nZqb,blue\n');
  expect(seen[5].items.map(({ id }) => id)).toContain('lake.staff.last_name');
  expect(JSON.stringify([seen, await evidence()])).not.toMatch(/zq[ab]/i);
});

it('gives the data tools a file as its comparison reads it, on either side', async () => {
  const project = new Project();
  const mart = await project.duckMart(`create table staff as ${NAMES}`);
  project.write('lake/staff.csv', 'Zqa,red\nZqb,blue\n');
  const expected = { names: ['last_name', 'kind'], personal: ['last_name'], count: '2' };
  project.configure({ connections: { mart }, compare: [{ source: 'lake.staff', target: 'mart.staff' }] });
  expect(await opened(project, 'staff')).toMatchObject(expected);
  project.configure({ connections: { mart }, compare: [{ source: 'mart.staff', target: 'lake.staff' }] });
  expect(await opened(project, 'staff')).toMatchObject(expected);

  rmSync(join(project.folder, 'mart.duckdb'));
  expect(await opened(project, 'staff')).toMatchObject(expected);
  rmSync(join(project.folder, '.lakeproof'), { recursive: true });
  await expect(opened(project, 'staff')).rejects.toThrow(/its partner in mart, which cannot be read/);
});

it('has the worker that alone may touch a lake read its files as they are compared', async () => {
  const { project, configure, service, begin, read } = await estate([]);
  await project.duckMart(`create table staff as ${NAMES}`);
  project.write('lake/staff.csv', 'Zqa,red\nZqb,blue\n');
  const lake = { type: 'files', path: 'lake', task_queue: 'near' };
  configure({ connections: { lake }, compare: [entry('staff', { key: ['last_name'] })] });
  const { id, resources } = await service.context('sales');
  await harvestRemotely({ migration: id, cycle: 1 }, 'near', loadConfig(project.configFile), resources, signal);
  await begin(0);
  const { items } = await read('/catalog?search=lake.staff');
  expect(Object.fromEntries(items.map(({ id, pii }) => [id, pii]))).toEqual({
    'lake.staff.last_name': 'name',
    'lake.staff.kind': null,
  });
});

it("flags what a lake's generated column is made from, but no key", async () => {
  const project = new Project();
  const mart = await project.duckMart(
    `create table hashed as ${STAFF}; create table chained as ${STAFF}; create table safe as ${STAFF}`,
  );
  await duck(
    `create table hashed(id int, c1 text, last_name text as (md5(c1)), salary int);
    create table chained(id int, c1 text, c2 text as (c1 || left(id::text, 0)), last_name text as (md5(c2)), salary int);
    create table safe(id int, c1 text, last_name text as (md5(c1)), salary int);
    insert into hashed ${STAFF}; insert into chained ${STAFF};
    insert into safe select id, md5(last_name), salary from (${STAFF})`,
    join(project.folder, 'copy.duckdb'),
  );
  const columns = { last_name: { expression: { source: 'md5({column})' } } };
  const report = await project.check({
    connections: { mart, lake: { type: 'duckdb', path: 'copy.duckdb' } },
    compare: ['hashed', 'chained', 'safe'].map((name) => entry(name, { columns })),
    pii: { masked_in_lake: ['name'] },
  });
  expect(exposed(report)).toEqual(['lake.main.chained.c1', 'lake.main.chained.c2', 'lake.main.hashed.c1']);
  expect((await opened(project, 'hashed')).personal).toEqual(['c1', 'last_name', 'salary']);
  expect((await opened(project, 'chained')).personal).toEqual(['c1', 'c2', 'last_name', 'salary']);
});

it("has a query read a file as the file's own comparison does, and warns of a guessed header", async () => {
  const project = new Project();
  const files = { told: 'Zqa,red\nZqb,blue\n', found: 'Zqa,red\nZqb,blue\n', longer: 'Zqc,red\nZqa,red\nZqb,blue\n' };
  for (const [name, rows] of Object.entries(files)) project.write(`lake/${name}.csv`, rows);
  project.write('lake/alone.csv', 'last_name,kind\nZqa,red\nZqb,blue\n');
  project.write('lake/plain.csv', 'id,kind\n1,red\n2,blue\n');
  const names = Object.keys(files);
  const mart = await project.duckMart(names.map((name) => `create table ${name} as ${NAMES}`).join(';'));
  const counted = (table, more) => ({
    query: { source: 'select count(*) n from told', target: `select count(*) n from ${table}` },
    ...more,
  });
  const queries = {
    all: [{ query: { source: 'from told', target: 'from told' } }, 'equal'],
    inferred: [{ query: { source: 'from told', target: 'from found' } }, 'equal'],
    numbered: [{ query: { source: 'select kind from told', target: 'select column2 as kind from told' } }, 'equal'],
    extra: [counted('longer'), 'different'],
    overruled: [counted('longer', { csv: { header: true } }), 'equal'],
    guessed: [counted('alone'), 'equal', true],
    settled: [counted('alone', { csv: { header: true } }), 'equal'],
    evident: [counted('plain'), 'equal'],
  };
  const report = await project.check({
    connections: { mart },
    compare: [
      ...names.map((name) =>
        entry(name, { key: ['last_name'], csv: name === 'found' ? undefined : { header: false } }),
      ),
      ...Object.entries(queries).map(([name, [more]]) => entry(name, { key: [], ...more })),
    ],
  });
  for (const [name, [, verdict, warns = false]] of Object.entries(queries)) {
    const table = report.tables.find(({ source }) => source.endsWith(`.${name}`));
    const isGuess = table.findings.some(({ message }) => message.includes('is a guess'));
    expect([name, table.verdict, isGuess], JSON.stringify(table.findings)).toEqual([name, verdict, warns]);
  }
  expect(JSON.stringify(report)).not.toMatch(/zq[abc]/i);
});

it('lets a hashed copy pass a rule, and no copy that cannot be traced', async () => {
  const project = new Project();
  const mart = await project.duckMart(`create table hashed as ${NAMES}; create table hidden as ${NAMES}`);
  await project.parquet('hashed.parquet', `select md5(last_name) as c1, kind from (${NAMES})`);
  await project.parquet('hidden.parquet', `select last_name as c1, kind from (${NAMES})`);
  const target = `select c1 as last_name, kind from read_parquet('${join(project.lake, 'hidden.parquet')}')`;
  const report = await project.check({
    connections: { mart },
    compare: [
      entry('hashed', {
        key: ['kind'],
        columns: { last_name: { expression: { source: 'md5({column})', target: 'c1' } } },
      }),
      entry('hidden', { key: ['kind'], query: { target } }),
    ],
    pii: { masked_in_lake: ['name'] },
  });
  expect(report.tables.map(({ verdict }) => verdict)).toEqual(['equal', 'equal']);
  expect(exposed(report)).toEqual(['mart.main.hidden.last_name']);
});

it.for([
  ['duckdb', 'create macro label(n) as n::text'],
  ['postgres', "create function label(int) returns text language sql as 'select max(last_name) from t'"],
  // Its reader may call no function, and it has no whole-row values.
  ['mysql'],
])('on %s, an expression is judged by what it is made from', async ([kind, label], { skip }) => {
  if (kind !== 'duckdb' && !services[kind]) skip();
  const masked = {
    a: 'upper(last_name)',
    ...(kind !== 'duckdb' && { c: '(select max(surname) from other)' }),
    ...(kind !== 'mysql' && { b: 'upper(label(id))', d: 't::text' }),
  };
  const readable = {
    e: 'round({column}, 2)',
    f: "coalesce({column}, 0) + id -- not last_name's",
    ...(kind !== 'duckdb' && { g: '(select max(amount) from other)' }),
    h: "case when last_name = '' then 0 else {column} end",
  };
  const expressions = Object.entries({ ...masked, ...readable });
  const items = (text, number) => expressions.map(([name]) => `${name in masked ? text : number} as ${name}`);
  const statements = [
    `create table t as select 1 as id, concat('Zqa') as last_name, ${items("concat('k')", 5)}`,
    "create table other as select concat('Zqb') as surname, 5 as amount",
    ...(label ? [label] : []),
  ];
  const project = new Project();
  const server = kind === 'duckdb' ? undefined : await createMart(kind);
  for (const statement of server ? statements : []) await server.run(statement);
  await server?.end();
  await project.parquet('t.parquet', `select 1 as id, 'Zqa' as last_name, ${items("'z'", 9)}`);
  const table = await project.compare(server?.connection ?? (await project.duckMart(statements.join(';'))), {
    key: ['id'],
    columns: Object.fromEntries(expressions.map(([name, source]) => [name, { expression: { source } }])),
  });
  expect(table.verdict, JSON.stringify(table.findings)).toBe('different');
  expect(Object.fromEntries(table.examples.map(({ column, target }) => [column, target]))).toEqual(
    Object.fromEntries(expressions.map(([name]) => [name, name in masked ? MASK : '9'])),
  );
  expect(JSON.stringify(table)).not.toMatch(/zq[ab]/i);
});

it('has the data tools mask a renamed column, also while its mart has never answered', async () => {
  const project = new Project();
  const mart = await project.duckMart(`create table renamed as ${STAFF}; create table queried as ${STAFF}`);
  const query = { target: 'select id, c1 as last_name, c2 as salary from queried' };
  project.configure({
    connections: { mart },
    compare: [entry('renamed', { columns: RENAMED }), entry('queried', { query })],
  });
  const names = ['renamed', 'queried'];
  for (const name of names) await project.parquet(`${name}.parquet`, COPY);
  const expectBoth = async (expected) => {
    for (const name of names) expect(await opened(project, name)).toMatchObject(expected);
  };
  await expectBoth({ personal: ['c1', 'c2'], notes: [] });
  rmSync(join(project.folder, 'mart.duckdb'));
  await expectBoth({ personal: ['c1', 'c2'], notes: [] });
  rmSync(join(project.folder, '.lakeproof'), { recursive: true });
  await expectBoth({ personal: ['id', 'c1', 'c2'], notes: [expect.stringContaining('mart cannot be read')] });
});
