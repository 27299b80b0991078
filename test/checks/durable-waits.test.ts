import { join } from 'node:path';
import { defaultPayloadConverter } from '@temporalio/client';
import { expect, it } from 'vitest';
import { openStore } from '../../store/store.ts';
import { historiesAsText, lakeproof, serve, temporalClient } from '../support/cli.ts';
import { serverWith } from '../support/live.ts';
import { services } from '../support/marts.ts';
import { Project } from '../support/project.ts';
import { until } from '../support/waiting.ts';

const TABLES = ['a', 'b', 'c', 'd', 'e'];
const CYCLE = 'migration/sales/cycle/1';

it.skipIf(!services.postgres || !services.temporal)(
  'waits outlast a restart, free their lanes, and put no key in a history',
  async () => {
    const sql = (day, rows) =>
      `create table loads as select date '${day}' as day; create table t (k text primary key); insert into t values ${rows}`;
    const mart = await serverWith('postgres', sql('2024-03-02', "('a'), ('Zqxkey')"));
    const lake = await serverWith('postgres', sql('2024-03-01', "('a')"));
    const ready = { query: 'select day from loads', every: '500ms' };
    const project = new Project().configure({
      connections: { mart: { ...mart.connection, ready }, lake: { ...lake.connection, ready } },
      compare: TABLES.map((name) => ({
        source: `mart.${name}`,
        target: 'lake.t',
        query: { source: 'select k from t' },
        key: 'k',
        lag: '5m',
      })),
    });
    let server = await serve(project);
    let client = await temporalClient(server.temporal);
    const events = (id) =>
      client.workflow
        .getHandle(id)
        .fetchHistory()
        .then(
          (history) => history.events,
          () => [],
        );
    const waits = async (id) => (await events(id)).filter((event) => event.timerStartedEventAttributes).length;
    await lakeproof(project, 'start sales');
    await until(async () => (await waits(CYCLE)) >= 2);
    await lake.run("update loads set day = '2024-03-02'");
    // There are four lanes, so the fifth table can only be waiting if the others have released theirs.
    for (const batch of [1, 2, 3, 4, 5]) await until(() => waits(`${CYCLE}/tables/${batch}`));

    server.child.kill('SIGTERM');
    await server.closed;
    await lake.run("insert into t values ('Zqxkey')");
    server = await serve(project);
    client = await temporalClient(server.temporal);
    expect(await client.workflow.getHandle(CYCLE).result()).toBe('equal');

    const store = await openStore(join(project.folder, '.lakeproof/lakeproof.db'));
    const report = await store.cycles.report({ migration: 1, cycle: 1 }).finally(() => store.close());
    expect([report.asOf, report.tables.map(({ lag }) => lag.arrived)]).toEqual(['2024-03-02', [1, 1, 1, 1, 1]]);
    // The time waited for `ready` comes from the workflow's own clock, which no worker can reset.
    const waited = (await events(CYCLE))
      .map((event) => event.activityTaskScheduledEventAttributes)
      .filter((activity) => activity?.activityType.name === 'planTables')
      .map(({ input }) => defaultPayloadConverter.fromPayload(input.payloads[0]).waitedMs);
    expect(waited.length).toBeGreaterThan(2);
    for (const [at, ms] of waited.entries()) expect(ms).toBeGreaterThanOrEqual(at * 500);
    expect(await historiesAsText(client)).not.toMatch(/Zqx|2024-03-0/);
  },
  300_000,
);
