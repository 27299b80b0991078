import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { Home } from '../../app/home.ts';
import { runLocalCycle } from '../../app/local-cycle.ts';
import { withResources } from '../../app/resources.ts';
import { loadConfig } from '../../config/load.ts';
import { estate, WILDCARD } from '../support/estate.ts';
import { createMart, services } from '../support/marts.ts';
import { duck } from '../support/project.ts';

const verdictsOf = (report) => Object.fromEntries(report.tables.map(({ id, verdict }) => [id, verdict]));
const statesOf = async (own) =>
  Object.fromEntries((await own.read('/scope')).entries.map(({ id, state }) => [id, state]));
const named = (source, target = source) => ({ source: `mart.${source}`, target: `lake.${target}` });
const SILENT = { crm: { type: 'duckdb', path: 'crm.duckdb' } };

async function onPostgres(sql, config) {
  const mart = await createMart('postgres');
  onTestFinished(mart.end);
  await mart.run(`create table good (id int primary key); insert into good values (1); ${sql}`);
  const own = await estate([], { connections: { mart: mart.connection }, compare: [WILDCARD], ...config });
  await own.load('good', 'select 1 as id');
  return { ...own, mart };
}

describe.skipIf(!services.postgres)('on PostgreSQL', () => {
  it.each(['materialized view', 'view'])('a %s that takes the place of a table is compared', async (kind) => {
    const own = await onPostgres('create table t as select 1 as id', { cutover: { full_coverage: true } });
    await own.load('t', 'select 2 as id');
    await own.cycle(0);
    await own.mart.run(`drop table t; create ${kind} t as select 1 as id; create view other as select 1 as id`);
    expect(verdictsOf(await own.cycle(1))).toEqual({ 'mart.public.good': 'equal', 'mart.public.t': 'different' });
    expect([await own.isReady(), (await own.findings()).map(({ state }) => state)]).toEqual([false, ['open', 'open']]);
    await own.load('t', 'select 1 as id');
    await own.cycle(2);
    expect(await own.isReady()).toBe(true);
  });

  it('the children of an excluded parent are compared, and its partitions are listed as excluded', async () => {
    const own = await onPostgres(
      `create table parent (id int); create table child () inherits (parent); insert into child values (1);
      create schema far; create table far.cousin () inherits (parent);
      create table log (id int) partition by range (id);
      create table log_1 partition of log for values from (0) to (9) partition by range (id);
      create table log_1a partition of log_1 default`,
      { compare: [{ ...WILDCARD, exclude: { parent: 'abstract', log: 'noise' } }], cutover: { full_coverage: true } },
    );
    const report = await own.cycle(0);
    expect(verdictsOf(report)).toEqual({ 'mart.public.child': 'different', 'mart.public.good': 'equal' });
    expect(report.excluded.map(({ table }) => table.split('.')[2]).sort()).toEqual([
      'log',
      'log_1',
      'log_1a',
      'parent',
    ]);
    await own.load('child', 'select 1 as id');
    await own.cycle(1);
    expect(await own.blockers()).toEqual(['1 mart table neither compared nor excluded: mart.far.cousin']);
  });

  it.each([
    ['is cut over', {}, (own) => own.approve('lead', { wave: 'logs' })],
    ['is filtered', { where: 'id < 5' }, () => undefined],
    ['is excused', { checks: ['statistics'] }, (own) => own.excuse('log')],
  ])('a differing table is not covered by a parent that %s', async (_, entry, decide) => {
    const own = await onPostgres(
      'create table log (id int); insert into log values (1); create table fresh (id int); insert into fresh values (7)',
      { compare: [WILDCARD, { source: 'mart.log', ...entry }], cutover: { waves: { logs: ['*.log'] } } },
    );
    await own.load('log', 'select 1 as id');
    await own.cycle(0);
    await decide(own);
    await own.mart.run('alter table fresh inherit log');
    await own.load('log', `select unnest([1, 7]) as id`);
    await own.cycle(1);
    expect(await own.blockers()).toEqual([expect.stringMatching(/did not compare.*: mart\.public\.fresh$/)]);
  });

  it('a wave answers for the parent through which one of its tables is read', async () => {
    const own = await onPostgres(
      'create table log (id int); create table fresh (id int); insert into fresh values (7)',
      {
        cutover: { waves: { first: ['*.good', '*.fresh'] } },
      },
    );
    await own.load('log', 'select 1 as id where false');
    await own.cycle(0);
    await own.mart.run('alter table fresh inherit log');
    await own.cycle(1);
    expect((await own.approve('lead', { wave: 'first' })).body.blockers[0]).toMatch(/different.*mart\.public\.log$/);
  });

  it('a table that is attached as a partition is read through its parent, and may then be dropped', async () => {
    const own = await onPostgres('create table log (id int) partition by range (id); create table fresh (id int)');
    await own.load('log', 'select 1 as id where false');
    await own.cycle(0);
    await own.mart.run('alter table log attach partition fresh default');
    await own.cycle(1);
    expect((await statesOf(own))['mart.public.fresh']).toBe('covered');
    await own.mart.run('drop table fresh');
    await own.cycle(2);
    expect(await own.blockers()).toEqual([]);
  });
});

