import { execFile, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, it } from 'vitest';
import { apiOf, recorded, runCycle, SALES } from '../support/api.ts';
import { lakeproof, ROOT, serve, temporalClient } from '../support/cli.ts';
import { worker } from '../support/cluster.ts';
import { serverWith } from '../support/live.ts';
import { services } from '../support/marts.ts';
import { Project } from '../support/project.ts';
import { until } from '../support/waiting.ts';

const RELEASED = 'decd983';
const DAY_MS = 86_400_000;
const isInClone = spawnSync('git', ['cat-file', '-e', `${RELEASED}^{commit}`], { cwd: ROOT }).status === 0;

/** The released command, without its UI, on today's dependencies. */
async function buildReleased() {
  const folder = mkdtempSync(join(services.folder, 'released-'));
  const run = (program, ...words) => promisify(execFile)(program, words, { cwd: folder });
  await run('git', '-C', ROOT, 'archive', '--output', join(folder, 'source.tar'), RELEASED);
  await run('tar', '-xf', 'source.tar');
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'));
  await run(join(ROOT, 'node_modules/.bin/tsc'), '--noCheck');
  await run(process.execPath, 'dist/app/build.js');
  return join(folder, 'dist/app/cli/bin.cjs');
}

let building: Promise<string>;
function releasedBin() {
  building ??= buildReleased();
  return building;
}

async function migration() {
  const project = new Project();
  const [yesterday, today] = [1, 0].map((ago) => new Date(Date.now() - ago * DAY_MS).toISOString().slice(0, 10));
  const pairs = 'select * from (values (1, 10), (2, 20)) x(id, v)';
  const loaded = `select 1 as id, date '${yesterday}' as day`;
  const mart = await project.duckMart(`
    create table products (id int primary key, v int); insert into products ${pairs};
    create table orders (id int primary key, v int); insert into orders ${pairs};
    create table fees (id int primary key, fee decimal(8, 2)); insert into fees values (1, 1.25), (2, 2.50);
    create table ledger (id int primary key, day date); insert into ledger ${loaded} union all select 2, '${today}';
    create table visits (id int primary key, day date); insert into visits values (1, '2024-01-31'), (2, '2024-02-29');
    create table leftovers (id int)`);
  for (const name of ['products', 'orders', 'orders_copy']) await project.parquet(`${name}.parquet`, pairs);
  await project.parquet(
    'fees.parquet',
    'select id, fee::decimal(8, 2) as fee from (values (1, 1.25), (2, 2.53)) x(id, fee)',
  );
  await project.parquet('ledger.parquet', loaded);
  // The release knows no cause for these dates, which it cannot read.
  await project.parquet('visits.parquet', "select * from (values (1, '31-JAN-24'), (2, '29-FEB-24')) x(id, day)");
  project.configure({
    connections: { mart: { ...mart, ready: `select date '${yesterday}'` } },
    compare: [
      { source: 'mart.*', target: 'lake.*' },
      { source: 'mart.orders', target: 'lake.orders' },
      { source: 'mart.orders', target: 'lake.orders_copy' },
      { source: 'mart.ledger', where: 'day <= :as_of' },
      { source: 'mart.leftovers', exclude: 'Nobody reads it' },
    ],
    reports: { close: ['mart.products', 'mart.fees'] },
    cutover: { clean_cycles: 3, min_days: 1, approvals: ['finance', 'platform'] },
  });
  return { project, yesterday };
}

const streaksIn = ({ tables }) =>
  Object.fromEntries(tables.map(({ id, verdict, clean, cleanCycles }) => [id, [verdict, clean, cleanCycles]]));

const streaksOf = (cycles) => ({
  'mart.main.products': ['equal', true, cycles],
  'mart.main.orders': ['equal', true, cycles],
  'mart.main.orders#2': ['equal', true, cycles],
  'mart.main.ledger': ['equal', true, cycles],
  'mart.main.fees': ['different', true, cycles],
  'mart.main.visits': ['different', true, cycles],
});

