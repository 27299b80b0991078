import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { expectRows } from '../../support/lake-expectations.ts';
import { services } from '../../support/marts.ts';
import { messagesOf, Project } from '../../support/project.ts';
import { sparkSchema } from './writer.ts';

/** Runs statements that create the table `t`, and compares its files with the rows of a query in DuckDB. */
async function expectWritten(statements, rows) {
  const { schema, run } = await sparkSchema();
  await run(...statements);
  return expectRows(new Project(), rows, { lake: { path: join(services.spark.warehouse, `${schema}.db`) } });
}

describe.skipIf(!services.spark)('ORC and Avro that Spark has written', () => {
  it.each([
    ['orc', 'snappy'],
    ['orc', 'lz4'],
    ['avro', 'zstandard'],
  ])('%s in %s, with nested and zoneless values', async (format, codec) => {
    await expectWritten(
      [
        `CREATE TABLE t USING ${format} OPTIONS (compression '${codec}') AS SELECT id,
          timestamp_ntz '0001-01-01 00:00:00.000001' AS clock, repeat('ab', id % 50) AS label,
          array(named_struct('day', date '1000-01-01', 'counts', map('k', id)), null) AS nested FROM range(20000)`,
      ],
      `select range as id, timestamp '0001-01-01 00:00:00.000001' as clock, repeat('ab', range % 50) as label,
        [{day: date '1000-01-01', counts: map {'k': range}}, null] as nested from range(20000)`,
    );
  });

  it("ORC from Hive's own writer, in partitions", async () => {
    const table = await expectWritten(
      [
        'SET spark.sql.hive.convertMetastoreOrc = false',
        'CREATE TABLE t (id INT, day DATE, clock TIMESTAMP, code CHAR(3)) PARTITIONED BY (region STRING) STORED AS ORC',
        `INSERT INTO t PARTITION (region = 'a/b') VALUES
          (1, date '0001-01-01', timestamp '1753-01-01 00:00:00', 'abc'), (2, null, timestamp '2024-07-01 12:00:00.5', null)`,
      ],
      `from (values (1, 'a/b', date '0001-01-01', timestamp '1753-01-01', 'abc'),
        (2, 'a/b', null, timestamp '2024-07-01 12:00:00.5', null)) t(id, region, day, clock, code)`,
    );
    expect(messagesOf(table)).not.toContain('time zone');
  });

  it('Avro in the legacy calendar', async () => {
    await expectWritten(
      [
        'SET spark.sql.avro.datetimeRebaseModeInWrite = LEGACY',
        `CREATE TABLE t USING avro AS SELECT date '0001-01-01' AS day, timestamp '1753-01-01 00:00:00Z' AS instant`,
      ],
      `select date '0001-01-01' as day, timestamptz '1753-01-01 00:00:00Z' as instant`,
    );
  });
});