it('a `check` of the same name with fewer tables makes neither a cycle nor a `check` forget a dropped one', async () => {
  const own = await estate(['good', 't']);
  await own.damage('t', 1, 2, 3);
  await own.cycle(0);
  await own.drop('t');
  await own.cycle(1);
  const quick = own.project.write(
    'quick.yaml',
    `{ name: sales, connections: { mart: { type: duckdb, path: mart.duckdb }, lake: { type: files, path: lake } },
      compare: [{ source: mart.good, target: lake.good }] }`,
  );
  const options = { full: false, signal: new AbortController().signal };
  await withResources(new Home(quick), (resources) => runLocalCycle(loadConfig(quick), resources, options));
  expect((await own.project.check()).verdict).toBe('unverified');
  expect(verdictsOf(await own.cycle(2))).toEqual({ 'mart.main.good': 'equal', 'mart.main.t': 'unverified' });
  expect(await own.isReady()).toBe(false);
});

it('what only a `check` has seen does not enter the ledger', async () => {
  const own = await estate(['good', 'passing']);
  await own.project.check();
  await own.drop('passing');
  await own.cycle(0);
  expect(await own.blockers()).toEqual([]);
});

it('a table whose entry is removed needs an excuse, though a lead accepts the config', async () => {
  const own = await estate(['good', 't'], { compare: [named('good'), named('t')] });
  await own.damage('t', 1, 2, 3);
  await own.cycle(0);
  own.configure({ compare: [named('good')] });
  await own.acceptConfig();
  await own.cycle(1);
  expect(await own.read()).toMatchObject({
    verdict: 'unverified',
    gate: { blockers: ['1 table in scope that the latest cycle did not compare (see `excuse`): mart.main.t'] },
  });
  expect(new Set((await own.findings()).map(({ state }) => state))).toEqual(new Set(['unchecked']));
  expect((await own.api('engineer', '/excuses', { tables: 't', reason: 'r' })).status).toBe(403);
  expect((await own.excuse('*')).excused.map(({ id }) => id)).toEqual(['mart.main.t']);
  expect((await own.approve('lead')).body.phase).toBe('approved');
  expect(await own.report()).toMatch(
    /1 not compared \(of which 1 excused from proof\).*mart\.main\.t<\/td><td>Excused by lead: retired/s,
  );
});

