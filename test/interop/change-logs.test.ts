import { it, onTestFinished } from 'vitest';
import { expectLogsReduced } from '../support/change-logs.ts';
import { createMart, services, uniqueName } from '../support/marts.ts';
import { runOnTrino, trinoConnection } from '../support/trino.ts';
import { throughJdbc } from './jdbc/connections.ts';
import { sparkSchema } from './spark/writer.ts';

const rowsOf = (values) => `select * from (values ${values}) x(id, v, seq)`;

it.skipIf(!services.trino)('a log in Trino is reduced as one in files is', async () => {
  const schema = uniqueName('s');
  await runOnTrino(services.trino, `create schema memory.${schema}`);
  await expectLogsReduced(trinoConnection(services.trino, 'memory', schema), (name, values) =>
    runOnTrino(services.trino, `create table memory.${schema}.${name} as ${rowsOf(values)}`),
  );
});

it.skipIf(!services.spark)('a log in Spark is reduced as one in files is', async () => {
  const { connection, run } = await sparkSchema();
  await expectLogsReduced(connection, (name, values) => run(`create table ${name} using parquet as ${rowsOf(values)}`));
});

it.skipIf(!services.postgres)('a log that is read through JDBC is reduced as one in files is', async () => {
  const server = await createMart('postgres');
  onTestFinished(() => server.end());
  await expectLogsReduced(await throughJdbc(server), (name, values) =>
    server.run(`create table ${name} as ${rowsOf(values)}`),
  );
});
