import { pbkdf2Sync, randomBytes } from 'node:crypto';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import getPort from 'get-port';
import { fromCondaForge } from '../../services/programs.ts';
import { launch } from '../../services/servers.ts';
import { runOnTrino, trinoConnection } from '../../support/trino.ts';
import { FOR_SHORT_QUERIES } from '../jvm.ts';

const PLUGINS = ['hive', 'iceberg', 'delta-lake', 'postgresql', 'mysql', 'memory', 'password-authenticators'];

const JVM = ['-Xms1G', ...FOR_SHORT_QUERIES, '-Duser.timezone=UTC', '-Dfile.encoding=UTF-8'];

const EVERYTHING = ['SELECT', 'INSERT', 'DELETE', 'UPDATE', 'OWNERSHIP', 'GRANT_SELECT'];

/** `admin` may do anything and others may read, except from tables whose names say what is kept from them. */
const ACCESS = {
  catalogs: [{ user: 'admin', allow: 'owner' }, { allow: 'read-only' }],
  procedures: [{ user: 'admin', privileges: ['EXECUTE'] }],
  functions: [{ privileges: ['EXECUTE'] }],
  tables: [
    { user: 'admin', privileges: EVERYTHING },
    { table: 'denied_table', privileges: ['INSERT'] },
    { table: 'denied_column', privileges: ['SELECT'], columns: [{ name: 'secret', allow: false }] },
    { table: 'masked_column', privileges: ['SELECT'], columns: [{ name: 'secret', mask: "'***'" }] },
    { table: 'filtered_rows', privileges: ['SELECT'], filter: 'id < 3' },
    { privileges: ['SELECT'] },
  ],
};

function catalogs(warehouse, s3) {
  const onS3 = {
    'hive.s3.endpoint': s3.endpoint,
    'hive.s3.region': s3.region,
    'hive.s3.aws-access-key': s3.accessKeyId,
    'hive.s3.aws-secret-key': s3.secretAccessKey,
    'hive.s3.path-style-access': true,
  };
  const iceberg = (place) => ({
    'connector.name': 'iceberg',
    'iceberg.catalog.type': 'TESTING_FILE_METASTORE',
    'hive.metastore.catalog.dir': place,
    'iceberg.register-table-procedure.enabled': true,
    ...onS3,
  });
  return {
    memory: { 'connector.name': 'memory' },
    hive: {
      'connector.name': 'hive',
      'hive.metastore': 'file',
      'hive.metastore.catalog.dir': `file://${warehouse}/hive`,
      'hive.storage-format': 'PARQUET',
      'hive.security': 'allow-all',
      'hive.timestamp-precision': 'MICROSECONDS',
      ...onS3,
    },
    iceberg: iceberg(`file://${warehouse}/iceberg`),
    iceberg_s3: iceberg(`s3://${s3.bucket}/iceberg`),
    delta: {
      'connector.name': 'delta_lake',
      'hive.metastore': 'file',
      'hive.metastore.catalog.dir': `s3://${s3.bucket}/delta`,
      'delta.enable-non-concurrent-writes': true,
      'delta.register-table-procedure.enabled': true,
      ...onS3,
    },
  };
}

/** Anyone may use `port`. `securePort` speaks TLS, and wants `reader` with `password` or a token signed with `jwtKey`. */
export async function start({ folder, tls, need }) {
  const [prefix, s3] = await Promise.all([fromCondaForge('trino-434', ['trino-server=434']), need('s3')]);
  const [home, server] = [join(folder, 'trino'), join(prefix, 'opt', 'trino-server')];
  const write = (name, content) => {
    const path = join(home, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
    return path;
  };
  const configure = (name, properties) =>
    write(
      `etc/${name}.properties`,
      Object.entries(properties)
        .map(([key, value]) => `${key}=${value}\n`)
        .join(''),
    );
  const [port, securePort] = [await getPort({ host: '127.0.0.1' }), await getPort({ host: '127.0.0.1' })];
  const [password, jwtKey, salt] = [randomBytes(9).toString('hex'), randomBytes(32).toString('base64'), randomBytes(8)];
  const hash = pbkdf2Sync(password, salt, 1000, 20, 'sha1');
  const warehouse = join(home, 'warehouse');
  mkdirSync(join(home, 'plugin'), { recursive: true });
  for (const plugin of PLUGINS) symlinkSync(join(server, 'plugin', plugin), join(home, 'plugin', plugin));
  for (const [name, properties] of Object.entries(catalogs(warehouse, s3))) configure(`catalog/${name}`, properties);
  configure('log', { '': 'WARN' });
  configure('password-authenticator', {
    'password-authenticator.name': 'file',
    'file.password-file': write('etc/passwords', `reader:1000:${salt.toString('hex')}:${hash.toString('hex')}\n`),
  });
  configure('access-control', {
    'access-control.name': 'file',
    'security.config-file': write('etc/access.json', JSON.stringify(ACCESS)),
  });
  configure('config', {
    'node.environment': 'test',
    'node.internal-address': '127.0.0.1',
    'node.bind-ip': '127.0.0.1',
    'discovery.uri': `http://127.0.0.1:${port}`,
    'plugin.dir': join(home, 'plugin'),
    'log.levels-file': 'etc/log.properties',
    'catalog.management': 'dynamic',
    'http-server.http.port': port,
    'http-server.log.enabled': false,
    'http-server.https.enabled': true,
    'http-server.https.port': securePort,
    'http-server.https.keystore.path': write('etc/tls.pem', `${readFileSync(tls.key)}${readFileSync(tls.cert)}`),
    'http-server.authentication.type': 'PASSWORD,JWT',
    'http-server.authentication.allow-insecure-over-http': true,
    'http-server.authentication.jwt.key-file': write('etc/jwt.key', jwtKey),
    'internal-communication.shared-secret': randomBytes(32).toString('base64'),
    'web-ui.enabled': false,
    'query.max-history': 200,
    'query.min-expire-age': '30s',
    'task.concurrency': 1,
    // Finished tasks are walked five times a second for as long as they are kept.
    'task.info.max-age': '20s',
  });
  // After it says that it has started, a scan can still find no node to run on.
  const probe = () =>
    runOnTrino({ port }, 'SELECT count(*) FROM iceberg_s3.information_schema.schemata, system.runtime.tasks');
  const words = [
    ...JVM,
    '-Dconfig=etc/config.properties',
    '-cp',
    join(server, 'lib', '*'),
    'io.trino.server.TrinoServer',
  ];
  const stop = await launch(join(prefix, 'bin', 'java'), words, {
    cwd: home,
    env: { ...process.env, AWS_EC2_METADATA_DISABLED: 'true' },
    log: `${home}.log`,
    probe,
    patience: 300_000,
  });
  return { port, securePort, password, jwtKey, certificate: tls.cert, warehouse, stop };
}

/** For the smoke test: an Iceberg table on S3. */
export async function createTable(trino, name, rows) {
  await runOnTrino(trino, 'CREATE SCHEMA IF NOT EXISTS iceberg_s3.smoke');
  await runOnTrino(trino, `CREATE TABLE iceberg_s3.smoke.${name} AS ${rows}`);
  return trinoConnection(trino, 'iceberg_s3', 'smoke');
}
