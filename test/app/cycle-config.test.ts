import { readFileSync, writeFileSync } from 'node:fs';
import { MockActivityEnvironment } from '@temporalio/testing';
import { DefaultLogger } from '@temporalio/worker';
import { describe, expect, it, vi } from 'vitest';
import { createActivities } from '../../activities/activities.ts';
import { configOfCycle } from '../../activities/cycle-config.ts';
import { Home } from '../../app/home.ts';
import { withResources } from '../../app/resources.ts';
import { ConfigFiles } from '../../config/files.ts';
import { EncryptedCache } from '../../store/cache.ts';
import { serverWith } from '../support/live.ts';
import { services } from '../support/marts.ts';
import { Project } from '../support/project.ts';
import { smallMigration } from '../support/small-migration.ts';
import { emptyStore, STORES } from '../support/stores.ts';

const ref = { migration: 1, cycle: 1 };
const PLAN = { ref, full: true, waitedMs: 0 };
const NOON = Date.parse('2025-01-01T12:00Z');

/** Runs the test with a maker of workers. They share the project's store, and each has its own copy of the config. */
function withWorkers(project, test) {
  return withResources(new Home(project.configFile), async (resources) => {
    await resources.store.decisions.open('sales', NOON);
    const context = new MockActivityEnvironment(undefined, { logger: new DefaultLogger('ERROR') });
    let copies = 0;
    const worker = (edit = (text) => text, own = {}) => {
      const path = project.write(`copy-${++copies}.yaml`, edit(readFileSync(project.configFile, 'utf8')));
      const files = new ConfigFiles(path);
      const activities = createActivities(files, { ...resources, ...own }, () => NOON);
      return { path, files, run: (name, ...input) => context.run(() => activities[name](...input)) };
    };
    const finish = async ({ run }) => {
      await run('compareTables', { ref, batch: 0 });
      await run('recordCycle', ref);
      return resources.store.cycles.report(ref);
    };
    await test({ worker, finish, resources });
  });
}

const closedAtNoon = (text) => text.replace('type: duckdb', 'type: duckdb\n    hours: 13:00-14:00');

describe.each(STORES)('a cycle on %s', (kind) => {
  it('is planned and compared as it began, whatever the other workers’ files say', async () => {
    if (kind === 'postgres') vi.stubEnv('LAKEPROOF_STORE', await emptyStore(kind));
    await withWorkers(await smallMigration(), async ({ worker, finish, resources }) => {
      const other = worker((text) => closedAtNoon(text).replace('lake.*', 'lake.missing'));
      expect(await worker().run('startCycle', { ref })).toEqual({ status: 'started', taskQueues: [] });
      expect(await other.run('startCycle', { ref })).toEqual({ status: 'started', taskQueues: [] });
      expect(await other.run('planTables', PLAN)).toMatchObject({ status: 'planned', tables: 1 });
      expect((await finish(other)).verdict).toBe('equal');
      expect(await resources.store.cycleConfigs.get(ref)).toBeUndefined();
      const next = { ref: { migration: 1, cycle: 2 } };
      expect(await other.run('startCycle', next)).toEqual({ status: 'waiting', reason: 'hours', waitMs: 3_600_000 });
    });
  });

  it('has one config although workers that disagree start it at once', async () => {
    if (kind === 'postgres') vi.stubEnv('LAKEPROOF_STORE', await emptyStore(kind));
    await withWorkers(await smallMigration(), async ({ worker, resources }) => {
      const workers = ['a', 'b', 'c', 'd'].map((name) => worker((text) => text.replace('lake.*', `lake.${name}`)));
      const configs = await Promise.all(workers.map(({ files }) => configOfCycle(ref, files, resources)));
      expect(new Set(configs.map(({ entries }) => entries[0].target.name)).size).toBe(1);
    });
  });
});

it.each(['planTables', 'compareTables'])('a worker that points elsewhere reads nothing in %s', async (step) => {
  const project = await smallMigration();
  // The other place agrees with the mart, so reading it would give a false pass.
  await project.parquet('../other/t.parquet', 'select * from (values (1, 10), (2, 20)) x(id, v)');
  await project.parquet('t.parquet', 'select 1 as id, 10 as v');
  await withWorkers(project, async ({ worker, finish }) => {
    const [right, astray] = [worker(), worker((text) => text.replace('path: lake', 'path: other'))];
    await right.run('startCycle', { ref });
    await (step === 'planTables' ? astray : right).run('planTables', PLAN);
    const report = await finish(astray);
    expect(report.verdict).toBe('unverified');
    expect(JSON.stringify(report)).toContain('the connection lake is missing or does not point where it did');
  });
});

