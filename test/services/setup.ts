import { chmodSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findTemporal, onPath } from '../../app/server/temporal-binary.ts';
import { installing } from './programs.ts';
import { startS3 } from './s3.ts';
import { makeCertificate, startMariadb, startMysql, startPostgres } from './servers.ts';

/** What `npm test` needs. Each gives what its tests must know, such as a port, and `stop` if it runs. */
export const STARTERS = {
  s3: ({ folder }) => startS3(folder),
  // Autovacuum would visit each of the tests' hundreds of databases every minute.
  postgres: ({ folder, tls }) => startPostgres(folder, tls, { max_connections: 200, autovacuum: 'off' }),
  mysql: ({ folder, tls }) => startMysql(folder, tls),
  mariadb: ({ folder }) => startMariadb(folder),
  temporal: async () => ({ program: await installing.runExclusive(() => findTemporal(console.log)) }),
  chromium: async () => {
    const program = process.env.CHROMIUM ?? onPath('chromium', 'chromium-browser', 'google-chrome');
    if (!program) throw new Error('it is not on PATH, and CHROMIUM is not set');
    return { program };
  },
};

export default (project) => startServers(project, STARTERS);

/** Gets and starts the real servers. Tests of one that is missing are skipped, except in CI, where the run fails. */
export async function startServers(project, starters) {
  const folder = mkdtempSync(join(tmpdir(), 'lakeproof-'));
  chmodSync(folder, 0o755);
  const tls = makeCertificate(folder);
  // LAKEPROOF_TEST_SERVICES names a JSON file that describes servers which are running already, as `services` does.
  const file = process.env.LAKEPROOF_TEST_SERVICES;
  const running = file ? JSON.parse(readFileSync(file, 'utf8')) : {};
  const started = {};
  const start = (name) =>
    (started[name] ??= Promise.resolve(running[name] ?? starters[name]({ folder, tls, need: start })));
  // SERVERS=postgres,temporal starts only those and what they need, for a quick run of a few tests.
  const wanted = process.env.SERVERS?.split(',') ?? Object.keys(starters);
  for (const name of Object.keys(starters).filter((own) => wanted.includes(own))) start(name);
  await Promise.allSettled(Object.values(started));
  const services = {};
  const stops = [];
  const missing = [];
  for (const [name, starting] of Object.entries(started)) {
    try {
      const { stop, ...service } = await starting;
      services[name] = service;
      stops.push(stop);
    } catch (error) {
      missing.push(`Could not get ${name}: ${error.message}`);
    }
  }
  const teardown = async () => {
    await Promise.all(stops.map((stop) => stop?.()));
    rmSync(folder, { recursive: true, force: true });
    for (const line of missing) console.warn(`${line}\nIts tests were skipped.`);
  };
  if (missing.length > 0 && process.env.CI) {
    const reasons = missing.splice(0).join('\n');
    await teardown();
    throw new Error(reasons);
  }
  project.provide('services', { ...services, folder, certificate: tls.cert });
  return teardown;
}
