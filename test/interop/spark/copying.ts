import { join } from 'node:path';
import { services, uniqueName } from '../../support/marts.ts';
import { runOnSpark } from '../../support/spark.ts';

/** The zone of the tests' Spark, which takes a zoneless timestamp for a time there. */
export const SPARK_ZONE = 'America/St_Johns';

/** Copies PostgreSQL tables to a lake with Spark's default settings. `selects` maps a name to a query of `mart`. */
export async function sparkLake(mart, format: string) {
  const schema = uniqueName('copy');
  const isIceberg = format.startsWith('iceberg');
  const place = `${isIceberg ? 'ice' : 'spark_catalog'}.${schema}`;
  await runOnSpark(services.spark, `CREATE SCHEMA ${place}`);
  const url = `jdbc:postgresql://127.0.0.1:${services.postgres.port}/${mart.database}`;
  return {
    connection: { type: 'files', path: join(services.spark.warehouse, isIceberg ? `ice/${schema}` : `${schema}.db`) },
    run: (...statements: string[]) => runOnSpark(services.spark, `USE ${place}`, ...statements),
    copy: (name, table = name, select = 'SELECT * FROM mart', layout = '') =>
      runOnSpark(
        services.spark,
        `CREATE TEMPORARY VIEW mart USING jdbc
          OPTIONS (url '${url}', user 'postgres', dbtable '${table}', driver 'org.postgresql.Driver')`,
        `CREATE TABLE ${place}.${name} USING ${format} ${layout} AS ${select}`,
      ),
  };
}
