import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, it, onTestFinished } from 'vitest';
import { firstBreak } from '../../cutover/audit.ts';
import { launch, POSTGRES_USER, startPostgres } from '../services/servers.ts';
import { apiOf, recorded, SALES } from '../support/api.ts';
import { serve } from '../support/cli.ts';
import { essence, outsideTemporal, slowTables } from '../support/cluster.ts';
import { connectAsAdmin, services } from '../support/marts.ts';
import { Project } from '../support/project.ts';
import { until } from '../support/waiting.ts';

const KILLS = Number(process.env.KILLS ?? 3);
const seed = Number(process.env.SEED ?? 1);

it.skipIf(!services.temporal || !services.postgres)(
  `${KILLS} kills of the worker, Temporal and the mart change no result, and lose nothing that was acknowledged`,
  async () => {
    const project = new Project();
    chmodSync(project.folder, 0o755);
    const mart = await startPostgres(project.folder);
    onTestFinished(() => mart.stop());
    const onMart = async (sql) => {
      const admin = await connectAsAdmin('postgres', 'postgres', mart.port);
      return admin.run(sql).finally(admin.end);
    };
    project.configure({
      connections: { mart: { type: 'postgres', url: `postgres://postgres@127.0.0.1:${mart.port}/postgres` } },
      compare: await slowTables(onMart, project, 6, 0.3),
      schedule: { cron: '* * * * * *', full_every: 1 },
      cutover: { clean_cycles: 1, min_days: 1, approvals: KILLS + 1 },
    });
    const temporal = await outsideTemporal();
    const start = () => serve(project, { env: { TEMPORAL_ADDRESS: temporal.address } });
    let server = await start();
    const api = (path, body?, token?) => apiOf(project, server, token)(path, body);
    await api(`${SALES}/start`, {});
    const undisturbed = essence(await recorded(api, 1));
    expect(undisturbed.tables.map(({ verdict }) => verdict)).toEqual(['different', ...Array(5).fill('equal')]);
    const waiver = { finding: (await api(`${SALES}/findings?severity=error`)).body.items[0].id, until: '2999-01-01' };
    await api(`${SALES}/waivers`, { ...waiver, reason: 'first' });
    await api(`${SALES}/waivers/1/accept`, {});

    const victims = [
      async () => {
        await server.killAll();
        server = await start();
      },
      () => temporal.kill().then(temporal.start),
      async () => {
        await mart.stop();
        const data = join(project.folder, 'postgres');
        const words = ['-D', data, '-h', '127.0.0.1', '-p', String(mart.port), '-k', ''];
        const options = { ...POSTGRES_USER, log: `${data}.log`, stopWith: 'SIGQUIT', probe: () => onMart('select 1') };
        mart.stop = await launch(join(mart.bin, 'postgres'), words, options);
      },
    ];
    const isScanning = async () =>
      (await onMart("select from pg_stat_activity where wait_event = 'PgSleep'")).length > 0;
    const order = fc
      .sample(fc.shuffledSubarray(victims, { minLength: 3 }), { seed, numRuns: Math.ceil(KILLS / 3) })
      .flat();
    const moments = fc.sample(fc.noBias(fc.tuple(fc.nat(2500), fc.nat(300))), { seed, numRuns: KILLS });
    const acknowledged = { waivers: [], approvals: [] };
    for (const [round, [beforeDeciding, beforeKilling]] of moments.entries()) {
      const name = `lead ${round}`;
      const { token } = (await api('/users', { name, role: 'lead' })).body;
      // From a scan on, so that every kill meets a cycle that has recovered from the last.
      await until(isScanning);
      await setTimeout(beforeDeciding);
      const decide = (path, body, list) =>
        api(`${SALES}/${path}`, { ...body, reason: name }, token).then(
          ({ status }) => status === 200 && list.push(name),
          () => false,
        );
      const deciding = Promise.all([
        decide('waivers', waiver, acknowledged.waivers),
        decide('approve', {}, acknowledged.approvals),
      ]);
      await setTimeout(beforeKilling);
      await order[round]();
      await deciding;
    }

    await recorded(api, (await api(SALES)).body.cycles + 1);
    await api(`${SALES}/pause`, {});
    const status = await until(async () => {
      const { body } = await api(SALES);
      return body.queued?.length === 0 && !body.running && body;
    });
    const cycles = Array.from({ length: status.cycles }, (_, at) => at + 1);
    for (const cycle of cycles) expect(essence(await recorded(api, cycle)), `cycle ${cycle}`).toEqual(undisturbed);
    expect(status.tables.map(({ cleanCycles }) => cleanCycles)).toEqual(Array(6).fill(status.cycles));
    const audit = (await api(`${SALES}/audit?limit=1000`)).body.reverse();
    expect(audit.filter(({ kind }) => kind === 'cycle').map(({ detail }) => detail.cycle)).toEqual(cycles);
    expect(firstBreak(audit)).toBeUndefined();
    for (const list of Object.values(acknowledged)) expect(list.length).toBeGreaterThanOrEqual(KILLS / 2);
    expect((await api(`${SALES}/waivers`)).body.map(({ reason }) => reason)).toEqual(
      expect.arrayContaining(acknowledged.waivers),
    );
    expect(status.approvals.given.map(({ person }) => person)).toEqual(expect.arrayContaining(acknowledged.approvals));
    console.log(
      `${KILLS} kills, ${status.cycles} cycles; acknowledged: ${acknowledged.waivers.length} waivers, ${acknowledged.approvals.length} approvals`,
    );
  },
  240_000 + KILLS * 60_000,
);
