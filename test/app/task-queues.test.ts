import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { MockActivityEnvironment } from '@temporalio/testing';
import { DefaultLogger, NativeConnection, Worker } from '@temporalio/worker';
import { describe, expect, it, onTestFinished } from 'vitest';
import { createActivities } from '../../activities/activities.ts';
import { Home } from '../../app/home.ts';
import { withResources } from '../../app/resources.ts';
import { localTemporal } from '../../app/server/temporal-target.ts';
import { startWorker } from '../../app/server/worker.ts';
import { ConfigFiles } from '../../config/files.ts';
import { ROOT, temporalClient } from '../support/cli.ts';
import { outsideTemporal } from '../support/cluster.ts';
import { services } from '../support/marts.ts';
import { messagesOf, Project } from '../support/project.ts';
import { until } from '../support/waiting.ts';
import '../support/quiet-temporal.ts';

const ref = { migration: 1, cycle: 1 };
const TABLES = ['a', 'b', 'c', 'd', 'e', 'f'];

/** The real workflows, but for the two timeouts that no test can wait out. */
function impatientBundle(project, timeouts) {
  let code = readFileSync(join(ROOT, 'dist/workflows/bundle.js'), 'utf8');
  for (const [name, timeout] of Object.entries(timeouts)) {
    const declaration = new RegExp(`const ${name} = '[^']+'`);
    expect(code).toMatch(declaration);
    code = code.replace(declaration, `const ${name} = '${timeout}'`);
  }
  return project.write('bundle.js', code);
}

/** Runs the test on a planned cycle, each of whose tables is a batch for the queue `near`, which has no worker yet. */
async function withRoutedCycle(timeouts, test) {
  const project = new Project();
  const mart = await project.duckMart(TABLES.map((name) => `create table ${name} as select 1 as id`).join(';'));
  for (const name of TABLES) await project.parquet(`${name}.parquet`, 'select 1 as id');
  project.configure({
    connections: { mart: { ...mart, task_queue: 'near' } },
    compare: [{ source: 'mart.*', target: 'lake.*' }],
  });
  const { address } = await outsideTemporal();
  const client = await temporalClient(address);
  const files = new ConfigFiles(project.configFile);
  const bundle = impatientBundle(project, timeouts);
  const withWorker = (queues, work) =>
    withResources(
      new Home(project.configFile),
      async (resources) => {
        const worker = await startWorker(localTemporal(address), files, resources, { bundle });
        await work(resources).finally(worker.stop);
      },
      queues,
    );
  await withResources(new Home(project.configFile), async (resources) => {
    await resources.store.decisions.open('sales', Date.now());
    const activities = createActivities(files, resources);
    await new MockActivityEnvironment(undefined, { logger: new DefaultLogger('ERROR') }).run(async () => {
      await activities.harvestRemotely({ ref, taskQueue: 'near' });
      await activities.planTables({ ref, full: true, waitedMs: 0 });
    });
  });
  await withWorker([], async ({ store }) => {
    const cycle = await client.workflow.start('cycle', { taskQueue: 'lakeproof', workflowId: 'c', args: [ref, true] });
    await test({ address, client, cycle, store, withWorker });
  });
}

describe.skipIf(!services.temporal)('the batches of a task queue', () => {
  it('are unverified, with the cause, once its workers have gone', () =>
    withRoutedCycle({ QUEUE_TIMEOUT: '1 second', PING_TIMEOUT: '1 second' }, async ({ cycle, store }) => {
      expect(await cycle.result()).toBe('unverified');
      const { tables } = await store.cycles.report(ref);
      expect(tables.map(messagesOf)).toEqual(TABLES.map(() => expect.stringContaining('worker --task-queue near')));
      // Only those that were begun together have waited.
      const { events } = await cycle.fetchHistory();
      expect(events.filter((event) => event.childWorkflowExecutionStartedEventAttributes)).toHaveLength(4);
    }));

  it('wait for workers that are only busy', () =>
    withRoutedCycle({ QUEUE_TIMEOUT: '1 second' }, async ({ address, client, cycle, withWorker }) => {
      // To Temporal, a worker without room is one that polls only for pings.
      const connection = await NativeConnection.connect({ address });
      onTestFinished(() => connection.close());
      const busy = await Worker.create({ connection, taskQueue: 'near/ping', activities: { ping: async () => {} } });
      const timeouts = async () => {
        const history = await client.workflow
          .getHandle('c/tables/1')
          .fetchHistory()
          .catch(() => undefined);
        return history?.events.filter((event) => event.activityTaskTimedOutEventAttributes).length;
      };
      await busy.runUntil(until(async () => (await timeouts()) >= 2));
      // A ping is waiting by now, and a real worker must answer it.
      await until(async () => {
        const { raw } = await client.workflow.getHandle('c/tables/1').describe();
        return raw.pendingActivities[0]?.activityType.name === 'ping';
      });
      await withWorker(['near'], async () => expect(await cycle.result()).toBe('equal'));
    }));
});
