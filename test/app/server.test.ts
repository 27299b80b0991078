import { chmodSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { apiOf, recorded, runCycle, SALES } from '../support/api.ts';
import { lakeproof, launch, serve, statusOf, temporalClient } from '../support/cli.ts';
import { createMart, services } from '../support/marts.ts';
import { Project } from '../support/project.ts';
import { smallMigration } from '../support/small-migration.ts';
import { until } from '../support/waiting.ts';

const statusesOf = async (project, ...commands) => {
  const statuses = [];
  for (const command of commands) statuses.push((await lakeproof(project, command)).status);
  return statuses;
};
const afterCycles = (project, cycles) => until(async () => (await statusOf(project)).cycles >= cycles);

describe.skipIf(!services.temporal)('the server', () => {
  it('needs its token, owns its home alone, and stops cleanly', async () => {
    const project = await smallMigration();
    expect((await lakeproof(project, 'status sales')).stderr).toContain('lakeproof serve');
    const server = await serve(project);
    const tokenFile = join(project.folder, '.lakeproof/token');
    expect(statSync(tokenFile).mode & 0o777).toBe(0o600);
    expect([server.url, server.temporalUi]).toEqual(
      Array(2).fill(expect.stringMatching(/^http:\/\/127\.0\.0\.1:\d+$/)),
    );
    expect((await fetch(`${server.url}/healthz`)).status).toBe(200);
    for (const headers of [{}, { authorization: 'Bearer wrong' }]) {
      for (const path of ['api/migrations/sales/start', 'api/other', '%61pi/migrations/sales/start']) {
        expect((await fetch(`${server.url}/${path}`, { method: 'POST', headers })).status, path).toBe(401);
      }
    }
    const elsewhere = { env: { LAKEPROOF_URL: server.url, LAKEPROOF_TOKEN: readFileSync(tokenFile, 'utf8').trim() } };
    expect((await lakeproof(new Project(), 'start sales --json', elsewhere)).json.phase).toBe('validating');
    expect(await lakeproof(project, 'serve')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('running already'),
    });
    expect(await lakeproof(project, 'status sale')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('Did you mean `sales`'),
    });

    server.child.kill('SIGTERM');
    expect(await server.closed).toEqual([0, null]);
    await expect(fetch(server.temporalUi)).rejects.toThrow();
  });

  it('starts Temporal again if it loses a port, and names the cause if it cannot', async () => {
    const project = await smallMigration();
    const failing = (times) => {
      const script = `#!/bin/sh
        echo >> tries; test $(wc -l < tries) -gt ${times} && exec ${services.temporal.program} "$@"
        echo 'bind: address already in use'; echo 'panic: main.go:18'; exit 2`;
      chmodSync(project.write('bin/temporal', script), 0o755);
      return { env: { PATH: `${join(project.folder, 'bin')}:${process.env.PATH}` } };
    };
    expect(await lakeproof(project, 'serve', failing(3))).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('Temporal did not start: bind: address already in use'),
    });
    expect((await fetch(`${(await serve(project, failing(4))).url}/healthz`)).status).toBe(200);
  });

  it('pauses, resumes, aborts and starts afresh', async () => {
    const project = await smallMigration();
    await serve(project);
    expect(await statusesOf(project, 'run sales', 'start sales', 'start sales', 'run sales --wait')).toEqual([
      2, 0, 1, 0,
    ]);
    expect((await lakeproof(project, 'pause sales --json')).json).toMatchObject({ phase: 'paused', cycles: 2 });
    expect(await statusesOf(project, 'run sales', 'resume sales', 'run sales --wait', 'report sales')).toEqual([
      1, 0, 0, 0,
    ]);
    expect((await lakeproof(project, 'abort sales --json')).json).toMatchObject({
      phase: 'aborted',
      cycles: 3,
      gate: { ready: false },
    });
    expect(
      await statusesOf(project, 'run sales', 'approve sales --reason late', 'start sales', 'run sales --wait'),
    ).toEqual([1, 1, 0, 0]);
    expect((await lakeproof(project, 'status sales --json')).json).toMatchObject({ phase: 'validating', cycles: 2 });
    expect(await statusesOf(project, 'approve sales --reason ok', 'start sales', 'run sales')).toEqual([0, 1, 1]);
  });

  it('a cycle over some tables also compares those that have come, gone or changed shape', async () => {
    const project = await smallMigration();
    for (const table of ['gone', 'widened', 'unloaded', 'untouched']) {
      await project.duckMart(`create table ${table} as select 1 as id`);
      await project.parquet(`${table}.parquet`, 'select 1 as id');
    }
    const api = apiOf(project, await serve(project));
    await api(`${SALES}/start`, {});
    expect((await recorded(api, 1)).verdict).toBe('equal');
    await project.duckMart('drop table gone; alter table widened add v int; create table come as select 1 as id');
    rmSync(join(project.lake, 'unloaded.parquet'));
    const { tables } = await runCycle(api, { only: ['t'] });
    expect(Object.fromEntries(tables.map(({ id, verdict }) => [id.split('.').at(-1), verdict]))).toEqual({
      t: 'equal',
      come: 'different',
      widened: 'different',
      gone: 'unverified',
      unloaded: 'unverified',
    });
    expect(await statusOf(project)).toMatchObject({ verdict: 'unverified', gate: { ready: false } });
  });

  it('runs on its schedule, but not while paused', async () => {
    const project = await smallMigration({ schedule: { cron: '* * * * * *' } });
    await serve(project);
    await lakeproof(project, 'start sales');
    await afterCycles(project, 3);
    await lakeproof(project, 'pause sales');
    const paused = await until(async () => {
      const status = await statusOf(project);
      return status.queued?.length === 0 && !status.running && !status.nextCycleAt && status;
    });
    await new Promise((resolve) => setTimeout(resolve, 2500));
    expect((await statusOf(project)).cycles).toBe(paused.cycles);
  });

  it('closes the gate on a changed or broken config, and on a depth that nobody accepted', async () => {
    const project = await smallMigration();
    await serve(project);
    await lakeproof(project, 'start sales');
    await afterCycles(project, 1);
    expect((await statusOf(project)).gate.ready).toBe(true);

    project.write('lakeproof.yaml', 'name: [');
    expect((await statusOf(project)).gate.blockers[0]).toContain('the config does not load');
    expect(await statusesOf(project, 'approve sales --reason x', 'run sales --wait')).toEqual([2, 2]);
    project.configure({ ...project.config, compare: [{ source: 'mart.*', target: 'lake.*', checks: ['statistics'] }] });
    expect(await statusesOf(project, 'approve sales --reason x', 'run sales --wait')).toEqual([1, 0]);
    expect((await statusOf(project)).gate.blockers[0]).toContain('only consistent');
    expect(
      await statusesOf(project, 'accept sales --reason enough', 'run sales --wait', 'approve sales --reason x'),
    ).toEqual([0, 0, 0]);
  });

  it('takes no approval from a message to Temporal', async () => {
    const project = await smallMigration();
    const server = await serve(project);
    await lakeproof(project, 'start sales');
    await afterCycles(project, 1);
    const handle = (await temporalClient(server.temporal)).workflow.getHandle('migration/sales');
    expect(await handle.executeUpdate('approve')).toBe('validating');
    expect((await statusOf(project)).phase).toBe('validating');
    await lakeproof(project, 'approve sales --reason signed');
    expect(await handle.result()).toBe('approved');
  });

  it('works with an outside Temporal and one more worker', async () => {
    const outside = await serve(await smallMigration({ name: 'other' }));
    outside.child.kill('SIGKILL');
    const project = await smallMigration();
    const env = { TEMPORAL_ADDRESS: outside.temporal };
    expect((await serve(project, { env })).temporalUi).toBeUndefined();
    const worker = launch(project, ['worker'], { env });
    onTestFinished(() => worker.child.kill('SIGKILL'));
    await until(() => worker.output.stderr.includes('The worker is ready'));
    expect(await statusesOf(project, 'start sales', 'run sales --wait')).toEqual([0, 0]);
  });
});

