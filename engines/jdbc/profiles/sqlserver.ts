import type { Column } from '../../../catalog/table.ts';
import type { LogicalType } from '../../../catalog/types.ts';
import type { Operand } from '../../sql/values.ts';
import type { JdbcDialect } from '../dialect.ts';
import { ISOLATION, type Profile } from '../profile.ts';
import type { Field } from '../types.ts';
import { partlyVisible } from './hidden-tables.ts';
import { isAscii, WarehouseDialect, withClock, withTop } from './warehouse-dialect.ts';

/** The driver's own number for it. */
const SNAPSHOT_ISOLATION = 4096;

class SqlServerDialect extends WarehouseDialect {
  override readonly variance = (sql: string): string => `varp(${sql})`;

  /** A national constant keeps every letter, but makes the server convert a `varchar` column instead of using its index. */
  override literal(constant: string): string {
    return `${isAscii(constant) ? '' : 'N'}${super.literal(constant)}`;
  }

  override date(day: string): string {
    return `CAST(${this.literal(day)} AS date)`;
  }

  /** As a `datetime`, the login's language would decide which number is the month. */
  override timestamp(instant: string): string {
    return `CAST(${this.literal(withClock(instant))} AS datetime2(7))`;
  }

  /** A `bit` is no condition, and has no minimum. */
  override sortable(value: Operand): string {
    return value.column.type.kind === 'boolean' ? `CAST(${value.sql} AS int)` : super.sortable(value);
  }

  override remainder(sql: string, divisor: number | bigint): string {
    return `((${sql}) % ${divisor})`;
  }

  /** `count` overflows at two billion rows. */
  override count(sql?: string): string {
    return super.count(sql).replace('count', 'count_big');
  }

  protected override limited(statement: string, rows: number): string {
    return withTop(statement, `(${rows})`);
  }
}

const TYPES = new Map<string, LogicalType>([
  ['tinyint', { kind: 'integer', bits: 8, signed: false }],
  ['money', { kind: 'decimal', precision: 19, scale: 4 }],
  ['smallmoney', { kind: 'decimal', precision: 10, scale: 4 }],
  ['datetime', { kind: 'timestamp', digits: 3, zoned: false }],
  ['smalldatetime', { kind: 'timestamp', digits: 0, zoned: false }],
  // The old name of `rowversion`, which is a counter.
  ['timestamp', { kind: 'binary' }],
  // The server rewrites XML as it stores it.
  ['xml', { kind: 'other' }],
]);

function typeOf({ typeName, scale = 7 }: Field): LogicalType | undefined {
  if (typeName === 'datetimeoffset') return { kind: 'timestamp', digits: scale, zoned: true };
  return TYPES.get(typeName.replace(/ identity$/, ''));
}

/** These hold less than their digits suggest. A `datetime` counts in steps of 1/300 s, and a `smalldatetime` in minutes. */
const EDGES = new Map([
  ['money', ['922337203685477.5807', '-922337203685477.5808', '0.0001']],
  ['smallmoney', ['214748.3647', '-214748.3648', '0.0001']],
  ['datetime', ['2024-03-10 02:30:01.997', '1753-01-01 00:00:00.003', '9999-12-31 23:59:59.007']],
  ['smalldatetime', ['2024-03-10 02:30:00', '1900-01-01 00:01:00', '2079-06-06 23:59:00']],
]);

function constant(text: string, { type, nativeType }: Column, dialect: JdbcDialect): string | undefined {
  if (/^(small)?datetime$/.test(nativeType)) return `CAST(${dialect.timestamp(text)} AS ${nativeType})`;
  // A type that is named without its length holds 30 characters or bytes in a CAST.
  if (type.kind === 'binary') {
    const name = /^((var)?binary\(\d+\)|image)$/.test(nativeType) ? nativeType : 'varbinary(max)';
    return `CAST(0x${text.slice(2)} AS ${name})`;
  }
  if (type.kind !== 'text' || type.length !== undefined) return undefined;
  const national = nativeType.startsWith('n') || !isAscii(text) ? 'n' : '';
  return `CAST(${dialect.literal(text)} AS ${national}${nativeType.endsWith('text') ? 'text' : 'varchar(max)'})`;
}

/** The driver lists only the tables that the account may read. The schema of one that is denied to it cannot be told. */
const PARTLY_VISIBLE = `SELECT name FROM sys.schemas
  WHERE coalesce(has_perms_by_name(quotename(name), 'SCHEMA', 'SELECT'), 0) = 0
  OR EXISTS (SELECT 1 FROM sys.database_permissions
    WHERE state = 'D' AND class IN (0, 1, 3) AND minor_id = 0 AND permission_name IN ('SELECT', 'VIEW DEFINITION', 'CONTROL')
    AND (grantee_principal_id = database_principal_id() OR is_member(user_name(grantee_principal_id)) = 1))`;

/** For Microsoft's driver, which lifts TEXTSIZE and ROWCOUNT as it logs in. */
export const sqlserver: Profile = {
  name: 'sqlserver',
  urls: /^jdbc:sqlserver:/i,
  sqlDialect: 'tsql',
  dialect: (quoteMark) => new SqlServerDialect('tsql', quoteMark),
  typeOf,
  edges: ({ nativeType }) => EDGES.get(nativeType),
  constant,
  systemSchemas: /^(sys|guest|db_(owner|(access|security|ddl)admin|backupoperator|(deny)?data(reader|writer)))$/,
  // INFORMATION_SCHEMA has only the first 4,000 characters.
  viewsSql: `SELECT schema_name(v.schema_id), v.name, m.definition
    FROM sys.views v JOIN sys.sql_modules m ON m.object_id = v.object_id`,
  async completeHarvest(harvest, server, isWanted) {
    const schemas = (await server.tryRows(PARTLY_VISIBLE))?.map(([name]) => name ?? '');
    harvest.partlyVisible = schemas?.filter(isWanted) ?? partlyVisible(harvest, undefined, isWanted);
  },
  placeSql: "SELECT CAST(serverproperty('ServerName') AS nvarchar(256)), db_name()",
  grantsSql: "SELECT permission_name, db_name() FROM sys.fn_my_permissions(NULL, 'DATABASE')",
  /** Any other level that repeats its reads would hold locks, and the load would wait for the comparison. */
  async pin({ relation }, server) {
    await server.tryRows('SET DEADLOCK_PRIORITY LOW');
    const [[state] = []] =
      (await server.tryRows('SELECT snapshot_isolation_state FROM sys.databases WHERE name = db_name()')) ?? [];
    // The snapshot starts when a row is found, of which no value is selected. That fails if
    // a view leads to a database which allows none.
    const isPinned =
      state === '1' &&
      (await server.isolate(SNAPSHOT_ISOLATION)) &&
      (await server.tryRows(`SELECT TOP (1) 1 FROM ${relation}`)) !== undefined;
    if (isPinned) return { label: `snapshot isolation at ${new Date().toISOString()}` };
    await server.isolate(ISOLATION.readCommitted);
    return undefined;
  },
};
