import { inspect } from 'node:util';
import getPort from 'get-port';
import { beforeAll, expect, it, onTestFinished, vi } from 'vitest';
import { loadConfig } from '../../../config/load.ts';
import { ServerDown } from '../../../engines/errors.ts';
import { findJava } from '../../../engines/jdbc/java.ts';
import { Project } from '../../support/project.ts';
import { vendorJar } from './vendor-jars.ts';

const PASSWORD = 'Tr0ub4dor-not-to-be-shown';

/** Each URL has the password, which drivers like to quote, and keeps its driver from looking anywhere but at the one port. */
const VENDORS = [
  ['Oracle', 'ojdbc', `jdbc:oracle:thin:reader/"${PASSWORD}"@//127.0.0.1:PORT/dw?oracle.jdbc.fanEnabled=false`],
  ['SQL Server', 'mssql', `jdbc:sqlserver://127.0.0.1:PORT;databaseName=dw;user=reader;password={${PASSWORD}}`],
  [
    'Teradata',
    'tera',
    `jdbc:teradata://127.0.0.1/DBS_PORT=PORT,COP=OFF,SSLMODE=DISABLE,USER=reader,PASSWORD='${PASSWORD}'`,
  ],
  ['Redshift', 'redshift', `jdbc:redshift://127.0.0.1:PORT/dw;UID=reader;PWD=${PASSWORD}`],
  [
    'Snowflake',
    'snowflake',
    `jdbc:snowflake://127.0.0.1:PORT/?account=test&user=reader&disableOCSPChecks=true&disablePlatformDetection=true&password=${PASSWORD}`,
  ],
  [
    'Databricks',
    'databricks',
    `jdbc:databricks://127.0.0.1:PORT;ssl=0;httpPath=/sql/1.0/warehouses/1a;AuthMech=3;UID=token;PWD=${PASSWORD}`,
  ],
  ['Db2', 'jcc', `jdbc:db2://127.0.0.1:PORT/dw:user=reader;password=${PASSWORD};`],
];

beforeAll(async () => {
  await findJava();
  // Java inherits these.
  vi.stubEnv('AWS_EC2_METADATA_DISABLED', 'true');
  vi.stubEnv('SNOWFLAKE_DISABLE_MINICORE', 'true');
  return () => vi.unstubAllEnvs();
});

it.each(VENDORS)("%s's driver loads, and says that the connection was refused", async (_, jar, template) => {
  const port = String(await getPort({ host: '127.0.0.1' }));
  const url = template.replace(/\bPORT\b/, port);
  const mart = { type: 'jdbc', url, driver: await vendorJar(jar) };
  const project = new Project().configure({ connections: { mart } });
  const engine = await loadConfig(project.configFile).connections.get('mart').open(undefined);
  onTestFinished(() => engine.close());

  const started = performance.now();
  const error = await engine.harvest(new AbortController().signal, []).catch((own) => own);
  expect(error.message).toMatch(
    new RegExp(`^Cannot connect to jdbc:\\S*127\\.0\\.0\\.1\\S*${port}\\S*: the connection was refused`),
  );
  expect(error).toBeInstanceOf(ServerDown);
  expect(inspect(error, { depth: null })).not.toContain(PASSWORD);
  // Starting Java is part of it. Left to themselves, some drivers retry for minutes.
  expect(performance.now() - started).toBeLessThan(45_000);
});
