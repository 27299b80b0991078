import { statSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { services, uniqueName } from '../../support/marts.ts';
import { messagesOf, Project } from '../../support/project.ts';
import { createCatalog, runOnTrino, trinoConnection } from '../../support/trino.ts';
import { proxyTo } from '../../support/trino-proxy.ts';

const { trino } = services;
const STORED = '2024-01-01 12:00:00.0004';
const ROUNDED = '2024-01-01 12:00:00';

describe.skipIf(!trino)('a table that one catalog hands on to another', () => {
  const [hive, iceberg, delta] = ['hive', 'iceberg', 'delta'].map(uniqueName);

  beforeAll(async () => {
    const files = new Project();
    const metastore = { 'hive.metastore.catalog.dir': `file://${files.folder}/metastore` };
    await createCatalog(trino, hive, 'hive', {
      ...metastore,
      'hive.metastore': 'file',
      'hive.iceberg-catalog-name': iceberg,
      'hive.delta-lake-catalog-name': delta,
    });
    await createCatalog(trino, iceberg, 'iceberg', {
      ...metastore,
      'iceberg.catalog.type': 'TESTING_FILE_METASTORE',
      'iceberg.hive-catalog-name': hive,
    });
    await createCatalog(trino, delta, 'delta_lake', {
      ...metastore,
      'hive.metastore': 'file',
      'delta.hive-catalog-name': hive,
      'delta.register-table-procedure.enabled': true,
    });

    await files.parquet('h/a.parquet', `select '${STORED}'::timestamp as v`);
    await files.parquet('d/a.parquet', `select '${STORED}+00'::timestamptz as v`);
    const fields = [{ name: 'v', type: 'timestamp', nullable: true, metadata: {} }];
    const table = { id: 'd', format: { provider: 'parquet', options: {} }, partitionColumns: [], configuration: {} };
    const file = { path: 'a.parquet', partitionValues: {}, modificationTime: 0, dataChange: true };
    const log = [
      { protocol: { minReaderVersion: 1, minWriterVersion: 2 } },
      { metaData: { ...table, schemaString: JSON.stringify({ type: 'struct', fields }) } },
      { add: { ...file, size: statSync(`${files.lake}/d/a.parquet`).size } },
    ];
    files.write(`lake/d/_delta_log/${'0'.repeat(20)}.json`, log.map((action) => JSON.stringify(action)).join('\n'));
    for (const sql of [
      `CREATE SCHEMA ${hive}.s`,
      `CREATE TABLE ${hive}.s.in_hive (v timestamp(3)) WITH (format = 'PARQUET', external_location = 'file://${files.lake}/h')`,
      `CREATE TABLE ${iceberg}.s.in_iceberg AS SELECT CAST('${STORED}' AS timestamp(6)) AS v`,
      `CALL ${delta}.system.register_table('s', 'in_delta', 'file://${files.lake}/d')`,
    ])
      await runOnTrino(trino, sql);
  });

  async function compare(value, lake, table, entry = {}) {
    const project = new Project();
    const mart = await project.duckMart(`create table t as select '${value}'::timestamp as v`);
    const compare = [{ source: 'mart.t', target: `lake.${table}`, checks: ['rows'], ...entry }];
    return (await project.check({ connections: { mart, lake }, compare })).tables[0];
  }

  const through = (catalog, server = trino) => trinoConnection(server, catalog, 's');

  it.each([
    ['Iceberg', 'in_hive', iceberg],
    ['Delta', 'in_hive', delta],
    ['Hive', 'in_iceberg', hive],
  ])("keeps its microseconds through %s's catalog: %s", async (_, table, catalog) => {
    const rounded = await compare(ROUNDED, through(catalog), table);
    expect(rounded.verdict, messagesOf(rounded)).toBe('different');
    const exact = await compare(STORED, through(catalog), table);
    expect(exact.verdict, messagesOf(exact)).toBe('equal');
  });

  it('keeps them in a query too', async () => {
    const found = await compare(ROUNDED, through(iceberg), 'q', { query: { target: 'SELECT * FROM in_hive' } });
    expect(found.verdict, messagesOf(found)).toBe('different');
  });

  it.each([{}, { query: { target: 'SELECT * FROM in_delta' } }])(
    'is not passed where Delta has cut them: %j',
    async (entry) => {
      const found = await compare(ROUNDED, through(hive), 'in_delta', entry);
      expect([found.verdict, messagesOf(found)]).toEqual([
        'unverified',
        expect.stringContaining('delta_lake connector'),
      ]);
    },
  );

  it('is not passed where Trino does not tell which catalog holds it', async () => {
    const before = ({ url }, response) => url.startsWith('/v1/query/') && Boolean(response.writeHead(403).end());
    const found = await compare(ROUNDED, through(iceberg, await proxyTo(trino, { before })), 'in_hive');
    expect([found.verdict, messagesOf(found)]).toEqual(['unverified', expect.stringContaining('which catalog holds')]);
  });

  it('is not compared with itself', async () => {
    const { tables } = await new Project().check({
      connections: { mart: through(hive), lake: through(delta) },
      compare: [{ source: 'mart.in_delta', target: 'lake.in_delta', columns: { v: { tolerance: '1ms' } } }],
    });
    expect([tables[0].verdict, messagesOf(tables[0])]).toEqual(['unverified', expect.stringMatching(/same|itself/)]);
  });
});