describe.skipIf(!services.temporal || !services.postgres)('a cycle that is cut short', () => {
  async function slowMigration() {
    const mart = await createMart('postgres');
    onTestFinished(() => mart.end());
    await mart.run('create table quick (id int); create table slow (pause int); insert into slow values (600)');
    const project = new Project();
    await project.parquet('quick.parquet', 'select 1 as id where false');
    await project.parquet('slow.parquet', 'select 0 as pause');
    const compare = [
      { source: 'mart.*', target: 'lake.*' },
      { source: 'mart.slow', where: { source: 'pg_sleep(pause) is not null' } },
    ];
    project.configure({ connections: { mart: mart.connection }, compare });
    const isScanning = async () =>
      (await mart.run(`select from pg_stat_activity where usename = '${mart.user}' and wait_event = 'PgSleep'`))
        .length > 0;
    const server = await serve(project);
    await lakeproof(project, 'start sales');
    await until(async () => (await isScanning()) && (await statusOf(project)).running?.done === 1);
    return { mart, project, server, isScanning };
  }

  it.each(['everything', 'the server alone'])(
    'by kill -9 of %s is finished after a restart, and counted once',
    async (victim) => {
      const { mart, project, server } = await slowMigration();
      expect((await lakeproof(project, 'run sales --json')).json.cycle).toBe(2);
      if (victim === 'everything') await server.killAll();
      else server.child.kill('SIGKILL');
      await mart.run('update slow set pause = 0; insert into quick values (1)');
      await serve(project);
      await afterCycles(project, 2);
      // The table that was finished before the kill is not compared again, so only the second cycle sees its new row.
      const verdicts = async (cycle) =>
        (await lakeproof(project, `report sales --cycle ${cycle} --json`)).json.tables.map(({ verdict }) => verdict);
      expect([await verdicts(1), await verdicts(2)]).toEqual([
        ['equal', 'equal'],
        ['different', 'equal'],
      ]);
      expect(await statusOf(project)).toMatchObject({ phase: 'validating', cycles: 2, queued: [] });
    },
  );

  it('by abort stops its SQL on the mart', async () => {
    const { project, isScanning } = await slowMigration();
    expect((await lakeproof(project, 'abort sales --json')).json).toMatchObject({ phase: 'aborted', cycles: 0 });
    await until(async () => !(await isScanning()));
  });
});

