import { profilesFor } from '../../../engines/jdbc/profiles/registry.ts';
import { JdbcTypes } from '../../../engines/jdbc/types.ts';

const integer = (bits, signed = true) => ({ kind: 'integer', bits, signed });
const decimal = (precision?, scale?) => ({ kind: 'decimal', precision, scale });
const float = (bits) => ({ kind: 'float', bits });
const text = (length?, padded?) => ({ kind: 'text', length, padded });
const timestamp = (digits, zoned = false) => ({ kind: 'timestamp', digits, zoned });
const time = (digits) => ({ kind: 'time', digits });
const [BOOLEAN, DATE, BINARY, UUID, DOCUMENT, INTERVAL, OTHER] = 'boolean date binary uuid json interval other'
  .split(' ')
  .map((kind) => ({ kind }));

const HUGE = 2 ** 31 - 1;

/** Each type as its driver describes it, by name, code, precision and scale, and what its manual says that it holds. */
export const TYPES = {
  oracle: [
    ['NUMBER', 2, 12, 2, decimal(12, 2)],
    ['NUMBER', 2, 0, -127, decimal()],
    ['NUMBER', 2, 0, 0, decimal()],
    ['NUMBER', 2, 5, -2, decimal()],
    ['NUMBER', 2, 126, -127, decimal()],
    ['FLOAT', 6, 126, undefined, decimal()],
    ['BINARY_FLOAT', 100, 0, 0, float(32)],
    ['BINARY_DOUBLE', 101, 0, 0, float(64)],
    ['CHAR', 1, 10, 0, text(10, true)],
    ['VARCHAR2', 12, 4000, 0, text(4000)],
    ['NVARCHAR2', -9, 20, 0, text(20)],
    ['CLOB', 2005, -1, 0, text()],
    ['NCLOB', 2011, -1, 0, text()],
    ['LONG', -1, HUGE, 0, text()],
    ['RAW', -3, 16, 0, BINARY],
    ['BLOB', 2004, -1, 0, BINARY],
    ['DATE', 93, 7, undefined, timestamp(0)],
    ['TIMESTAMP', 93, 0, 6, timestamp(6)],
    ['TIMESTAMP(3)', 93, 11, 3, timestamp(3)],
    ['TIMESTAMP WITH TIME ZONE', -101, 0, 9, timestamp(9, true)],
    ['TIMESTAMP(6) WITH LOCAL TIME ZONE', -102, 11, 6, timestamp(6, true)],
    ['INTERVALYM', -103, 2, 0, INTERVAL],
    ['INTERVAL DAY(2) TO SECOND(6)', -104, 2, 6, INTERVAL],
    ['BOOLEAN', 16, 0, 0, BOOLEAN],
    ['JSON', 2016, 0, 0, DOCUMENT],
    ['SYS.XMLTYPE', 2009, 0, 0, OTHER],
  ],
  sqlserver: [
    ['bit', -7, 1, 0, BOOLEAN],
    ['tinyint', -6, 3, 0, integer(8, false)],
    ['tinyint identity', -6, 3, 0, integer(8, false)],
    ['bigint', -5, 19, 0, integer(64)],
    ['decimal', 3, 38, 10, decimal(38, 10)],
    ['money', 3, 19, 4, decimal(19, 4)],
    ['smallmoney', 3, 10, 4, decimal(10, 4)],
    ['real', 7, 7, 0, float(32)],
    ['float', 8, 15, 0, float(64)],
    ['nchar', -15, 10, 0, text(10, true)],
    ['varchar', 12, 8000, 0, text(8000)],
    ['nvarchar', -9, 2 ** 30 - 1, 0, text()],
    ['text', -1, HUGE, 0, text()],
    ['binary', -2, 4, 0, BINARY],
    ['varbinary', -3, HUGE, 0, BINARY],
    ['timestamp', -2, 8, 0, BINARY],
    ['date', 91, 10, 0, DATE],
    ['time', 92, 16, 7, time(7)],
    ['datetime', 93, 23, 3, timestamp(3)],
    ['smalldatetime', 93, 16, 0, timestamp(0)],
    ['datetime2', 93, 27, 7, timestamp(7)],
    ['datetimeoffset', -155, 34, 7, timestamp(7, true)],
    ['uniqueidentifier', 1, 36, 0, UUID],
    ['xml', -16, HUGE, 0, OTHER],
    ['sql_variant', -156, 8009, 0, OTHER],
  ],
  teradata: [
    ['BYTEINT', -6, 3, 0, integer(8)],
    ['BIGINT', -5, 19, 0, integer(64)],
    ['DECIMAL', 3, 18, 2, decimal(18, 2)],
    ['NUMBER', 2, 12, 2, decimal(12, 2)],
    ['NUMBER', 2, 40, 0, decimal()],
    ['FLOAT', 6, 15, 0, float(64)],
    ['CHAR', 1, 10, 0, text(10, true)],
    ['VARCHAR', 12, 64000, 0, text(64000)],
    ['CLOB', 2005, 2097088000, 0, text()],
    ['VARBYTE', -3, 100, 0, BINARY],
    ['BLOB', 2004, 2097088000, 0, BINARY],
    ['DATE', 91, 10, 0, DATE],
    ['TIME', 92, 15, 6, time(6)],
    ['TIME WITH TIME ZONE', 92, 21, 6, time(6)],
    ['TIMESTAMP', 93, 26, 6, timestamp(6)],
    ['TIMESTAMP WITH TIME ZONE', 93, 32, 6, timestamp(6, true)],
    ['PERIOD(DATE)', 2002, 28, 0, OTHER],
    ['INTERVAL DAY', 1111, 4, 0, OTHER],
  ],
  redshift: [
    ['bool', -7, 1, 0, BOOLEAN],
    ['int2', 5, 5, 0, integer(16)],
    ['numeric', 2, 18, 0, decimal(18, 0)],
    ['float4', 7, 8, 8, float(32)],
    ['float8', 8, 17, 17, float(64)],
    ['bpchar', 1, 10, 0, text(10, true)],
    ['varchar', 12, 65535, 0, text(65535)],
    ['varbyte', -4, 64000, 0, BINARY],
    ['date', 91, 13, 0, DATE],
    ['timetz', 2013, 21, 6, time(6)],
    ['timestamp', 93, 29, 6, timestamp(6)],
    ['timestamptz', 2014, 35, 6, timestamp(6, true)],
    ['intervald2s', 1111, 64, 6, INTERVAL],
    ['super', -1, HUGE, 0, DOCUMENT],
    ['geometry', -4, HUGE, 0, OTHER],
  ],
  snowflake: [
    ['BOOLEAN', 16, 0, 0, BOOLEAN],
    ['NUMBER', -5, 38, 0, decimal(38, 0)],
    ['NUMBER', 3, 12, 2, decimal(12, 2)],
    ['DOUBLE', 8, 0, 0, float(64)],
    ['VARCHAR', 12, 16777216, 0, text()],
    ['BINARY', -2, 8388608, 0, BINARY],
    ['DATE', 91, 10, 0, DATE],
    ['TIME', 92, 18, 9, time(9)],
    ['TIMESTAMPNTZ', 93, 29, 9, timestamp(9)],
    ['TIMESTAMPLTZ', 93, 36, 3, timestamp(3, true)],
    ['TIMESTAMPTZ', 2014, 36, 9, timestamp(9, true)],
    ['VARIANT', 12, 0, 0, DOCUMENT],
    ['ARRAY', 2003, 0, 0, DOCUMENT],
    ['GEOGRAPHY', 12, 0, 0, OTHER],
  ],
};