it('an exclusion that no lead accepted excuses nothing once it is undone', async () => {
  const own = await estate(['good', 't'], { compare: [WILDCARD] });
  await own.cycle(0);
  await own.drop('t');
  own.configure({ compare: [{ ...WILDCARD, exclude: { t: 'gone' } }] });
  await own.cycle(1);
  expect((await statesOf(own))['mart.main.t']).toBe('unproved');
  own.configure({ compare: [WILDCARD] });
  await own.cycle(2);
  expect(await own.blockers()).toEqual(['1 table unverified in the latest cycle: mart.main.t']);
  own.configure({ compare: [{ ...WILDCARD, exclude: { t: 'gone' } }] });
  await own.cycle(3);
  await own.acceptConfig();
  expect([await own.blockers(), (await statesOf(own))['mart.main.t']]).toEqual([[], 'excluded']);
});

it('a view that took the place of an excluded table is compared once the exclusion is undone', async () => {
  const own = await estate(['good', 't'], { compare: [{ ...WILDCARD, exclude: { t: 'later' } }] });
  await own.cycle(0);
  await own.project.duckMart('drop table t; create view t as from good where id > 1');
  await own.cycle(1);
  own.configure({ compare: [WILDCARD] });
  expect(verdictsOf(await own.cycle(2))['mart.main.t']).toBe('different');
});

describe('an excuse', () => {
  it('of a silent mart does not outlast its answer', async () => {
    const compare = [WILDCARD, { source: 'crm.main.a', target: 'lake.a' }];
    const own = await estate(['good'], { connections: SILENT, compare, cutover: { full_coverage: true } });
    const crm = join(own.project.folder, 'crm.duckdb');
    await own.cycle(0);
    await own.excuse('crm.*');
    await duck('create table a (id int); create table unseen (id int)', crm);
    await own.cycle(1);
    renameSync(crm, `${crm}.off`);
    await own.cycle(2);
    expect(await own.blockers()).toContain('1 mart table neither compared nor excluded: crm.*');
  });

  it('takes a vanished table out of the cycles, and lapses when it comes back different', async () => {
    const own = await estate(['good', 't']);
    await own.cycle(0);
    await own.drop('t');
    await own.cycle(1);
    await own.excuse('t');
    expect(await own.cycle(2)).toMatchObject({
      verdict: 'equal',
      excluded: [{ table: 'mart.main.t', reason: 'excused by lead: retired' }],
    });
    expect(await own.isReady()).toBe(true);
    await own.create('t');
    await own.damage('t', 1, 2, 3);
    await own.cycle(3);
    await own.drop('t');
    await own.cycle(4);
    expect([await own.isReady(), await own.audit('excuse_lapsed')]).toEqual([
      false,
      ['The excuse of mart.main.t lapsed: cycle 4 found a difference'],
    ]);
  });

  it('covers no table that enters later, and can be revoked', async () => {
    const own = await estate(['good', 't']);
    await own.damage('t', 1, 2, 3);
    await own.cycle(0);
    await own.excuse('*');
    await own.create('u');
    await own.damage('u', 1, 2, 3);
    await own.cycle(1);
    expect(await statesOf(own)).toEqual({
      'mart.main.good': 'proved',
      'mart.main.t': 'excused',
      'mart.main.u': 'unproved',
    });
    await own.must('lead', '/excuses/revoke', { tables: 't', reason: 'r' });
    expect((await own.blockers())[0]).toBe('2 tables different in the latest cycle: mart.main.t, mart.main.u');
  });

  it('of every table does not open the gate unless one is clean', async () => {
    const own = await estate(['t']);
    await own.damage('t', 1, 2, 3);
    await own.cycle(0);
    await own.excuse('*');
    expect(await own.blockers()).toContain('every table is excused, and none is clean');
  });
});

