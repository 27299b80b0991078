import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync } from 'node:fs';
import { connect, createSecureServer } from 'node:http2';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { apiOf, recorded, runCycle, SALES } from '../support/api.ts';
import { lakeproof, serve, temporalClient } from '../support/cli.ts';
import { essence, outsideTemporal, slowTables, worker } from '../support/cluster.ts';
import { createMart, services, uniqueName } from '../support/marts.ts';
import { Project } from '../support/project.ts';
import { smallMigration } from '../support/small-migration.ts';
import { emptyStore } from '../support/stores.ts';
import { until } from '../support/waiting.ts';

/** Another machine: its own home folder and its own copy of the config. */
function elsewhere(project) {
  const other = new Project();
  cpSync(project.configFile, other.configFile);
  return other;
}

async function cluster(tables, seconds, settings) {
  const mart = await createMart('postgres');
  onTestFinished(() => mart.end());
  const project = new Project();
  project.configure({
    connections: {
      mart: { type: 'postgres', url: '${MART_URL}', ...settings },
      lake: { type: 'files', path: project.lake },
    },
    compare: await slowTables(mart.run, project, tables, seconds),
  });
  const temporal = await outsideTemporal();
  const shared = {
    TEMPORAL_ADDRESS: temporal.address,
    LAKEPROOF_STORE: await emptyStore('postgres'),
    LAKEPROOF_MASKING_KEY: 'k'.repeat(32),
  };
  /** Each process signs in to the mart under a name of its own, which tells who is scanning. */
  const account = async () => {
    const user = uniqueName('worker');
    await mart.run(`create user ${user} password '${mart.password}' in role ${mart.user}`);
    return { user, env: { ...shared, MART_URL: mart.url.replace(mart.user, user) } };
  };
  const scanners = async () =>
    (
      await mart.run(
        `select usename from pg_stat_activity where datname = current_database() and wait_event = 'PgSleep'`,
      )
    ).map(({ usename }) => usename);
  return { mart, project, temporal, shared, account, scanners };
}

describe.skipIf(!services.temporal || !services.postgres)(
  'workers that share only Temporal and a PostgreSQL store',
  () => {
    it('keep to the mart’s cap together, and give one worker’s result although one is killed', async () => {
      const { project, account, scanners } = await cluster(12, 0.5, { max_connections: 3 });
      const [own, ...others] = [await account(), await account(), await account()];
      const [server, ...workers] = await Promise.all([
        serve(project, own),
        ...others.map(({ env }) => worker(elsewhere(project), env)),
      ]);
      const api = apiOf(project, server);
      const [seen, counts] = [new Set(), new Set()];
      let killed: string;
      // Which worker gets a table is Temporal's choice, so it may take more than one cycle to catch one at work.
      for (let cycle = 1; !killed || seen.size < 2; cycle++) {
        await api(`${SALES}/${cycle === 1 ? 'start' : 'run'}`, {});
        const report = await until(
          async () => {
            const users = await scanners();
            counts.add(users.filter((user) => user !== killed).length);
            for (const user of users) seen.add(user);
            const victim = killed || users.length < 2 ? -1 : others.findIndex(({ user }) => users.includes(user));
            if (victim >= 0 && workers[victim].child.kill('SIGKILL')) killed = others[victim].user;
            return (await api(`${SALES}/cycles/${cycle}`)).body.report;
          },
          'the cycle',
          50,
          240_000,
        );
        const alone = await lakeproof(elsewhere(project), 'check --json', { env: { MART_URL: own.env.MART_URL } });
        expect(alone.status).toBe(1);
        expect(essence(report)).toEqual(essence(alone.json));
      }
      expect(Math.max(...counts)).toBe(2);
      await expect(worker(elsewhere(project), { ...own.env, LAKEPROOF_MASKING_KEY: 'x'.repeat(32) })).rejects.toThrow(
        'another masking key',
      );
    }, 400_000);

    it('leave a connection that names a task queue to its workers, which drain on SIGTERM', async () => {
      const { mart, project, temporal, shared, account, scanners } = await cluster(2, 2, {
        task_queue: 'basement',
        max_connections: 2,
        ready: "select date '2025-03-14'",
      });
      const server = await serve(project, { env: { ...shared, MART_URL: mart.url.replace(mart.password, 'unknown') } });
      const api = apiOf(project, server);
      expect(
        (await api(`${SALES}/preview`, {})).body.connections.find(({ name }) => name === 'mart').problem,
      ).toContain('Only workers on the task queue basement');
      const { env } = await account();
      const near = () => worker(elsewhere(project), env, ['--task-queue', 'basement']);
      const first = await near();
      await api(`${SALES}/start`, {});
      await until(async () => (await scanners()).length > 0);
      first.child.kill('SIGTERM');
      expect(await first.closed).toEqual([0, null]);
      expect((await api(`${SALES}/cycles/1`)).body.progress.done).toBeGreaterThan(0);
      await near();
      const { tables, asOf } = await recorded(api, 1);
      expect([asOf, tables.map(({ verdict }) => verdict), tables[0].examples[0].key]).toEqual([
        '2025-03-14',
        ['different', 'equal'],
        { id: '1' },
      ]);
      const client = await temporalClient(temporal.address);
      const { events } = await client.workflow.getHandle('migration/sales/cycle/1/tables/1').fetchHistory();
      expect(new Set(events.flatMap((event) => event.activityTaskStartedEventAttributes?.attempt ?? []))).toEqual(
        new Set([1]),
      );
    }, 300_000);

    it('carry on from an embedded home that has been moved', async () => {
      const project = await smallMigration({ cutover: { clean_cycles: 2, min_days: 1 } });
      const env = { LAKEPROOF_STORE: await emptyStore('postgres') };
      const before = await serve(project);
      await apiOf(project, before)(`${SALES}/start`, {});
      await recorded(apiOf(project, before), 1);
      expect((await lakeproof(project, 'move-store', { env })).stderr).toContain('Stop the server');
      await before.killAll();
      expect((await lakeproof(project, 'move-store', { env })).status).toBe(0);
      expect((await lakeproof(project, 'check')).stderr).toContain('has moved to');
      const api = apiOf(project, await serve(project, { env }));
      await runCycle(api);
      expect((await api(`${SALES}/approve`, { reason: 'moved' })).body).toMatchObject({ phase: 'approved', cycles: 2 });
      expect((await lakeproof(project, 'evidence sales --out proof', { env })).status).toBe(0);
    }, 300_000);
  },
);