it('an edit that is made while a cycle waits for its hours counts for that cycle', async () => {
  await withWorkers(await smallMigration(), async ({ worker }) => {
    expect(await worker(closedAtNoon).run('startCycle', { ref })).toMatchObject({ status: 'waiting' });
    expect(await worker().run('startCycle', { ref })).toMatchObject({ status: 'started' });
  });
});

it('a file that is broken when the cycle begins fails it on every worker, and one that breaks later does not', async () => {
  await withWorkers(await smallMigration(), async ({ worker, finish }) => {
    const [sound, broken] = [worker(), worker()];
    writeFileSync(broken.path, 'name: [');
    await sound.run('startCycle', { ref });
    await broken.run('planTables', PLAN);
    expect((await finish(broken)).verdict).toBe('equal');
    const next = { migration: 1, cycle: 2 };
    await broken.run('startCycle', { ref: next });
    expect(await sound.run('planTables', { ...PLAN, ref: next })).toMatchObject({ tables: 0 });
    expect(await sound.run('recordCycle', next)).toBe('unverified');
  });
});

it('a config that was stored under another masking key is not replaced by a worker’s own', async () => {
  await withWorkers(await smallMigration(), async ({ worker }) => {
    await worker().run('planTables', PLAN);
    const stranger = worker(undefined, { cache: new EncryptedCache(undefined, 'another key') });
    await expect(stranger.run('compareTables', { ref, batch: 0 })).rejects.toThrow('another masking key');
  });
});

it('a migration that is opened again forgets the config of a cycle that was never planned', async () => {
  await withWorkers(await smallMigration(), async ({ worker }) => {
    await worker().run('startCycle', { ref });
    const later = worker(closedAtNoon);
    expect(await later.run('openMigration', { name: 'sales' })).toMatchObject({ lastCycle: 0 });
    expect(await later.run('startCycle', { ref })).toMatchObject({ status: 'waiting' });
  });
});

it('the activities of older histories answer in their old shapes', async () => {
  await withWorkers(await smallMigration(), async ({ worker }) => {
    const { run } = worker();
    const nothing = { tables: 0, batches: 0 };
    expect(await worker(closedAtNoon).run('planCycle', ref, true)).toMatchObject({ ...nothing, waitMs: 3_600_000 });
    expect(await run('openMigration', 'sales')).toEqual({ id: 1, phase: 'validating', lastCycle: 0 });
    expect(await run('planCycle', ref, true)).toMatchObject({ tables: 1, batches: 1 });
    expect(await run('compareBatch', ref, 0)).toEqual({});
    expect(await run('recordCycle', ref)).toBe('equal');
    expect((await run('review', 1)).summary).toContain('ready for approval');
    expect([await run('changePhase', 1, 'aborted'), await run('readPhase', 1)]).toEqual(['aborted', 'aborted']);
    expect(await run('planCycle', { migration: 1, cycle: 2 }, true)).toEqual(nothing);
  });
});

it('the gate’s summary for Temporal quotes no filter', async () => {
  await withWorkers(await smallMigration(), async ({ worker, finish }) => {
    await worker().run('planTables', PLAN);
    await finish(worker());
    const filtered = worker((text) => text.replace('target: lake.*', "target: lake.*\n    where: v <> 'Zqxvalue'"));
    expect((await filtered.run('review', { migration: 1 })).summary).toMatch(
      /Blocked by: the config \(see `status`\)\.$/,
    );
  });
});

it.skipIf(!services.postgres)('a worker signs in with its own password, and none is stored', async () => {
  const mart = await serverWith('postgres', 'create table t as select 1 as id');
  const project = new Project().configure({
    connections: { mart: mart.connection },
    compare: [{ source: 'mart.t', target: 'lake.t', where: "'Zqxvalue' <> ''" }],
  });
  await project.parquet('t.parquet', 'select 1 as id');
  await withWorkers(project, async ({ worker, finish, resources }) => {
    await worker((text) => text.replace(mart.password, 'Zqxwrong')).run('startCycle', { ref });
    const sealed = await resources.store.cycleConfigs.get(ref);
    expect(sealed.toString('latin1')).not.toContain('Zqx');
    expect(JSON.stringify(resources.cache.unseal(sealed)).match(/Zqx[a-z]+/g)).toEqual(['Zqxvalue', 'Zqxvalue']);
    await worker().run('planTables', PLAN);
    expect((await finish(worker())).verdict).toBe('equal');
  });
});