describe('a mart that has never answered', () => {
  const waves = { billing: ['mart.main.good', 'crm.main.invoice*'], shop: ['mart.*'] };
  it.each([
    ['a wildcard', [{ source: 'crm.*', target: 'lake.*' }]],
    ['a name', [{ source: 'crm.invoices', target: 'lake.invoices' }]],
    ['no entry', []],
  ])('under %s holds up the wave that might have its tables, and no other', async (_, entries) => {
    const own = await estate(['good', 'other'], {
      connections: SILENT,
      compare: [WILDCARD, ...entries],
      cutover: { waves },
    });
    await own.cycle(0);
    expect((await own.approve('lead', { wave: 'billing' })).status).toBe(409);
    expect((await own.approve('lead', { wave: 'shop' })).body).toMatchObject({
      phase: 'validating',
      gate: { ready: false },
    });
  });

  it('leaves nothing behind once it has answered', async () => {
    const compare = [WILDCARD, { source: 'crm.invoices', target: 'lake.invoices' }];
    const own = await estate(['good'], { connections: SILENT, compare });
    await own.cycle(0);
    await duck('create table invoices as select 1 as id', join(own.project.folder, 'crm.duckdb'));
    await own.load('invoices', 'select 1 as id');
    await own.cycle(1);
    expect(await statesOf(own)).toEqual({ 'mart.main.good': 'proved', 'crm.main.invoices': 'proved' });
    expect(await own.isReady()).toBe(true);
  });

  it.each([
    ['crm.*', 'lake.*'],
    ['crm.invoices', 'lake.invoices'],
    ['crm.main.invoices', 'lake.invoices'],
  ])('brings in its tables when it answers, though %s has left the config', async (source, target) => {
    const own = await estate(['good'], { connections: SILENT, compare: [WILDCARD, { source, target }] });
    await own.cycle(0);
    own.configure({ compare: [WILDCARD] });
    await own.acceptConfig();
    await own.cycle(1);
    expect(await own.blockers()).toEqual([expect.stringContaining('could not be listed')]);
    await duck('create table invoices as select 1 as id', join(own.project.folder, 'crm.duckdb'));
    await own.cycle(2);
    expect(await own.blockers()).toEqual([expect.stringMatching(/did not compare.*crm\.main\.invoices$/)]);
  });
});

it.each([
  ['becomes a target', { compare: [named('t'), { source: 'mart.t', target: 'crm.t' }] }],
  ['is removed', { connections: { crm: undefined } }],
])('under `full_coverage`, a mart that %s needs a lead', async (_, edit) => {
  const own = await estate(['t'], { connections: SILENT, compare: [named('t')], cutover: { full_coverage: true } });
  const copy = `create table t as from '${join(own.project.lake, 't.parquet')}'`;
  await duck(`${copy}; create table invoices (id int)`, join(own.project.folder, 'crm.duckdb'));
  await own.cycle(0);
  own.configure(edit);
  await own.cycle(1);
  expect(await own.blockers()).toEqual([expect.stringContaining('connections.crm.role: mart')]);
});

it('a mart may be switched off once its wave is cut over', async () => {
  const compare = [WILDCARD, { source: 'crm.*', target: 'lake.*' }];
  const own = await estate(['good'], { connections: SILENT, compare, cutover: { waves: { people: ['crm.*'] } } });
  const crm = join(own.project.folder, 'crm.duckdb');
  await duck('create table people as select 1 as id', crm);
  await own.load('people', 'select 1 as id');
  await own.cycle(0);
  await own.must('lead', '/approve', { reason: 'r', wave: 'people' });
  renameSync(crm, `${crm}.off`);
  expect((await own.cycle(1)).verdict).toBe('equal');
  expect((await own.approve('lead')).body.phase).toBe('approved');
});