it.skipIf(!services.temporal)(
  `a home folder of ${RELEASED} carries on to approval with its streaks`,
  async ({ skip }) => {
    skip(!isInClone, `The commit ${RELEASED} is not in this clone.`);
    const [bin, { project, yesterday }] = await Promise.all([releasedBin(), migration()]);
    const command = (options) => async (words, token?) => {
      const { status, stdout, stderr, json } = await lakeproof(project, `${words} --json`, {
        ...options,
        env: { LAKEPROOF_TOKEN: token },
      });
      expect(status, `${words}: ${stdout}${stderr}`).toBe(0);
      return json;
    };
    const [released, present] = [command({ bin }), command({})];

    const { token: finance } = await released('users add controller --role lead --group finance');
    const { token: platform } = await released('users add architect --role lead --group platform');
    const oldServer = await serve(project, { bin });
    const oldApi = apiOf(project, oldServer);
    await released('start sales');
    await recorded(oldApi, 1);
    const errors = (await released('findings sales')).findings.filter(({ severity }) => severity === 'error');
    expect(errors).toMatchObject([
      { table: 'mart.main.fees', column: 'fee', count: 1, amount: '0.03' },
      { table: 'mart.main.visits', count: 2 },
    ]);
    expect(errors[1].cause).toBeUndefined();
    await released(`waive sales ${errors[0].id} --until 2999-01-01 --reason rounding`, finance);
    await released('waivers sales --accept 1', platform);
    await released(`waive sales ${errors[1].id} --until 2999-01-01 --reason spelling`, finance);
    await released('waivers sales --accept 2', platform);
    await runCycle(oldApi);
    await runCycle(oldApi);
    await released('approve sales --reason checked', finance);
    await released('evidence sales --out old-proof');
    const before = await until(async () => {
      const { body } = await oldApi(SALES);
      return body.nextCycleAt && !body.running && body;
    });
    const { body: waivers } = await oldApi(`${SALES}/waivers`);
    expect(streaksIn(before)).toEqual(streaksOf(3));
    expect(before).toMatchObject({ phase: 'validating', asOf: yesterday, gate: { ready: true } });
    expect(before.approvals).toMatchObject({ given: [{ person: 'controller' }], awaited: ['a lead from platform'] });
    expect(waivers).toMatchObject([
      { id: 1, maxRows: 1, until: '2999-01-01' },
      { id: 2, maxRows: 2 },
    ]);
    await oldServer.killAll();

    // No `start`: the workflow that the old server left must go on.
    const api = apiOf(project, await serve(project));
    const after = await present('status sales');
    const { tables, approvals, gate } = before;
    expect(after).toMatchObject({ phase: 'validating', cycles: 3, tables, approvals, gate });
    expect(after.warning).toBeUndefined();
    expect((await api(`${SALES}/waivers`)).body).toMatchObject(waivers);

    expect(await runCycle(api)).toMatchObject({ asOf: yesterday, excluded: [{ table: 'mart.main.leftovers' }] });
    expect((await present('findings sales')).findings).toContainEqual(
      expect.objectContaining({ cause: 'date_format', state: 'waived' }),
    );
    const grown = await present('status sales');
    expect(streaksIn(grown)).toEqual(streaksOf(4));
    expect(grown).toMatchObject({ phase: 'validating', cycles: 4, approvals, gate });
    expect(await present('approve sales --reason agreed', platform)).toMatchObject({ phase: 'approved' });

    await present('evidence sales --out new-proof');
    for (const folder of ['old-proof', 'new-proof']) expect((await present(`verify ${folder}`)).valid).toBe(true);
    const evidence = JSON.parse(readFileSync(join(project.folder, 'new-proof/evidence.json'), 'utf8'));
    expect(evidence.status.approvals.given.map(({ person }) => person)).toEqual(['controller', 'architect']);
    // Four equal cycles of each table, and four waived ones of the fees and the visits.
    expect(evidence.tables.map(({ history }) => history).sort()).toEqual([
      'eeee',
      'eeee',
      'eeee',
      'eeee',
      'wwww',
      'wwww',
    ]);
  },
  300_000,
);

