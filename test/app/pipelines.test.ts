import { execFile } from 'node:child_process';
import { chmodSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { runUpdate, workflowIdOf } from '../../workflows/messages.ts';
import { apiOf, recorded, SALES } from '../support/api.ts';
import { BIN, lakeproof, ROOT, serve, statusOf, temporalClient } from '../support/cli.ts';
import { services } from '../support/marts.ts';
import { Project } from '../support/project.ts';
import { smallMigration } from '../support/small-migration.ts';
import { until } from '../support/waiting.ts';

const PAGE = readFileSync(join(ROOT, 'docs/pipelines.md'), 'utf8');
const blocks = (language) =>
  [...PAGE.matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 'gs'))].map(([, code]) => code);
const daysAgo = (days) => new Date(Date.now() - days * 86_400_000).toISOString().slice(0, 10);

function run(program, words, options) {
  return new Promise((done) =>
    execFile(program, words, options, (error, stdout, stderr) => done({ status: error?.code ?? 0, stdout, stderr })),
  );
}

/** The config of the docs. The lake lacks the order of `lateDay`. */
async function orders(lateDay) {
  const project = new Project();
  const rows = `from (values (1, date '2024-01-01'), (2, date '${lateDay}')) x(id, booked_on)`;
  const mart = await project.duckMart(`create table orders as ${rows}`);
  await project.parquet('orders.parquet', `${rows} where id = 1`);
  return project.configure({ connections: { mart }, ...parse(blocks('yaml')[0]) });
}

describe.skipIf(!services.temporal)('with the schedule off', () => {
  it('the commands of the docs start the cycles, from a folder without a config', async () => {
    const project = await orders(daysAgo(1));
    const server = await serve(project);
    const api = apiOf(project, server);
    const elsewhere = new Project();
    chmodSync(elsewhere.write('dbt', '#!/bin/sh\n'), 0o755);
    symlinkSync(BIN, join(elsewhere.folder, 'lakeproof'));
    const env = {
      PATH: [elsewhere.folder, process.env.PATH].join(delimiter),
      LAKEPROOF_URL: server.url,
      LAKEPROOF_TOKEN: readFileSync(join(project.folder, '.lakeproof/token'), 'utf8').trim(),
    };
    const shell = (script, more?) => run('sh', ['-c', script], { cwd: elsewhere.folder, env: { ...env, ...more } });
    const [start, afterDbt] = blocks('sh');
    const airflow = (day) => shell(/bash_command="(.*)"/.exec(blocks('python')[0])[1].replace('{{ ds }}', day));

    expect((await shell(start)).status).toBe(0);
    expect((await shell(afterDbt, { BUSINESS_DATE: daysAgo(2) })).status).toBe(0);
    const status = await statusOf(project);
    expect(status).toMatchObject({ cycles: 1, latestCycle: 1, asOf: daysAgo(2), queued: [], gaps: [] });
    expect([status.nextCycleAt, status.tables[0].cleanDays]).toEqual([undefined, 1]);
    expect(await airflow(daysAgo(1))).toMatchObject({ status: 1, stdout: expect.stringContaining('different') });
    expect(await airflow(daysAgo(-2))).toMatchObject({ status: 2, stderr: expect.stringContaining('in the future') });
    expect((await api(`${SALES}/run`, { asOf: '2024-02-30' })).status).toBe(400);

    const workflow = (await temporalClient(server.temporal)).workflow.getHandle(workflowIdOf('sales'));
    for (const asOf of [daysAgo(-2), "2024-01-01' or '1"]) {
      const report = await recorded(api, await workflow.executeUpdate(runUpdate, { args: [{ asOf }] }));
      expect(report).toMatchObject({ verdict: 'unverified', tables: [] });
    }
  });

  it('it can be switched on, and off again, while the migration runs', async () => {
    const project = await smallMigration({ schedule: false });
    const reschedule = (schedule) => project.configure({ ...project.config, schedule });
    await serve(project);
    await lakeproof(project, 'start sales');
    reschedule({ cron: '*/2 * * * * *' });
    await until(async () => (await statusOf(project)).cycles > 0);
    reschedule({ cron: false });
    const isIdle = ({ queued, running }) => queued?.length === 0 && !running;
    await until(async () => isIdle(await statusOf(project)));
    const { cycles } = await statusOf(project);
    await setTimeout(3000);
    const status = await statusOf(project);
    expect([status.cycles, isIdle(status), status.nextCycleAt]).toEqual([cycles, true, undefined]);
    expect(status.tables[0].cleanCycles).toBe(cycles);
  });
});

it('a typed program in another project gets the report of `check --json`, and ends by itself', async () => {
  const project = await orders('2024-06-01');
  mkdirSync(join(project.folder, 'node_modules'));
  symlinkSync(ROOT, join(project.folder, 'node_modules/lakeproof'));
  symlinkSync(join(ROOT, 'node_modules/@types'), join(project.folder, 'node_modules/@types'));
  project.write('docs.mts', blocks('ts')[0]);
  project.write(
    'more.mts',
    `import assert from 'node:assert';
    import { ConfigError, check, loadConfig, UsageError, type Verdict } from 'lakeproof';
    import { loadConfig as released } from 'lakeproof/dist/config/load.js';
    const report = await check('lakeproof.yaml', { asOf: '2024-07-01', full: true });
    const verdict: Verdict = report.verdict;
    assert.equal(verdict, 'different');
    // @ts-expect-error
    await assert.rejects(check('lakeproof.yaml', { only: 'orders' }), UsageError);
    await assert.rejects(check('lakeproof.yaml', { asOf: "' or '" }), UsageError);
    await assert.rejects(check('lakeproof.yaml', { only: ['odres'] }), UsageError);
    for (const options of [null, 'full', ['orders'], { only: [1] }, { asOf: ['2024-07-01'] }, { signal: {} }])
      await assert.rejects(check('lakeproof.yaml', options as never), UsageError);
    assert.throws(() => loadConfig(null as never), UsageError);
    await assert.rejects(check('absent.yaml'), ConfigError);
    const stop = new AbortController();
    const stopped = check('lakeproof.yaml', { asOf: '2024-07-01', signal: stop.signal });
    stop.abort(new Error('Enough.'));
    await assert.rejects(stopped, /Enough/);
    assert.deepEqual(Object.keys(loadConfig('lakeproof.yaml')), ['name', 'files']);
    assert.equal(released('lakeproof.yaml').entries.length, 1);
    assert.equal(process.listenerCount('SIGINT') + process.listenerCount('SIGTERM'), 0);
    console.log(JSON.stringify(report));`,
  );
  const options = { cwd: project.folder, env: { PATH: process.env.PATH } };
  const flags = '--strict --module nodenext --target es2023 --types node --skipLibCheck docs.mts more.mts';
  expect(await run(join(ROOT, 'node_modules/.bin/tsc'), flags.split(' '), options)).toMatchObject({ stdout: '' });
  expect(await run('node', ['docs.mjs'], options)).toEqual({
    status: 0,
    stdout: 'mart.main.orders equal\n',
    stderr: '',
  });

  const more = await run('node', ['more.mjs'], options);
  expect(more.stderr).toBe('');
  const command = await lakeproof(project, 'check --as-of 2024-07-01 --full --json');
  const timeless = (text) => JSON.parse(text, (key, value) => (/Ms$|^pin$/.test(key) ? undefined : value));
  expect(timeless(more.stdout)).toEqual(timeless(command.stdout));
});
