import { execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  chmodSync,
  chownSync,
  copyFileSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { promisify } from 'node:util';
import getPort from 'get-port';
import mysql from 'mysql2/promise';
import pg from 'pg';
import { fromCondaForge, fromDebian } from './programs.ts';

const isRoot = process.getuid() === 0;
const NOBODY = 65534;
/** PostgreSQL refuses to run as root. */
export const POSTGRES_USER = isRoot ? { uid: NOBODY, gid: NOBODY } : {};

/** A self-signed certificate that names `localhost` only. */
export function makeCertificate(folder) {
  const [cert, key] = [join(folder, 'server.crt'), join(folder, 'server.key')];
  const subject = ['-subj', '/CN=localhost', '-addext', 'subjectAltName=DNS:localhost'];
  const request = ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-days', '2', ...subject];
  execFileSync('openssl', [...request, '-out', cert, '-keyout', key], { stdio: 'pipe' });
  return { cert, key };
}

/** Does not block, so that the servers are set up side by side. */
function runToEnd(program, words, { input, ...options } = {}) {
  const running = promisify(execFile)(program, words, options);
  // A program that leaves its input unread reports the cause by its exit status.
  running.child.stdin.on('error', () => undefined).end(input);
  return running;
}

export async function launch(program, words, { log, stopWith = 'SIGKILL', probe, patience = 90_000, ...options }) {
  const output = openSync(log, 'a');
  const child = spawn(program, words, { ...options, stdio: ['ignore', output, output] });
  const exited = once(child, 'exit');
  const stop = async () => {
    child.kill(stopWith);
    await exited;
  };
  for (
    const deadline = Date.now() + patience;
    child.exitCode === null && Date.now() < deadline;
    await setTimeout(100)
  ) {
    if (
      await probe().then(
        () => true,
        () => false,
      )
    )
      return stop;
  }
  await stop();
  throw new Error(`it did not start: ${readFileSync(log, 'utf8').slice(-600)}`);
}

export function postgresFolder(path) {
  mkdirSync(path, { mode: 0o700 });
  if (isRoot) chownSync(path, NOBODY, NOBODY);
  return path;
}

async function probePostgres(port) {
  const client = new pg.Client({ host: '127.0.0.1', port, user: 'postgres' });
  await client.connect();
  await client.end();
}

export async function runPostgres(bin, data, settings) {
  const port = await getPort({ host: '127.0.0.1' });
  const all = { listen_addresses: '127.0.0.1', port, unix_socket_directories: '', fsync: 'off', ...settings };
  const words = ['-D', data, ...Object.entries(all).flatMap(([name, value]) => ['-c', `${name}=${value}`])];
  const stop = await launch(join(bin, 'postgres'), words, {
    ...POSTGRES_USER,
    log: `${data}.log`,
    stopWith: 'SIGQUIT',
    probe: () => probePostgres(port),
  });
  return { port, bin, stop };
}

/** Its defaults are as unlike those that Lakeproof needs as they can be. */
export async function startPostgres(folder, tls, settings = {}, version = '18') {
  const bin = join(await fromCondaForge(`postgresql-${version}`, [`postgresql=${version}`, 'tzdata']), 'bin');
  const data = postgresFolder(join(folder, 'postgres'));
  const run = { ...POSTGRES_USER, cwd: data };
  await runToEnd(
    join(bin, 'initdb'),
    ['-D', data, '-U', 'postgres', '-A', 'trust', '-E', 'UTF8', '--locale=C', '-N'],
    run,
  );
  const login = Number(version) < 14 ? 'md5' : 'scram-sha-256';
  const rules = `host all postgres all trust\nhost replication postgres all trust\nhost all all all ${login}\n`;
  await runToEnd('tee', [join(data, 'pg_hba.conf')], { ...run, input: rules });
  for (const file of Object.values(tls ?? {})) {
    const copy = join(data, file.split('/').at(-1));
    copyFileSync(file, copy);
    chmodSync(copy, 0o600);
    if (isRoot) chownSync(copy, NOBODY, NOBODY);
  }
  const odd = {
    timezone: 'America/St_Johns',
    datestyle: 'SQL, DMY',
    intervalstyle: 'sql_standard',
    bytea_output: 'escape',
    extra_float_digits: 0,
  };
  return runPostgres(bin, data, { ...odd, ssl: tls ? 'on' : 'off', ...settings });
}

async function runMysql(program, name, folder, words, env) {
  const port = await getPort({ host: '127.0.0.1' });
  const own = [`--port=${port}`, '--bind-address=127.0.0.1', `--socket=${join(folder, `${name}.sock`)}`];
  const quick = ['--innodb-flush-log-at-trx-commit=0', '--innodb-doublewrite=0', '--default-time-zone=-03:30'];
  const probe = async () => (await mysql.createConnection({ host: '127.0.0.1', port, user: 'root' })).end();
  return {
    port,
    stop: await launch(program, [...words, ...own, ...quick], { env, log: join(folder, `${name}.log`), probe }),
  };
}

const mysqlBasics = (data) => ['--no-defaults', ...(isRoot ? ['--user=root'] : []), `--datadir=${data}`];

export async function startMysql(folder, tls, settings = []) {
  const bin = join(await fromCondaForge('mysql-9.6', ['mysql-server=9.6', 'mysql-client=9.6']), 'bin');
  const basics = mysqlBasics(join(folder, 'mysql'));
  await runToEnd(join(bin, 'mysqld'), [...basics, '--initialize-insecure']);
  const secure = tls ? [`--ssl-cert=${tls.cert}`, `--ssl-key=${tls.key}`] : [];
  const words = [...basics, '--mysqlx=OFF', '--skip-log-bin', ...secure, ...settings];
  return { ...(await runMysql(join(bin, 'mysqld'), 'mysql', folder, words)), bin };
}

/** It is built with yaSSL, which has nothing later than TLS 1.1. */
export async function startMysql57(folder, tls) {
  const bin = join(await fromCondaForge('mysql-5.7', ['mysql=5.7.20']), 'bin');
  const basics = mysqlBasics(join(folder, 'mysql'));
  await runToEnd(join(bin, 'mysqld'), [...basics, '--initialize-insecure']);
  // yaSSL reads only the older form of a key.
  const key = join(folder, 'mysql.key');
  await runToEnd('openssl', ['rsa', '-traditional', '-in', tls.key, '-out', key]);
  const words = [...basics, '--character-set-server=utf8mb4', `--ssl-cert=${tls.cert}`, `--ssl-key=${key}`];
  return runMysql(join(bin, 'mysqld'), 'mysql', folder, words);
}

/** Before the PostgreSQL on `serverPort`. It looks its users up there. */
export async function startPgBouncer(folder, serverPort, settings) {
  const prefix = await fromDebian(
    'pgbouncer',
    ['pgbouncer'],
    ['libc-ares2', 'libcares2', 'libevent-2.1-7', 'libevent-2.1-7t64'],
  );
  const port = await getPort({ host: '127.0.0.1' });
  const file = (ending) => join(folder, `pgbouncer-${port}.${ending}`);
  writeFileSync(file('users'), '"postgres" ""\n');
  writeFileSync(file('hba'), 'host all postgres 127.0.0.1/32 trust\nhost all all 127.0.0.1/32 md5\n');
  const all = {
    ...{ listen_addr: '127.0.0.1', listen_port: port, unix_socket_dir: '' },
    ...{ auth_type: 'hba', auth_hba_file: file('hba'), auth_file: file('users'), auth_user: 'postgres' },
    ...settings,
  };
  const lines = Object.entries(all).map(([name, value]) => `${name} = ${value}`);
  writeFileSync(
    file('ini'),
    ['[databases]', `* = host=127.0.0.1 port=${serverPort}`, '[pgbouncer]', ...lines].join('\n'),
  );
  const stop = await launch(join(prefix, 'usr/sbin/pgbouncer'), [file('ini')], {
    ...POSTGRES_USER,
    env: withLibrariesOf(prefix),
    log: file('log'),
    probe: () => probePostgres(port),
  });
  return { port, stop };
}

function withLibrariesOf(prefix) {
  const lib = join(prefix, 'usr/lib');
  const folders = readdirSync(lib).map((name) => join(lib, name));
  return { ...process.env, LD_LIBRARY_PATH: folders.join(':') };
}

/** Without TLS, so that one server in the tests has none. */
export async function startMariadb(folder) {
  const prefix = await fromDebian(
    'mariadb',
    ['mariadb-server-core', 'mariadb-server'],
    ['libaio1', 'libaio1t64', 'libnuma1', 'liburing2'],
  );
  const program = join(prefix, 'usr/sbin/mariadbd');
  const env = withLibrariesOf(prefix);
  const shareName = readdirSync(join(prefix, 'usr/share')).find((name) => name === 'mariadb') ?? 'mysql';
  const share = join(prefix, 'usr/share', shareName);
  const script = (name) =>
    readFileSync(
      join(
        share,
        readdirSync(share).find((file) => file.endsWith(`_${name}.sql`)),
      ),
      'utf8',
    );
  const data = join(folder, 'mariadb');
  mkdirSync(data);
  const basics = [...mysqlBasics(data), `--basedir=${join(prefix, 'usr')}`, `--lc-messages-dir=${share}`];
  const input = [
    'CREATE DATABASE mysql;',
    'USE mysql;',
    'SET @auth_root_socket = NULL;',
    script('system_tables'),
    script('system_tables_data'),
  ].join('\n');
  await runToEnd(program, [...basics, '--bootstrap'], { env, input });
  return runMysql(program, 'mariadb', folder, [...basics, '--skip-ssl', '--character-set-server=utf8mb4'], env);
}