describe('a comparison is known by its source and target', () => {
  it.each([
    ['above', [named('t', 't_gold'), named('t'), named('u')]],
    ['in place of', [named('t', 't_gold'), named('u')]],
  ])('so one that is added %s an approved one is compared', async (_, compare) => {
    const own = await estate(['t', 'u'], {
      compare: [named('t'), named('u')],
      cutover: { waves: { first: ['mart.main.t'] } },
    });
    await own.cycle(0);
    await own.must('lead', '/approve', { reason: 'r', wave: 'first' });
    await own.damage('t_gold', 1, 2, 3);
    own.configure({ compare });
    const { tables } = await own.cycle(1);
    expect(tables.map(({ id, target, verdict }) => [id, target, verdict])).toEqual([
      ['mart.main.t#2', 'lake.t_gold', 'different'],
      ['mart.main.u', 'lake.u', 'equal'],
    ]);
    expect((await own.approve('lead')).status).toBe(409);
  });

  it('so reordering keeps each streak, even across an outage of the lake', async () => {
    const own = await estate(['t'], { compare: [named('t'), named('t', 'COPY')] });
    await own.cycle(0);
    await own.load('copy');
    await own.cycle(1);
    own.configure({ compare: [named('t', 'COPY'), named('t')] });
    renameSync(own.project.lake, `${own.project.lake}.off`);
    await own.cycle(2);
    renameSync(`${own.project.lake}.off`, own.project.lake);
    const { tables } = await own.cycle(3);
    const streaks = Object.fromEntries((await own.read()).tables.map(({ id, cleanCycles }) => [id, cleanCycles]));
    expect(tables.map(({ id, target }) => [target, streaks[id]])).toEqual([
      ['lake.copy', 2],
      ['lake.t', 3],
    ]);
  });

  it('so an outage makes no second entry of an approved query', async () => {
    const copy = { type: 'duckdb', path: 'copy.duckdb' };
    const query = { source: 'mart.t', target: 'copy.t', query: { target: 'from t' } };
    const own = await estate(['t', 'u'], {
      connections: { copy },
      compare: [query, named('u')],
      cutover: { waves: { first: ['mart.main.t'] } },
    });
    const file = join(own.project.folder, copy.path);
    await duck(`create table t as from '${join(own.project.lake, 't.parquet')}'`, file);
    await own.cycle(0);
    await own.must('lead', '/approve', { reason: 'r', wave: 'first' });
    renameSync(file, `${file}.off`);
    await own.cycle(1);
    expect([Object.keys(await statesOf(own)), await own.isReady()]).toEqual([['mart.main.t', 'mart.main.u'], true]);
  });

  it('so a connection that points elsewhere ends an excuse, and reopens what was approved', async () => {
    const own = await estate(['good', 't', 'u'], { cutover: { waves: { first: ['mart.main.t'] } } });
    await own.damage('u', 10.37, 20, 30);
    await own.cycle(0);
    await own.must('lead', '/approve', { reason: 'r', wave: 'first' });
    await own.excuse('u');
    await own.damage('t', 1, 2, 3);
    renameSync(own.project.lake, `${own.project.lake}2`);
    own.configure({ connections: { lake: { type: 'files', path: 'lake2' } } });
    await own.cycle(1);
    expect((await own.blockers())[0]).toBe('2 tables different in the latest cycle: mart.main.u, mart.main.t#2');
  });

  it('so a failing target cannot be corrected into a copy of another comparison', async () => {
    const own = await estate(['t'], { compare: [named('t'), named('t', 'gold')] });
    await own.cycle(0);
    own.configure({ compare: [named('t'), named('t')] });
    await own.cycle(1);
    expect(await own.blockers()).toEqual([expect.stringMatching(/did not compare.*mart\.main\.t#2$/)]);
  });

  it('so a waiver for one target does not cover the next', async () => {
    const own = await estate(['t'], { compare: [{ ...named('t'), key: ['id'] }] });
    for (const table of ['t', 't_gold']) await own.damage(table, 10.37, 20, 30);
    await own.cycle(0);
    await own.waive({ maxRows: 3 });
    own.configure({ compare: [{ ...named('t', 't_gold'), key: ['id'] }] });
    await own.cycle(1);
    expect(await own.isReady()).toBe(false);
  });
});

it('a faithful migration with views, exclusions and a corrected target is approved with no other step', async () => {
  const compare = (target) => [{ ...WILDCARD, exclude: { 'tmp_*': 'scratch' } }, named('t', target), named('shown')];
  const cutover = { clean_cycles: 2, min_days: 2, full_coverage: true };
  const own = await estate(['good', 't', 'tmp_1'], { compare: compare('typo'), cutover });
  await own.project.duckMart('create view shown as from good; create view unnamed as from good');
  await own.load('shown');
  await own.cycle(0);
  own.configure({ compare: compare('t') });
  await own.project.duckMart('drop table tmp_1; create table tmp_2 (id int); drop view unnamed');
  for (const day of [1, 2]) await own.cycle(day);
  expect((await own.approve('lead')).body.phase).toBe('approved');
  expect(await statesOf(own)).toEqual({
    'mart.main.good': 'proved',
    'mart.main.t': 'proved',
    'mart.main.shown': 'proved',
    'mart.main.tmp_1': 'excluded',
    'mart.main.tmp_2': 'excluded',
  });
});

describe('a cycle that is still running', () => {
  const hundred = 'select range::int as id from range(100)';
  it.each([
    ['has stored a table as unverified', (own) => own.project.write('lake/broken.parquet', 'not Parquet')],
    ['waits on `lag` for a table that lost 99 of 100 rows', (own) => own.load('live', 'select 0 as id')],
    ['knows a new table', (own) => own.create('newcomer')],
  ])('holds the gate when it %s', async (_, mishap) => {
    const own = await estate(['broken'], {
      compare: [
        { ...WILDCARD, key: ['id'] },
        { source: 'mart.live', lag: '10m' },
      ],
    });
    await own.create('live', hundred);
    await own.cycle(0);
    await mishap(own);
    await own.begin(1);
    expect(await own.approve('lead')).toMatchObject({
      status: 409,
      body: { blockers: [expect.stringContaining('an unfinished cycle')] },
    });
  });

  it('does not while all that it has seen is clean', async () => {
    const own = await estate(['t']);
    await own.cycle(0);
    await own.begin(1);
    expect((await own.approve('lead')).body.phase).toBe('approved');
  });
});

it('a config that does not load is refused a cycle, and a scheduled one adds no table', async () => {
  const own = await estate(['t']);
  await own.cycle(0);
  own.project.write('lakeproof.yaml', 'name: [');
  expect(await own.api('engineer', '/run', { only: ['t'] })).toMatchObject({
    status: 400,
    body: { error: expect.stringContaining('lakeproof.yaml') },
  });
  expect(await own.cycle(1)).toMatchObject({ verdict: 'unverified', tables: [] });
  own.configure({});
  expect(await own.read()).toMatchObject({ gate: { ready: false }, tables: [{ id: 'mart.main.t' }] });
  await own.cycle(2);
  expect(await own.read()).toMatchObject({ gate: { ready: true }, tables: [{ cleanCycles: 2 }] });
});

it('a mart file in no known format is named, and needs an excuse under `full_coverage`', async () => {
  const own = await estate([], { connections: { mart: { type: 'files', path: 'export' } } });
  for (const name of ['t.csv', 'fees.txt', 'ledger', 'README.md', '_SUCCESS'])
    own.project.write(`export/${name}`, 'id\n1\n');
  own.project.write('lake/notes.txt', 'Not a mart, so not of interest');
  await own.load('t', 'select 1 as id');
  const others = ['mart.fees.txt', 'mart.ledger'];
  const { findings } = await own.cycle(0);
  expect(findings.map(({ kind, column }) => [kind, column])).toEqual(others.map((id) => ['unknown_format', id]));
  expect(await own.read()).toMatchObject({ gate: { ready: true }, scope: { uncovered: others } });
  own.configure({ cutover: { full_coverage: true } });
  await own.cycle(1);
  expect(await own.isReady()).toBe(false);
  await own.excuse('*');
  expect(await own.isReady()).toBe(true);
});
