import { duckdbDialect } from '../../../engines/duckdb/dialect.ts';
import { SparkDialect } from '../../../engines/jdbc/spark/dialect.ts';
import { mysqlDialect } from '../../../engines/mysql/dialect.ts';
import { PostgresDialect } from '../../../engines/postgres/dialect.ts';
import { Dialect } from '../../../engines/sql/dialect.ts';
import { trinoDialect } from '../../../engines/trino/dialect.ts';

/** Overrides nothing that it need not. */
class StandardDialect extends Dialect {
  readonly name = 'generic';
  readonly text = ({ value }) => `CAST(${value.sql} AS VARCHAR)`;
  readonly sortable = ({ sql }) => sql;
}

export const standard = new StandardDialect();

export const DIALECTS = {
  postgres: new PostgresDialect(true),
  mysql: mysqlDialect,
  duckdb: duckdbDialect,
  trino: trinoDialect,
  spark: new SparkDialect('spark'),
};
