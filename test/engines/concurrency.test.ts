import { execFileSync } from 'node:child_process';
import { chmodSync, mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { POSTGRES_USER, postgresFolder, runPostgres } from '../services/servers.ts';
import { connectAsAdmin, createMart, SERVERS, services } from '../support/marts.ts';
import { messagesOf, Project } from '../support/project.ts';
import { until } from '../support/waiting.ts';

/** A table whose scan takes as long as its `pause` column says: ten minutes at first. */
async function slowTable(engine) {
  const mart = await createMart(engine);
  onTestFinished(() => mart.end());
  await mart.run('create table t (id int primary key, pause int); insert into t values (1, 600)');
  const project = new Project();
  await project.parquet('t.parquet', 'select 1 as id, 0 as pause');
  const entry = {
    checks: ['rows'],
    where: { source: engine === 'postgres' ? 'pg_sleep(pause) is not null' : 'sleep(pause) = 0' },
  };
  const sleepers =
    engine === 'postgres'
      ? `select 1 from pg_stat_activity where usename = '${mart.user}' and wait_event = 'PgSleep'`
      : `select 1 from information_schema.processlist where user = '${mart.user}' and state = 'User sleep'`;
  return { mart, project, entry, isScanning: async (server = mart) => (await server.run(sleepers)).length > 0 };
}

describe.each(SERVERS)('%s', (engine) => {
  const test = it.skipIf(!services[engine]);

  test("a scan gives way to the mart's TRUNCATE, and is tried again", async () => {
    const { mart, project, entry, isScanning } = await slowTable(engine);
    const comparing = project.compare(mart.connection, entry);
    await until(() => isScanning());
    const reload = 'truncate t; insert into t values (1, 0)';
    await mart.run(engine === 'postgres' ? reload : `lock tables t write; ${reload}; unlock tables`);
    expect(await comparing).toMatchObject({ verdict: 'equal', rows: { source: 1 } });
  });

  test('cancelling stops the statement on the mart', async () => {
    const { mart, project, entry, isScanning } = await slowTable(engine);
    const stop = new AbortController();
    const comparing = project.compare(mart.connection, entry, { signal: stop.signal });
    await until(() => isScanning());
    stop.abort(new Error('Stopped.'));
    await expect(comparing).rejects.toThrow('Stopped.');
    await until(async () => !(await isScanning()));
  });

  test('a lost connection is tried again', async () => {
    const { mart, project, entry, isScanning } = await slowTable(engine);
    const comparing = project.compare(mart.connection, entry);
    await until(() => isScanning());
    await mart.run('update t set pause = 0');
    if (engine === 'postgres')
      await mart.run(`select pg_terminate_backend(pid) from pg_stat_activity where usename = '${mart.user}'`);
    else
      for (const { id } of await mart.run(
        `select id as id from information_schema.processlist where user = '${mart.user}'`,
      ))
        await mart.run(`kill ${id}`);
    expect((await comparing).verdict).toBe('equal');
  });
});

describe.skipIf(!services.postgres)('PostgreSQL', () => {
  it.each([{}, { query: { source: 'select * from t' } }])(
    'a reload that is under way does not read as an empty table: %j',
    async (entry) => {
      const { mart, project } = await slowTable('postgres');
      const connections = { mart: mart.connection };
      const etl = await connectAsAdmin('postgres', mart.database);
      onTestFinished(() => etl.end());
      await etl.run('begin; truncate t; insert into t values (1, 0)');
      const comparing = project.compare(connections.mart, entry);
      await until(
        async () =>
          (await mart.run(`select 1 from pg_stat_activity where usename = '${mart.user}' and wait_event_type = 'Lock'`))
            .length,
      );
      await etl.run('commit');
      expect(await comparing).toMatchObject({ verdict: 'equal', rows: { source: 1 } });
    },
  );

  it('a scan that a standby cancels is tried again', async () => {
    const { mart, project, entry, isScanning } = await slowTable('postgres');
    const { bin, port } = services.postgres;
    const folder = mkdtempSync(join(services.folder, 'standby-'));
    chmodSync(folder, 0o755);
    const data = postgresFolder(join(folder, 'data'));
    const backup = ['-h', '127.0.0.1', '-p', String(port), '-U', 'postgres', '-D', data, '-R', '-N', '-c', 'fast'];
    execFileSync(join(bin, 'pg_basebackup'), backup, { ...POSTGRES_USER, cwd: data, env: { PGSSLMODE: 'disable' } });
    const standby = await runPostgres(bin, data, { max_standby_streaming_delay: 0, max_connections: 200 });
    const watcher = await connectAsAdmin('postgres', mart.database, standby.port);
    onTestFinished(() => watcher.end().finally(standby.stop));

    // With one connection nothing watches for writers, so it is the standby that ends the scan.
    const comparing = project.compare(
      { type: 'postgres', url: mart.url.replace(`:${port}/`, `:${standby.port}/`), max_connections: 1 },
      entry,
    );
    await until(() => isScanning(watcher));
    await mart.run('truncate t; insert into t values (1, 0)');
    const table = await comparing;
    expect(table.verdict, messagesOf(table)).toBe('equal');
  });

  it('lake files that change while they are read are read again', async () => {
    const { mart, project, entry, isScanning } = await slowTable('postgres');
    await mart.run('update t set pause = 2');
    await project.parquet('t.parquet', 'select 1 as id, 2 as pause');
    const comparing = project.compare(mart.connection, entry);
    await until(() => isScanning());
    await project.parquet('t.parquet', 'select 1 as id, 3 as pause');
    expect(await comparing).toMatchObject({ verdict: 'different', rows: { changed: 1 } });
  });
});
