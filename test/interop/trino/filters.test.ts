import { expect, it } from 'vitest';
import { services, uniqueName } from '../../support/marts.ts';
import { Project } from '../../support/project.ts';
import { createCatalog, runOnTrino, trinoConnection } from '../../support/trino.ts';

const VALUES =
  "(1, 'PAID', date '2024-03-01', 10), (2, 'PAID', date '2024-03-02', 20), (3, null, date '2024-03-03', 30)";
const ROWS = `select * from (values ${VALUES}) x(id, status, day, amount)`;

const gist = ({ verdict, leftOut, empty }) => ({ verdict, leftOut, empty });

it.skipIf(!services.trino)('Trino counts what its filter leaves out', async () => {
  const schema = uniqueName('s');
  await runOnTrino(services.trino, `create schema memory.${schema}`);
  await runOnTrino(services.trino, `create table memory.${schema}.t as ${ROWS}`);
  const project = new Project();
  await project.parquet('t.parquet', ROWS);
  const compare = async (entry) =>
    gist(await project.compare(trinoConnection(services.trino, 'memory', schema), entry));
  expect(await compare({ where: "status = 'PAID'" })).toEqual({ verdict: 'equal', leftOut: { source: 1, target: 1 } });
  expect(await compare({ checks: ['schema'] })).toEqual({ verdict: 'consistent' });
  expect((await compare({ where: "status = 'Paid'" })).verdict).toBe('unverified');
});

it.skipIf(!services.trino)('a cluster that demands a filter is compared with one', async () => {
  const { trino } = services;
  const schema = uniqueName('s');
  await runOnTrino(trino, `create schema hive.${schema}`);
  await runOnTrino(
    trino,
    `create table hive.${schema}.t with (partitioned_by = array['day']) as select id, status, amount, day from (${ROWS})`,
  );
  const strict = await createCatalog(trino, uniqueName('strict'), 'hive', {
    'hive.metastore': 'file',
    'hive.metastore.catalog.dir': `file://${trino.warehouse}/hive`,
    'hive.query-partition-filter-required': true,
  });
  const project = new Project();
  await project.parquet('t.parquet', ROWS);
  const compare = async (entry) => gist(await project.compare(trinoConnection(trino, strict, schema), entry));
  expect((await compare({})).verdict).toBe('unverified');
  expect(await compare({ where: "day = date '2024-03-01'" })).toEqual({
    verdict: 'equal',
    leftOut: { source: null, target: 2 },
  });
  expect(await compare({ checks: ['schema'] })).toEqual({ verdict: 'consistent' });
});