describe.skipIf(!services.temporal)('over many cycles', () => {
  it('forces a full cycle as often as full_every says', async () => {
    const compare = [{ source: 'mart.t', target: 'lake.t', watermark: 'id' }];
    const project = await smallMigration({ compare, schedule: { full_every: 3 } });
    await serve(project);
    await lakeproof(project, 'start sales');
    const verdicts = [];
    for (const flag of ['', '', '', ' --full', ''])
      verdicts.push((await lakeproof(project, `run sales --wait --json${flag}`)).json.verdict);
    expect(verdicts).toEqual(['consistent', 'consistent', 'equal', 'equal', 'consistent']);
  });

  it("waits for a connection's hours, in which check refuses to read", async () => {
    const project = await smallMigration();
    const hour = new Date().getUTCHours();
    const mart = { ...project.config.connections.mart, hours: `${(hour + 3) % 24}:00-${(hour + 4) % 24}:00` };
    project.configure({ ...project.config, connections: { mart } });
    expect(await lakeproof(project, 'check')).toMatchObject({
      status: 2,
      stdout: expect.stringContaining('outside the connection'),
    });
    const client = await temporalClient((await serve(project)).temporal);
    await lakeproof(project, 'start sales');
    const timer = await until(async () => {
      const history = await client.workflow
        .getHandle('migration/sales/cycle/1')
        .fetchHistory()
        .catch(() => undefined);
      return history?.events.find((event) => event.timerStartedEventAttributes)?.timerStartedEventAttributes;
    });
    expect(Number(timer.startToFireTimeout.seconds)).toBeGreaterThan(1.9 * 3600);
    expect((await statusOf(project)).cycles).toBe(0);
  });
});
