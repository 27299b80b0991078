import { chmodSync, mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach, expect, it, onTestFinished } from 'vitest';
import { makeCertificate } from '../../services/servers.ts';
import { createMart, services } from '../../support/marts.ts';
import { messagesOf, Project } from '../../support/project.ts';
import { until } from '../../support/waiting.ts';

/** Within a `describe`, the server that `start` gives takes the place of the usual one. */
export function inPlaceOf(engine, start) {
  const usual = services[engine];
  beforeAll(async () => {
    const folder = mkdtempSync(join(services.folder, 'server-'));
    chmodSync(folder, 0o755);
    const tls = makeCertificate(folder);
    services[engine] = { certificate: tls.cert, ...(await start({ folder, tls, usual })) };
  }, 600_000);
  afterAll(async () => {
    if (services[engine] !== usual) await services[engine].stop();
    services[engine] = usual;
  });
}

/** Skips the tests whose names begin so, for what the server lacks. */
export function withoutTests(beginnings) {
  beforeEach(({ task, skip }) => skip(beginnings.some((beginning) => task.name.startsWith(beginning))));
}

export async function martWith(engine, sql) {
  const mart = await createMart(engine);
  onTestFinished(() => mart.end());
  await mart.run(sql);
  return mart;
}

/** A scan that would take ten minutes, once it is running. */
async function slowScan(engine, options = {}) {
  const mart = await martWith(engine, 'create table t (id int primary key, pause int); insert into t values (1, 600)');
  const project = new Project();
  await project.parquet('t.parquet', 'select 1 as id, 0 as pause');
  const isPostgres = engine === 'postgres';
  const where = { source: isPostgres ? 'pg_sleep(pause) is not null' : 'sleep(pause) = 0' };
  const sleepers = isPostgres
    ? `select 1 from pg_stat_activity where usename = '${mart.user}' and state = 'active' and query like '%pg_sleep%'
       and query_start < now() - interval '0.3 s'`
    : `select 1 from information_schema.processlist where user = '${mart.user}' and state = 'User sleep'`;
  const isScanning = async () => (await mart.run(sleepers)).length > 0;
  const comparing = project.compare(mart.connection, { checks: ['rows'], where }, options);
  await until(isScanning);
  return { mart, comparing, isScanning };
}

export function stopsScanning(engine) {
  it("gives way to the mart's TRUNCATE, and is tried again", { timeout: 60_000 }, async () => {
    const { mart, comparing } = await slowScan(engine);
    const reload = 'truncate t; insert into t values (1, 0)';
    await mart.run(engine === 'postgres' ? reload : `lock tables t write; ${reload}; unlock tables`);
    const table = await comparing;
    expect(table, messagesOf(table)).toMatchObject({ verdict: 'equal', rows: { source: 1 } });
  });

  it('stops its statement when it is cancelled', { timeout: 60_000 }, async () => {
    const stop = new AbortController();
    const { comparing, isScanning } = await slowScan(engine, { signal: stop.signal });
    stop.abort(new Error('Stopped.'));
    await expect(comparing).rejects.toThrow('Stopped.');
    await until(async () => !(await isScanning()));
  });
}
