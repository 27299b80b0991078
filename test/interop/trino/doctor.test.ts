import { expect, it } from 'vitest';
import { answersOf, doctorOf, verdictsOf } from '../../support/doctor.ts';
import { services, uniqueName } from '../../support/marts.ts';
import { Project } from '../../support/project.ts';
import { runOnTrino, trinoConnection } from '../../support/trino.ts';

const { trino } = services;
const CATALOGS = ['iceberg', 'delta', 'hive', 'memory'];

it.skipIf(!trino)('doctor tells how each connector is read, and reads no row for it', async () => {
  const schema = uniqueName('doctor');
  const more = {
    iceberg: ", 1e0 AS d, REAL '1' AS e, X'00' AS f, DATE '2024-01-31' AS g, true AS h, uuid() AS i, ARRAY[1] AS j",
    delta: ", TIMESTAMP '2024-01-31 00:00:00.000 UTC' AS d",
    hive: '',
    memory: ", JSON '1' AS d, TIME '00:00:00.000' AS e",
  };
  for (const catalog of CATALOGS) {
    await runOnTrino(trino, `CREATE SCHEMA ${catalog}.${schema}`);
    const row = `SELECT BIGINT '1' AS a, CAST(1 AS DECIMAL(38, 10)) AS b, VARCHAR 'Lovelace' AS c${more[catalog]}`;
    await runOnTrino(trino, `CREATE TABLE ${catalog}.${schema}.t AS ${row}`);
  }
  const connections = Object.fromEntries(CATALOGS.map((name) => [name, trinoConnection(trino, name, schema)]));
  const compare = CATALOGS.map((name) => ({ source: `${name}.t`, target: 'lake.t' }));
  const found = await doctorOf(new Project(), { connections, compare }, CATALOGS);
  const [iceberg, delta, hive, memory] = found;
  const [{ version }] = await runOnTrino(trino, 'SELECT version() AS version');

  expect(found).toMatchObject(CATALOGS.map(() => ({ healthy: true, version, rowSecurity: { answer: 'yes' } })));
  expect(verdictsOf(iceberg)).toEqual({
    exact: ['bigint', 'boolean', 'date', 'decimal(38,10)', 'double', 'real', 'uuid', 'varbinary', 'varchar'],
    unprobed: ['array(…)'],
  });
  expect(verdictsOf(delta).rounded).toEqual(['timestamp(3) with time zone']);
  expect(verdictsOf(memory).exact).toEqual(expect.arrayContaining(['json', 'time(3)']));
  const answers = ({ name, ...own }) => answersOf(own, `${name}.${schema}.t`);
  expect(Object.values(answers(iceberg)).flat()).toEqual(Array(6).fill('yes'));
  for (const own of [hive, memory])
    expect(answers(own)).toMatchObject({ snapshot: ['no'], hashes: ['yes'], changeMarks: ['no'] });

  const asked = `SELECT query FROM system.runtime.queries WHERE "user" = 'reader' AND query LIKE '%"${schema}"."t"%'`;
  const queries = (await runOnTrino(trino, asked)).map(({ query }) => query);
  expect(queries).not.toEqual([]);
  expect(queries.filter((query) => !/^EXPLAIN | LIMIT 0$/.test(query))).toEqual([]);
});
