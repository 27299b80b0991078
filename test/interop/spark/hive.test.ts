import { expect, it, onTestFinished } from 'vitest';
import { services } from '../../support/marts.ts';
import { messagesOf, Project } from '../../support/project.ts';
import { sqlRunner } from '../jdbc/sql-runner.ts';
import { startHive } from './hive-server.ts';

/** Each column's type in Hive and in DuckDB, a value, and the nearest other. */
const COLUMNS = {
  large: ['BIGINT', 'BIGINT', '9007199254740993', '9007199254740992'],
  wide: ['DECIMAL(38, 10)', 'DECIMAL(38, 10)', `${'9'.repeat(28)}.0000000001`, `${'9'.repeat(28)}`],
  single: ['FLOAT', 'FLOAT', '0.1', '0.10000001'],
  words: ['STRING', 'VARCHAR', 'Zoë 東京 😀', 'Zoë 東京 😀 '],
  code: ['CHAR(4)', 'VARCHAR', 'a', 'A'],
  day: ['DATE', 'DATE', '2024-02-29', '2024-03-01'],
  moment: ['TIMESTAMP', 'TIMESTAMP_NS', '2024-03-10 02:30:00.123456789', '2024-03-10 02:30:00.123456788'],
  bytes: ['BINARY', 'BLOB', 'ab', 'ac'],
};

it.skipIf(!services.spark)("Hive's own server gives the rows of a transactional table exactly", async () => {
  const { connection, stop } = await startHive();
  onTestFinished(stop);
  const columns = Object.entries(COLUMNS);
  const hive = await sqlRunner(connection);
  const row = (id) => `(${id}, ${columns.map(([, [, , value]]) => `'${value}'`)})`;
  await hive.run(
    `CREATE TABLE t (id INT, ${columns.map(([name, [type]]) => `\`${name}\` ${type}`)})
      CLUSTERED BY (id) INTO 1 BUCKETS STORED AS ORC TBLPROPERTIES ('transactional' = 'true')`,
    `INSERT INTO t VALUES ${row(1)}, ${row(2)}, ${row(3)}`,
    'DELETE FROM t WHERE id = 3',
  );
  await hive.end();

  const project = new Project();
  const inLake = (id, which) =>
    `select ${id} as id, ${columns.map(([name, own]) => `'${own[which]}'::${own[1]} as "${name}"`)}`;
  await project.parquet('copy.parquet', `${inLake(1, 2)} union all ${inLake(2, 2)}`);
  await project.parquet('damaged.parquet', `${inLake(1, 2)} union all ${inLake(2, 3)}`);
  const { tables } = await project.check({
    connections: { mart: connection },
    compare: ['copy', 'damaged'].map((name) => ({ source: 'mart.t', target: `lake.${name}`, key: ['id'] })),
  });
  const [copy, damaged] = tables.toSorted((a, b) => a.target.localeCompare(b.target));
  expect(copy, messagesOf(copy)).toMatchObject({ verdict: 'equal', rows: { source: 2 } });
  expect(messagesOf(copy)).toContain('without a snapshot');
  expect(Object.keys(damaged.changedCells).sort(), messagesOf(damaged)).toEqual(Object.keys(COLUMNS).sort());
});
