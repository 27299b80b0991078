import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { describe, expect, it, onTestFinished } from 'vitest';
import { lakeproof, serve } from '../../support/cli.ts';
import { createMart, services } from '../../support/marts.ts';
import { messagesOf, Project } from '../../support/project.ts';
import { sparkSchema } from './writer.ts';

/** Stands before a server, and counts the bytes that it sends. */
async function countingProxy(port) {
  const counted = { bytes: 0, port: 0 };
  const proxy = createServer((client) => {
    const server = connect(port, '127.0.0.1');
    for (const socket of [client, server])
      socket.setNoDelay().on('error', () => [client, server].map((own) => own.destroy()));
    server.on('data', (bytes) => {
      counted.bytes += bytes.length;
    });
    client.pipe(server).pipe(client);
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void proxy.close());
  return Object.assign(counted, { port: proxy.address().port });
}

describe.skipIf(!services.spark)('a migration on Spark', () => {
  it.skipIf(!services.temporal)(
    'runs an imported Hive reconciliation file on Hive tables, through Temporal',
    async () => {
      const [old, gold] = [await sparkSchema(), await sparkSchema()];
      await old.run(
        'CREATE TABLE accounts (account_no STRING, saldo INT, name STRING, opened DATE, remark STRING) STORED AS TEXTFILE',
        `INSERT INTO accounts VALUES ('A1', 100, 'Ada', DATE '2020-01-01', 'x'), ('A2', 100, 'Bo', DATE '2020-01-02', 'x'),
        ('A3', 100, 'Cy', DATE '2020-01-03', 'x'), ('A4', 100, 'Di', DATE '2020-01-04', 'x')`,
      );
      const faithful = "('A1', 105, 'Ada', DATE '2020-01-01', 'y'), ('A2', 100, 'Bo', DATE '2020-01-02', 'y')";
      await gold.run(
        'CREATE TABLE accounts (account_no STRING, balance INT, owner STRING, opened DATE, remark STRING) STORED AS ORC',
        `INSERT INTO accounts VALUES ${faithful}, ('A3', 106, 'Cyd', DATE '2020-01-03', 'y')`,
      );
      const column = (source, target, validationMethod, properties = {}) => ({
        src_column_name: source,
        dst_column_name: target,
        validation: { validationMethod, properties },
      });
      const project = new Project().configure({ connections: { mart: old.connection, lake: gold.connection } });
      project.write(
        'accounts.json',
        JSON.stringify({
          key: 'account_no',
          col_1: column('saldo', 'balance', 'int_validator', { tolerance: 0.05 }),
          col_2: column('name', 'owner', 'string_validator'),
          col_3: column('opened', 'opened', 'date_validator'),
        }),
      );
      const imported = await lakeproof(project, 'import accounts.json --source mart.accounts --target lake.accounts');
      expect(imported.status, imported.stderr).toBe(0);

      await serve(project);
      expect((await lakeproof(project, 'start sales')).status).toBe(0);
      const cycle = async () => (await lakeproof(project, 'run sales --wait --json')).json.tables[0];
      const faulty = await cycle();
      expect(faulty, messagesOf(faulty)).toMatchObject({
        verdict: 'different',
        rows: { changed: 1, missing: 1, extra: 0 },
      });
      expect(faulty.changedCells).toEqual({ saldo: 1, name: 1 });

      const mended = "('A3', 95, 'Cy', DATE '2020-01-03', 'y'), ('A4', 100, 'Di', DATE '2020-01-04', 'y')";
      await gold.run(`INSERT OVERWRITE accounts VALUES ${faithful}, ${mended}`);
      const repaired = await cycle();
      expect(repaired, messagesOf(repaired)).toMatchObject({ verdict: 'equal', rows: { source: 4, target: 4 } });
    },
  );

  it.skipIf(!services.postgres)(
    'takes under 1% of a large table from the cluster when 100 rows differ',
    async () => {
      const ROWS = 6_000_000;
      const rows = (text) => `i AS id, md5(CAST(i AS ${text})) AS label, repeat(md5(CAST(-i AS ${text})), 8) AS remark,
      CAST(i * 0.37 AS DECIMAL(12, 2)) AS amount,
      DATE '2020-01-01' + CAST(i % 1000 AS INT) AS day, CAST(i AS ${text === 'text' ? 'float8' : 'DOUBLE'}) / 8 AS share`;
      const mart = await createMart('postgres');
      onTestFinished(mart.end);
      const { connection, run } = await sparkSchema('ice');
      await Promise.all([
        mart.run(`CREATE UNLOGGED TABLE t AS SELECT ${rows('text')} FROM generate_series(1::bigint, ${ROWS}) i;
        UPDATE t SET amount = amount + 0.01 WHERE id % ${ROWS / 100} = 7; ANALYZE t`),
        run(`CREATE TABLE t USING iceberg AS SELECT ${rows('STRING')} FROM range(1, ${ROWS + 1}) AS x(i)`),
      ]);
      const proxy = await countingProxy(services.spark.port);
      const lake = { ...connection, url: connection.url.replace(`:${services.spark.port}`, `:${proxy.port}`) };
      const { tables } = await new Project().check({
        connections: { mart: mart.connection, lake },
        compare: [{ source: 'mart.t', target: 'lake.t', key: ['id'] }],
      });
      expect(tables[0], messagesOf(tables[0])).toMatchObject({
        rows: { source: ROWS, target: ROWS, changed: 100, missing: 0, extra: 0 },
        method: { strategy: 'fingerprint' },
      });
      const [{ bytes }] = await mart.run("SELECT pg_table_size('t') AS bytes");
      console.log(`${proxy.bytes} bytes left Spark, for a table of ${bytes}`);
      expect(proxy.bytes).toBeLessThan(Number(bytes) / 100);
    },
    2_400_000,
  );
});
