import { join } from 'node:path';
import { TestWorkflowEnvironment } from '@temporalio/testing';
import { expect, it, onTestFinished } from 'vitest';
import { Home } from '../../app/home.ts';
import { withResources } from '../../app/resources.ts';
import { localTemporal } from '../../app/server/temporal-target.ts';
import { startWorker } from '../../app/server/worker.ts';
import { Service } from '../../app/service.ts';
import { overview } from '../../app/views/overview.ts';
import { ConfigFiles } from '../../config/files.ts';
import { OWNER } from '../../cutover/people.ts';
import { ROOT } from '../support/cli.ts';
import { createMart, services } from '../support/marts.ts';
import { Project } from '../support/project.ts';
import '../support/quiet-temporal.ts';
import { until } from '../support/waiting.ts';

const DAY = 86_400_000;
/** Far ahead, so that no real timer fires: the test asks for each day's cycle. Day 0 is 1 January. */
const START = Date.parse('2101-01-01T06:00:00Z');

it.skipIf(!services.temporal || !services.postgres)(
  '120 days: a waiver expires, a regression restarts the count, the gate opens on the right day',
  async () => {
    const executable = { type: 'existing-path', path: services.temporal.program };
    const extraArgs = [
      'frontend.enableServerVersionCheck=false',
      'history.workflowIdReuseMinimalInterval="0s"',
    ].flatMap((setting) => ['--dynamic-config-value', setting]);
    const temporal = await TestWorkflowEnvironment.createLocal({ server: { ip: '127.0.0.1', executable, extraArgs } });
    onTestFinished(() => temporal.teardown());
    const mart = await createMart('postgres');
    onTestFinished(() => mart.end());
    await mart.run(
      'create table orders (id int primary key, amount numeric(9, 3)); insert into orders values (1, 1.255), (2, 2)',
    );
    const project = new Project().configure({
      connections: { mart: mart.connection },
      compare: [{ source: 'mart.*', target: 'lake.*', checks: ['rows'] }],
      cutover: { clean_cycles: 30, min_days: 30, span: 'month_end' },
    });
    const load = (amount) =>
      project.parquet('orders.parquet', `select * from (values (1, ${amount}), (2, 2)) x(id, amount)`);
    await load('1.26');

    let day = 0;
    const now = () => START + day * DAY;
    await withResources(new Home(project.configFile), async (resources) => {
      const configs = new ConfigFiles(project.configFile);
      const { store } = resources;
      const worker = await startWorker(localTemporal(temporal.address), configs, resources, {
        now,
        bundle: join(ROOT, 'dist/workflows/bundle.js'),
      });
      onTestFinished(worker.stop);
      const service = new Service(configs, resources, temporal.client, undefined, now);
      const events = {
        // The rounding is waived up to 9 February, which is day 39.
        5: async () => {
          await store.waivers.propose(
            1,
            { finding: 1, until: '2101-02-09', owner: 'owner' },
            { person: 'owner', reason: 'r', at: now() },
          );
          await store.waivers.accept(1, 1, 'owner', now());
        },
        45: () => load('1.255'),
        80: () => load('1.26'),
        82: () => load('1.255'),
      };
      const readyOn = [];
      const forecasts = {};
      for (let cycle = 1; day < 120; day++) {
        if (day >= 100 && day < 103) continue;
        await events[day]?.();
        await (day === 0 ? service.start('sales', OWNER) : service.run('sales', {}));
        await until(async () => (await service.cycle('sales', cycle)).report, `day ${day}`, 20);
        cycle++;
        if ((await (await service.context('sales')).gateStatus()).gate.ready) readyOn.push(day);
        if ([10, 90].includes(day)) forecasts[day] = (await overview(service, 'sales')).earliestCutover;
      }
      day--;
      const range = (from, to) => Array.from({ length: to - from + 1 }, (_, at) => from + at);
      // 30 cycles are there on day 29, but January has closed only on day 31. After the regression, the 30th cycle from
      // day 82 would be on day 111, and the outage of three days puts it off.
      expect(readyOn).toEqual([...range(31, 39), ...range(74, 79), ...range(114, 119)]);
      expect(forecasts).toEqual({ 10: '2101-02-01', 90: '2101-04-22' });
      expect(await store.findings.list(1, '2101-04-30', { table: 'mart.public.orders' })).toMatchObject([
        { state: 'fixed', firstSeen: { cycle: 1 }, lastSeen: { cycle: 82 } },
      ]);

      const handle = temporal.client.workflow.getHandle('migration/sales');
      expect((await handle.describe()).historyLength).toBeLessThan(60);
      expect(await service.approve('sales', OWNER, { reason: 'done' })).toMatchObject({
        phase: 'approved',
        cycles: 117,
        gaps: [{ beforeCycle: 101, missed: 3 }],
      });
      expect(await handle.result()).toBe('approved');
      await worker.stop();
    });
  },
  600_000,
);
