import { join } from 'node:path';
import { services, uniqueName } from '../../support/marts.ts';
import { runOnSpark } from '../../support/spark.ts';

/** The zone of the tests' Spark, which takes a zoneless timestamp for a time there. */
export const SPARK_ZONE = 'America/St_Johns';

/** A new lake to which Spark copies a PostgreSQL mart's tables, with its default settings. */
export async function sparkLake(mart, format: string) {
  const schema = uniqueName('copy');
  const isIceberg = format.startsWith('iceberg');
  const place = `${isIceberg ? 'ice' : 'spark_catalog'}.${schema}`;
  await runOnSpark(services.spark, `CREATE SCHEMA ${place}`);
  // The tests' server rounds floats unless it is asked not to.
  const url = `jdbc:postgresql://127.0.0.1:${services.postgres.port}/${mart.database}?options=-cextra_float_digits=3`;
  return {
    connection: { type: 'files', path: join(services.spark.warehouse, isIceberg ? `ice/${schema}` : `${schema}.db`) },
    run: (...statements: string[]) => runOnSpark(services.spark, `USE ${place}`, ...statements),
    copy: (table, columns = '*') =>
      runOnSpark(
        services.spark,
        `CREATE TEMPORARY VIEW mart USING jdbc
          OPTIONS (url '${url}', user 'postgres', dbtable '${table}', driver 'org.postgresql.Driver')`,
        `CREATE TABLE ${place}.${table} USING ${format} AS SELECT ${columns} FROM mart`,
      ),
  };
}