/** The profile that the vendor's URL chooses, with a column of each of its types. */
export function vendor(name: string) {
  const [profile] = profilesFor(`jdbc:${name}://host`, undefined);
  const types = new JdbcTypes(new Map(), profile.typeOf);
  const columns = TYPES[name].map(([typeName, code, precision, scale]) =>
    types.column({ name: 'c', typeName, code, precision, scale }),
  );
  return { profile, dialect: profile.dialect('"'), columns };
}

export const table = (name = 'T', more = {}) => ({ schema: 'S', name, kind: 'table', columns: [], ...more });

/** A server that gives the rows of the first pattern that fits a statement. Undefined refuses it, as no pattern does. */
export function answering(dialect, answers: [RegExp, unknown][]) {
  const asked: string[] = [];
  const levels: number[] = [];
  const tryRows = async (sql) => {
    asked.push(sql);
    const answer = answers.find(([pattern]) => pattern.test(sql))?.[1];
    return typeof answer === 'function' ? answer() : answer;
  };
  const rows = async (sql) => (await tryRows(sql)) ?? Promise.reject(new Error(`Refused: ${sql}`));
  return { dialect, asked, levels, tryRows, rows, isolate: async (level) => levels.push(level) > 0 };
}

/** What a server answers where all that a pin wants is allowed. */
export const WILLING: Record<string, [RegExp, unknown][]> = {
  oracle: [
    [/^SET TRANSACTION READ ONLY/, []],
    [/SELECT USER/, [['READER']]],
    [/all_objects/, [['7001', '0', '0']]],
    [/get_system_change_number/, [['123456']]],
    [/AS OF SCN/, []],
  ],
  sqlserver: [
    [/snapshot_isolation_state/, [['1']]],
    [/^(SET|SELECT TOP)/, []],
  ],
  teradata: [],
  redshift: [
    [/pg_class/, [['1']]],
    [/1 = 0/, []],
  ],
  snowflake: [
    [/information_schema/, [['1600000000000', '1700000000000', 'NO', 'NO']]],
    [/last_change_commit_time/, [['1700000000000000000', 'READER']]],
    [/current_timestamp/, [['1700000600000']]],
    [/ AT\(/, []],
  ],
};
