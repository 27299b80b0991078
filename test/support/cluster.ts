import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { Connection } from '@temporalio/client';
import getPort from 'get-port';
import { onTestFinished } from 'vitest';
import { launch } from './cli.ts';
import { services } from './marts.ts';
import { Project } from './project.ts';
import { until } from './waiting.ts';

/** A Temporal of the test's own, which can be killed and started again on the same database. */
export async function outsideTemporal() {
  const address = `127.0.0.1:${await getPort({ host: '127.0.0.1' })}`;
  const settings = ['frontend.enableServerVersionCheck=false', 'history.workflowIdReuseMinimalInterval="0s"'];
  const words = [
    ...['server', 'start-dev', '--headless', '--ip', '127.0.0.1', '--port', address.split(':')[1]],
    ...['--db-filename', join(new Project().folder, 'temporal.db')],
    ...settings.flatMap((setting) => ['--dynamic-config-value', setting]),
  ];
  let running: ReturnType<typeof spawn>;
  const answers = async () => {
    const connection = Connection.lazy({ address, interceptors: [] });
    const asking = connection.withDeadline(Date.now() + 2000, () =>
      connection.workflowService.describeNamespace({ namespace: 'default' }),
    );
    return asking.catch(() => undefined).finally(() => connection.close());
  };
  const start = async () => {
    running = spawn(services.temporal.program, words, { stdio: 'ignore' });
    await until(answers, 'Temporal');
  };
  const kill = async () => running.kill('SIGKILL') && (await once(running, 'exit'));
  onTestFinished(kill);
  await start();
  return { address, start, kill };
}

export async function worker(project, env, words = []) {
  const started = launch(project, ['worker', ...words], { env });
  onTestFinished(() => started.child.kill('SIGKILL'));
  await until(() => started.output.stderr.includes('The worker is ready') || started.child.exitCode !== null);
  if (started.child.exitCode !== null) throw new Error(started.output.stderr);
  return started;
}

/** Tables that take `seconds` to scan, of which the first has lost a row in the lake. */
export async function slowTables(run, project, tables, seconds) {
  for (let at = 0; at < tables; at++) {
    await run(
      `create table t${at} (id int primary key, v int); insert into t${at} select i, i * ${at} from generate_series(1, 50) i`,
    );
    await project.parquet(
      `t${at}.parquet`,
      `select i::int as id, (i * ${at})::int as v from range(${at === 0 ? 2 : 1}, 51) r(i)`,
    );
  }
  return [
    {
      source: 'mart.*',
      target: 'lake.*',
      checks: ['rows'],
      where: { source: `(select pg_sleep(${seconds})) is not null` },
    },
  ];
}

/** What a cycle found, without when and how. */
export const essence = ({ verdict, tables }) => ({
  verdict,
  tables: tables.map(({ id, verdict: own, rows, findings, examples }) => ({
    id,
    verdict: own,
    rows,
    findings,
    examples,
  })),
});
