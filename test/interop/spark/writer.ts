import { createSql, insertSql, type Spelling, standardType, type Writer } from '../../contract/writers.ts';
import { services, uniqueName } from '../../support/marts.ts';
import { runOnSpark, sparkConnection } from '../../support/spark.ts';

function typeOf(type) {
  if (type.kind === 'timestamp') return type.zoned ? 'TIMESTAMP' : 'TIMESTAMP_NTZ';
  if (type.kind === 'float') return type.bits === 32 ? 'FLOAT' : 'DOUBLE';
  return type.kind === 'text' ? 'STRING' : standardType(type);
}

/** Texts are given as bytes, so that nothing here needs to know Spark's escapes. */
const SPARK: Spelling = {
  name: (name) => `\`${name.replaceAll('`', '``')}\``,
  type: typeOf,
  value(text, type) {
    if (type.kind === 'binary') return `X'${text.slice(2)}'`;
    if (type.kind === 'text') return `CAST(X'${Buffer.from(text).toString('hex')}' AS STRING)`;
    return `CAST('${text}${type.kind === 'timestamp' && type.zoned ? 'Z' : ''}' AS ${typeOf(type)})`;
  },
};

/** A new schema, with a connection to it. `run` runs statements there. */
export async function sparkSchema(catalog = 'spark_catalog') {
  const schema = uniqueName('test');
  const place = `${catalog}.${schema}`;
  await runOnSpark(services.spark, `CREATE SCHEMA ${place}`);
  return {
    schema,
    connection: sparkConnection(services.spark, place),
    run: (...statements: string[]) => runOnSpark(services.spark, `USE ${place}`, ...statements),
  };
}

/** `format` is what follows the columns in CREATE TABLE. */
export async function sparkWriter(catalog: string, format: string): Promise<Writer> {
  const { connection, run } = await sparkSchema(catalog);
  return {
    connection,
    create: (name, table) => run(`${createSql(SPARK, name, table)} ${format}`, ...insertSql(SPARK, name, table)),
    update: (name, table) => run(...insertSql(SPARK, name, table).map((sql) => sql.replace('INTO', 'OVERWRITE'))),
  };
}
