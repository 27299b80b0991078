import { leastHashed } from '../../spread.ts';
import { allRows } from '../../sql/select.ts';
import type { Profile } from '../profile.ts';
import { unlessRefused } from '../session.ts';
import { sparkConstant, sparkEdges } from './constants.ts';
import { describeQuery } from './describe.ts';
import { SparkDialect } from './dialect.ts';
import { locateInSpark } from './names.ts';
import { pinInSpark } from './pin.ts';

/** Tables of Parquet, ORC and Delta have this column. */
const FILE_PATH = '_metadata.file_path';

const SPARK_SQL = {
  distributed: true,
  edges: sparkEdges,
  constant: sparkConstant,
  // Reading a config must not load what matches patterns.
  harvest: async (request, server) => (await import('./harvest.ts')).harvestSpark(request, server),
  describe: describeQuery,
  locate: locateInSpark,
  pin: pinInSpark,
  async spread(snapshot, wanted) {
    const hasFiles = await unlessRefused(snapshot.describe({ ...allRows(snapshot.relation), columns: [FILE_PATH] }));
    return leastHashed(snapshot, wanted, hasFiles && FILE_PATH);
  },
} satisfies Partial<Profile>;

const IN_UTC = "SET TIME ZONE 'UTC'";

/** A cluster may have set any of these otherwise. */
const SETTINGS = {
  // Rows would be left out without a word.
  'spark.sql.files.ignoreCorruptFiles': false,
  'spark.sql.files.ignoreMissingFiles': false,
  // Names and constants would mean something else.
  'spark.sql.variable.substitute': false,
  'spark.sql.parser.escapedStringLiterals': false,
  'spark.sql.parser.quotedRegexColumnNames': false,
  'spark.sql.groupByOrdinal': true,
  'spark.sql.orderByOrdinal': true,
  // The server would hold a whole result in its memory.
  'spark.sql.thriftServer.incrementalCollect': true,
};

export const spark: Profile = {
  ...SPARK_SQL,
  name: 'spark',
  urls: /^jdbc:hive2:/i,
  product: /spark/i,
  sqlDialect: 'spark',
  dialect: () => new SparkDialect('spark'),
  setup: [IN_UTC, ...Object.entries(SETTINGS).map(([name, value]) => `SET ${name} = ${value}`)],
  placeSql: 'SET spark.app.id',
};

/** A SQL warehouse refuses Spark's settings. */
export const databricks: Profile = {
  ...SPARK_SQL,
  name: 'databricks',
  urls: /^jdbc:(databricks|spark):/i,
  sqlDialect: 'databricks',
  dialect: () => new SparkDialect('databricks'),
  properties: {
    // The driver would rewrite the SQL.
    UseNativeQuery: '1',
    // The longest text that the driver announces is otherwise 255 characters.
    DefaultStringColumnLength: String(2 ** 31 - 1),
    // Arrow needs a JVM that opens its buffers, and has large results fetched from the cloud's storage.
    EnableArrow: '0',
    EnableTelemetry: '0',
  },
  setup: [IN_UTC, 'SET use_cached_result = false'],
  placeSql: 'SELECT current_metastore()',
};
