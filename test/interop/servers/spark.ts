import { mkdirSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import getPort from 'get-port';
import { findJava } from '../../../engines/jdbc/java.ts';
import { fromCondaForge, fromMaven } from '../../services/programs.ts';
import { launch } from '../../services/servers.ts';
import { runOnSpark, sparkConnection } from '../../support/spark.ts';
import { FOR_SHORT_QUERIES } from '../jvm.ts';

const ADDED_JARS = [
  'org.apache.iceberg:iceberg-spark-runtime-4.1_2.13:1.11.0',
  'io.delta:delta-spark_4.1_2.13:4.1.0',
  'io.delta:delta-storage:4.1.0',
  'org.apache.spark:spark-avro_2.13:4.1.1',
  // For copying a mart.
  'org.postgresql:postgresql:42.7.15',
];

const OPENED = [
  'java.lang',
  'java.lang.invoke',
  'java.net',
  'java.nio',
  'java.util',
  'sun.nio.ch',
  'sun.util.calendar',
];

const JVM = ['-Xms512M', ...FOR_SHORT_QUERIES, ...OPENED.map((name) => `--add-opens=java.base/${name}=ALL-UNNAMED`)];

const LOGGING = `rootLogger = WARN, out
appender.out.type = Console
appender.out.name = out
`;

/** The default catalog holds Hive and Delta tables, and the catalog `ice` Iceberg tables. */
export async function start({ folder }) {
  const [prefix, added] = await Promise.all([
    // Only its jars are needed, and no Python.
    fromCondaForge('spark-4.1.2', ['--no-deps', 'pyspark=4.1.2']),
    fromMaven('spark-4.1-jars', ADDED_JARS),
  ]);
  const jars = join(prefix, 'pyspark', 'jars');
  const home = join(folder, 'spark');
  const warehouse = join(home, 'warehouse');
  mkdirSync(home);
  writeFileSync(join(home, 'log4j2.properties'), LOGGING);
  const [port, writerPort] = [await getPort({ host: '127.0.0.1' }), await getPort({ host: '127.0.0.1' })];
  const properties = {
    'user.timezone': 'America/St_Johns',
    'file.encoding': 'UTF-8',
    'java.io.tmpdir': home,
    'log4j2.configurationFile': 'log4j2.properties',
    'hive.server2.thrift.bind.host': '127.0.0.1',
    'hive.server2.thrift.port': port,
    'spark.master': 'local[2]',
    'spark.ui.enabled': false,
    'spark.driver.host': '127.0.0.1',
    'spark.hadoop.hive.exec.scratchdir': join(home, 'scratch'),
    'spark.hadoop.javax.jdo.option.ConnectionURL': 'jdbc:derby:memory:metastore;create=true',
    'spark.sql.warehouse.dir': warehouse,
    'spark.sql.shuffle.partitions': 2,
    'spark.sql.extensions':
      'org.apache.iceberg.spark.extensions.IcebergSparkSessionExtensions,io.delta.sql.DeltaSparkSessionExtension',
    'spark.sql.catalog.spark_catalog': 'org.apache.spark.sql.delta.catalog.DeltaCatalog',
    'spark.sql.catalog.ice': 'org.apache.iceberg.spark.SparkCatalog',
    'spark.sql.catalog.ice.type': 'hadoop',
    'spark.sql.catalog.ice.warehouse': join(warehouse, 'ice'),
    'spark.databricks.delta.snapshotPartitions': 1,
  };
  const words = [
    ...JVM,
    ...Object.entries(properties).map(([name, value]) => `-D${name}=${value}`),
    ...['-cp', [join(jars, '*'), join(added, '*')].join(delimiter)],
    join(import.meta.dirname, '..', 'spark', 'Server.java'),
    String(writerPort),
  ];
  const stop = await launch(await findJava(), words, {
    cwd: home,
    env: { ...process.env, SPARK_LOCAL_IP: '127.0.0.1', AWS_EC2_METADATA_DISABLED: 'true' },
    log: `${home}.log`,
    probe: () => runOnSpark({ writerPort }, 'USE default'),
    patience: 300_000,
  });
  // Hive's driver is among Spark's jars.
  return { port, writerPort, driver: jars, warehouse, stop };
}

/** For the smoke test: an Iceberg table. */
export async function createTable(spark, name, rows) {
  const schema = `ice.smoke_${Date.now()}`;
  await runOnSpark(spark, `CREATE TABLE ${schema}.${name} USING iceberg AS ${rows}`);
  return sparkConnection(spark, schema);
}
