import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import getPort from 'get-port';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { lakeproof, launch } from '../../support/cli.ts';
import { createMart, services } from '../../support/marts.ts';
import { messagesOf, Project } from '../../support/project.ts';
import { until } from '../../support/waiting.ts';
import { throughJdbc } from './connections.ts';
import { jarsNamed } from './jars.ts';

const childrenOf = (pid) => readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean);
const isAlive = (pid) => existsSync(`/proc/${pid}/fd/0`);

describe.skipIf(!services.postgres)('a JDBC connection', () => {
  let mart: Awaited<ReturnType<typeof createMart>>;
  let project: Project;

  beforeAll(async () => {
    mart = await createMart('postgres');
    await mart.run(`create table t as select 1 as id, 'ann@example.com' as email;
      create view slow as select * from t where pg_sleep(600) is not null`);
    project = new Project();
    await project.parquet('t.parquet', "select 1 as id, 'ann@example.com' as email");
  });
  afterAll(() => mart.end());

  const failure = async (more, entry = {}) => {
    const report = await project.check({
      connections: { mart: throughJdbc(mart, more) },
      compare: [{ source: 'mart.t', target: 'lake.t', ...entry }],
    });
    expect(report.verdict).toBe('unverified');
    return JSON.stringify(report);
  };

  const sleepers = async () =>
    (await mart.run("select 1 from pg_stat_activity where datname = current_database() and wait_event = 'PgSleep'"))
      .length;

  /** Runs the command until its statement is running in the server. */
  async function stuck() {
    project.configure({
      connections: { mart: throughJdbc(mart) },
      compare: [{ source: 'mart.slow', target: 'lake.t' }],
    });
    const command = launch(project, ['check']);
    await until(sleepers);
    return { ...command, java: childrenOf(command.child.pid)[0] };
  }

  it('names a driver that is missing, or is for another database', async () => {
    mkdirSync(join(project.folder, 'empty'));
    expect(await failure({ driver: 'nothing.jar' })).toContain('nothing.jar does not exist');
    expect(await failure({ driver: 'empty' })).toContain('holds no jar');
    expect(await failure({ driver: await jarsNamed('h2') })).toContain('accepts this jdbc:postgresql: URL');
    expect(await failure({ driver_class: 'org.example.Driver' })).toMatch(/lacks a class.*org.example.Driver/);
  });

  it('reports a refused connection and a wrong password, without the password', async () => {
    const url = `jdbc:postgresql://127.0.0.1:${await getPort({ host: '127.0.0.1' })}/db?password=in-the-url`;
    project.configure({
      connections: { mart: throughJdbc(mart, { url }) },
      compare: [{ source: 'mart.t', target: 'lake.t' }],
    });
    const refused = await lakeproof(project, 'check');
    expect(refused.stdout + refused.stderr).toContain('the connection was refused');
    expect(refused.stdout + refused.stderr).not.toContain('in-the-url');
    const wrong = await failure({ password: 'not-the-password' });
    expect(wrong).toContain('password authentication failed');
    expect(wrong).not.toContain('not-the-password');
  });

  it('shows the error of a miswritten filter, and withholds one that quotes a value', async () => {
    expect(await failure({}, { where: { source: 'no_such_column = 1' } })).toContain(
      'no_such_column\\" does not exist',
    );
    const quoting = await failure({}, { where: { source: 'email::int = 1' } });
    expect(quoting).toContain('SQLSTATE 22P02');
    expect(quoting).not.toContain('ann@example.com');
  });

  it('cannot write', async () => {
    await mart.run(`create table log (n int); grant insert on log to ${mart.user};
      create function logged() returns boolean language sql as 'insert into log values (1) returning true'`);
    await failure({}, { where: { source: 'logged()' } });
    await failure({ profile: 'standard' }, { where: { source: 'logged()' } });
    expect(await mart.run('select * from log')).toEqual([]);
  });

  it('cancels a statement that outlasts its time', async () => {
    expect(await failure({ statement_timeout: '5s' }, { source: 'mart.slow' })).toContain('statement_timeout');
    await until(async () => (await sleepers()) === 0);
  });

  it.each(['SIGINT', 'SIGKILL'])(
    'leaves no statement and no Java after %s, and has no credential in its arguments',
    async (signal) => {
      const { child, closed, java } = await stuck();
      const words = readFileSync(`/proc/${java}/cmdline`, 'utf8');
      expect(words).toContain('Bridge.java');
      expect(words).not.toMatch(new RegExp(`${mart.password}|${mart.user}|jdbc:`));
      child.kill(signal);
      await closed;
      await until(async () => (await sleepers()) === 0 && !isAlive(java));
    },
  );

  it('starts Java again after a crash, and names a crash that keeps coming', async () => {
    const { child, closed, output } = await stuck();
    const killed = new Set();
    const timer = setInterval(async () => {
      const [java] = child.exitCode === null ? childrenOf(child.pid) : [];
      if (!java || killed.has(java) || (await sleepers()) <= killed.size || killed.has(java)) return;
      killed.add(java);
      process.kill(Number(java), 'SIGKILL');
    }, 200);
    await closed.finally(() => clearInterval(timer));
    await mart.run(
      "select pg_terminate_backend(pid) from pg_stat_activity where datname = current_database() and wait_event = 'PgSleep'",
    );
    expect(output.stdout).toContain(
      'Java, which runs the JDBC driver, ended with the signal SIGKILL. It was tried 5 times.',
    );
  });

  it('says what to do where there is no JDK, and nothing to install one with', async () => {
    project.configure({ connections: { mart: throughJdbc(mart) }, compare: [{ source: 'mart.t', target: 'lake.t' }] });
    const env = { PATH: project.lake, JAVA_HOME: '', LAKEPROOF_CACHE: join(project.folder, 'cache') };
    const { stdout, stderr } = await lakeproof(project, 'check', { env });
    expect(stdout + stderr).toContain('needs a JDK of version 17 or later');
  });

  it('never compares a table with itself through the native connection', async () => {
    const connections = { one: mart.connection, other: throughJdbc(mart) };
    const { tables } = await project.check({ connections, compare: [{ source: 'one.t', target: 'other.public.t' }] });
    expect(messagesOf(tables[0])).toContain('compares this table with itself');
  });

  it('never compares a table with itself, however its URL is spelt', async () => {
    for (const profile of ['postgres', 'standard']) {
      const one = throughJdbc(mart, { profile });
      const other = { ...one, url: `${one.url.replace('127.0.0.1', 'localhost')}?ApplicationName=other` };
      const { tables } = await project.check({
        connections: { one, other },
        compare: [{ source: 'one.t', target: 'other.public.t' }],
      });
      expect(messagesOf(tables[0])).toContain('compare a table with itself');
    }
  });
});