/** Stands before a real Temporal as a cluster's front end does: it wants a client certificate and an API key. */
async function guarded(address, folder) {
  const pem = (name) => {
    const subject = [
      '-subj',
      `/CN=${name}`,
      '-addext',
      `subjectAltName=DNS:${name}`,
      '-addext',
      'basicConstraints=critical,CA:FALSE',
    ];
    execFileSync(
      'openssl',
      ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', ...subject, '-out', `${name}.crt`, '-keyout', `${name}.key`],
      { cwd: folder, stdio: 'pipe' },
    );
    return { cert: readFileSync(join(folder, `${name}.crt`)), key: readFileSync(join(folder, `${name}.key`)) };
  };
  const upstream = connect(`http://${address}`).on('error', () => undefined);
  const front = createSecureServer({
    ...pem('temporal.test'),
    ca: pem('client').cert,
    requestCert: true,
    rejectUnauthorized: true,
  });
  front.on('stream', (stream, headers) => {
    stream.on('error', () => undefined);
    if (headers.authorization !== 'Bearer Zqxkey')
      return stream.respond({ 'content-type': 'application/grpc', 'grpc-status': 16 }, { endStream: true });
    const call = upstream.request({ ...headers, ':scheme': 'http' }).on('error', () => stream.close());
    let trailers = {};
    call.on('trailers', (given) => (trailers = given));
    call.on(
      'response',
      (given) =>
        stream.closed ||
        stream.respond(given, 'grpc-status' in given ? { endStream: true } : { waitForTrailers: true }),
    );
    stream.on('wantTrailers', () => stream.sendTrailers(trailers)).on('close', () => call.close());
    stream.pipe(call).pipe(stream);
  });
  await once(front.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void [front.close(), upstream.destroy()]);
  return `127.0.0.1:${front.address().port}`;
}

it.skipIf(!services.temporal)('reaches a namespace behind mutual TLS and an API key', async () => {
  const project = await smallMigration();
  const { address } = await outsideTemporal();
  execFileSync(services.temporal.program, ['operator', 'namespace', 'create', '-n', 'own', '--address', address]);
  const env = {
    TEMPORAL_ADDRESS: await guarded(address, project.folder),
    TEMPORAL_NAMESPACE: 'own',
    TEMPORAL_API_KEY: 'Zqxkey',
    TEMPORAL_TLS_SERVER_NAME: 'temporal.test',
    TEMPORAL_TLS_SERVER_CA_CERT_PATH: 'temporal.test.crt',
  };
  await expect(serve(project, { env })).rejects.toThrow('Cannot reach Temporal');
  const server = await serve(project, {
    env: { ...env, TEMPORAL_TLS_CLIENT_CERT_PATH: 'client.crt', TEMPORAL_TLS_CLIENT_KEY_PATH: 'client.key' },
  });
  await apiOf(project, server)(`${SALES}/start`, {});
  expect((await recorded(apiOf(project, server), 1)).verdict).toBe('equal');
});