describe.skipIf(!services.temporal || !services.postgres || !isInClone)(`a cycle of ${RELEASED} carries on`, () => {
  const CYCLE = 'migration/sales/cycle/1';
  const rows = (values) => `create table t (k text primary key); insert into t values ${values}`;
  const loads = (day) => `create table loads as select date '${day}' as day`;
  const hasTimer = (events) => events.some((event) => event.timerStartedEventAttributes);

  /** Starts the cycle on the released server. `upgrade` kills that, and starts today's in its place. */
  async function begun(config) {
    const project = new Project().configure(config);
    const old = await serve(project, { bin: await releasedBin() });
    const client = await temporalClient(old.temporal);
    await apiOf(project, old)(`${SALES}/start`, {});
    const eventsOf = (id) =>
      client.workflow
        .getHandle(id)
        .fetchHistory()
        .then(
          ({ events }) => events,
          () => [],
        );
    const upgrade = async (meanwhile = async () => {}) => {
      await old.killAll();
      await meanwhile();
      return apiOf(project, await serve(project));
    };
    return { project, eventsOf, upgrade };
  }

  it('from its wait for a business date', async () => {
    const mart = await serverWith('postgres', `${rows("('a')")}; ${loads('2024-03-02')}`);
    const lake = await serverWith('postgres', `${rows("('a')")}; ${loads('2024-03-01')}`);
    const ready = { query: 'select day from loads', every: '500ms' };
    const { eventsOf, upgrade } = await begun({
      connections: { mart: { ...mart.connection, ready }, lake: { ...lake.connection, ready } },
      compare: [{ source: 'mart.t', target: 'lake.t' }],
    });
    await until(async () => hasTimer(await eventsOf(CYCLE)));
    const api = await upgrade(() => lake.run("update loads set day = '2024-03-02'"));
    expect(await recorded(api, 1)).toMatchObject({ verdict: 'equal', asOf: '2024-03-02' });
  }, 300_000);

  it('with one table waiting for late rows, and another being read', async () => {
    const mart = await serverWith('postgres', `${rows("('a'), ('b')")}; create table slow as select 600 as pause`);
    const lake = await serverWith('postgres', `${rows("('a')")}; create table slow as select 0 as pause`);
    const { eventsOf, upgrade } = await begun({
      connections: { mart: mart.connection, lake: lake.connection },
      compare: [
        { source: 'mart.t', target: 'lake.t', lag: '5m' },
        { source: 'mart.slow', target: 'lake.slow', where: { source: 'pg_sleep(pause) is not null' } },
      ],
    });
    const sleepers = `select from pg_stat_activity where usename = '${mart.user}' and wait_event = 'PgSleep'`;
    await until(async () => (await mart.run(sleepers)).length > 0);
    await until(async () => (await Promise.all([1, 2].map((at) => eventsOf(`${CYCLE}/tables/${at}`)))).some(hasTimer));
    const api = await upgrade(async () => {
      await mart.run('update slow set pause = 0');
      await lake.run("insert into t values ('b')");
    });
    const { verdict, tables } = await recorded(api, 1);
    expect([verdict, tables.length, tables.find(({ lag }) => lag).lag.arrived]).toEqual(['equal', 2, 1]);
  }, 300_000);

  it('with a harvest that no worker has taken yet', async () => {
    const mart = await serverWith('postgres', rows("('a')"));
    const lake = await serverWith('postgres', rows("('a')"));
    const { project, eventsOf, upgrade } = await begun({
      connections: { mart: { ...mart.connection, task_queue: 'near' }, lake: lake.connection },
      compare: [{ source: 'mart.t', target: 'lake.t' }],
    });
    const isHarvest = (event) => event.activityTaskScheduledEventAttributes?.activityType.name === 'visit';
    await until(async () => (await eventsOf(CYCLE)).some(isHarvest));
    const api = await upgrade();
    await worker(project, {}, ['--task-queue', 'near']);
    expect((await recorded(api, 1)).verdict).toBe('equal');
  }, 300_000);
});
