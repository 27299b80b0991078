import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { services, uniqueName } from '../../support/marts.ts';
import { Project } from '../../support/project.ts';
import { ENTRIES, expectOutcomes, outcome, ROWS } from '../../support/same-table.ts';
import { createCatalog, runOnTrino, trinoConnection } from '../../support/trino.ts';
import { proxyTo } from '../../support/trino-proxy.ts';

describe.skipIf(!services.trino)('Trino', () => {
  const { trino } = services;
  const rows = { checks: ['rows'] };

  async function schemaIn(catalog, ...statements) {
    const schema = uniqueName('s');
    for (const sql of [`create schema ${catalog}.${schema}`, `create table $.t as ${ROWS}`, ...statements])
      await runOnTrino(trino, sql.replaceAll('$.', `${catalog}.${schema}.`));
    return [trinoConnection(trino, catalog, schema), schema];
  }

  it('through a proxy', async () => {
    const [mart, schema] = await schemaIn(
      'memory',
      `create table $.twin as ${ROWS}`,
      'create view $.near as select * from $.t',
      'create view $.far as select * from $.near',
      'create view $.of_twin as select * from $.twin',
    );
    const entries = ENTRIES.map(([name, entry, expected]) => [name, { ...entry, ...rows }, expected]);
    await expectOutcomes(mart, trinoConnection(await proxyTo(trino), 'memory', schema), entries);
  });

  it.each([
    ['hive', { 'hive.metastore': 'file' }],
    ['iceberg', { 'iceberg.catalog.type': 'TESTING_FILE_METASTORE' }],
  ])('two %s catalogs on one metastore', async (connector, properties) => {
    const [mart, schema] = await schemaIn(connector, 'create table $.twin as select * from $.t');
    const second = await createCatalog(trino, uniqueName('second'), connector, {
      ...properties,
      'hive.metastore.catalog.dir': `file://${trino.warehouse}/${connector}`,
    });
    await expectOutcomes(mart, trinoConnection(trino, second, schema), [
      ['the table', rows, 'itself'],
      ['a copy', { ...rows, target: 'lake.twin' }, 'equal'],
    ]);
  });

  it('an Iceberg table is another table than the Hive table that has the same files', async () => {
    const folder = join(trino.warehouse, uniqueName('shared'));
    const [lake] = await schemaIn(
      'iceberg',
      `create table $.shared with (location = 'file://${folder}', format = 'PARQUET') as ${ROWS}`,
    );
    const [mart] = await schemaIn(
      'hive',
      `create table $.shared (id int, v int) with (external_location = 'file://${folder}/data')`,
    );
    expect.soft(await outcome(mart, lake, { ...rows, source: 'mart.shared', target: 'lake.shared' })).toBe('equal');

    const [hive, iceberg] = [join(folder, 'data'), folder].map((table) => {
      const { lake: path } = new Project();
      symlinkSync(table, join(path, 't'));
      return { type: 'files', path };
    });
    expect.soft(await outcome(hive, iceberg, rows)).toBe('equal');
  });

  it('a Delta table under a second name', async () => {
    const location = `s3://${services.s3.bucket}/${uniqueName('delta')}`;
    const [mart, schema] = await schemaIn('delta', `create table $.placed with (location = '${location}') as ${ROWS}`);
    await runOnTrino(trino, `call delta.system.register_table('${schema}', 'again', '${location}')`);
    await expectOutcomes(mart, mart, [
      ['the table', { ...rows, source: 'mart.placed', target: 'lake.again' }, 'itself'],
      ['a copy', { ...rows, target: 'lake.again' }, 'equal'],
    ]);
  });
});
