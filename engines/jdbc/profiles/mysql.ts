import type { Column } from '../../../catalog/table.ts';
import { markUnmappable } from '../../mysql/charsets.ts';
import { logicalType } from '../../mysql/types.ts';
import type { Operand, Rendering } from '../../sql/values.ts';
import { JdbcDialect, type Sent } from '../dialect.ts';
import { ISOLATION, type Profile } from '../profile.ts';

class MysqlDialect extends JdbcDialect {
  override readonly oneRow = 'DUAL';

  override literal(constant: string): string {
    return super.literal(constant.replaceAll('\\', '\\\\'));
  }

  /** As text, a zero date is out of the reach of a driver that is set to make it NULL. MySQL's drops the sign of a time. */
  override sent(rendering: Rendering): Sent {
    const { reader } = super.sent(rendering);
    const { value } = rendering;
    const isInstant = ['date', 'timestamp', 'time'].includes(value.column.type.kind);
    return { reader, sql: isInstant ? `CAST(${value.sql} AS CHAR)` : this.sortable(value) };
  }

  /** A FLOAT prints only six digits until it is widened, and BIT prints as bytes. */
  override sortable(value: Operand): string {
    const { type } = value.column;
    if (type.kind === 'float') return `(${value.sql} + 0e0)`;
    return type.kind === 'integer' && type.bitField ? `CAST(${value.sql} AS UNSIGNED)` : super.sortable(value);
  }

  protected override limited(statement: string, rows: number): string {
    return `${statement} LIMIT ${rows}`;
  }
}

/** CAST knows other names than CREATE TABLE does. */
function castType({ type }: Column): string | undefined {
  if (type.kind === 'integer') return type.signed ? 'SIGNED' : 'UNSIGNED';
  return type.kind === 'binary' ? 'BINARY' : undefined;
}

/** For MySQL's driver and MariaDB's. */
export const mysql: Profile = {
  name: 'mysql',
  urls: /^jdbc:(mysql|mariadb):/i,
  sqlDialect: 'mysql',
  // Without the last, MySQL's driver holds a whole result in memory.
  properties: { tinyInt1isBit: 'false', yearIsDateType: 'false', useCursorFetch: 'true' },
  // The server's own default may pad CHAR, or take a backslash for a letter.
  setup: ["SET time_zone = '+00:00', sql_mode = '', sql_select_limit = DEFAULT"],
  dialect: (quoteMark) => new MysqlDialect('mysql', quoteMark),
  typeOf({ typeName, precision = 0, scale = 0 }) {
    if (/^bit$/i.test(typeName)) return logicalType(`bit(${precision})`);
    if (/^boolean$/i.test(typeName)) return logicalType('tinyint');
    if (/^(year|float|json|set)\b/i.test(typeName)) return logicalType(typeName.toLowerCase());
    if (!/^(datetime|timestamp|time)$/i.test(typeName)) return undefined;
    // In the catalog, the digits show only in the length.
    const digits = scale || Math.max(0, precision - (/^time$/i.test(typeName) ? 11 : 20));
    return logicalType(`${typeName.toLowerCase()}(${digits})`);
  },
  constant(text, column, dialect) {
    const { type } = column;
    if (type.kind === 'timestamp') return `CAST(${dialect.literal(text)} AS DATETIME(${type.digits}))`;
    const value = type.kind === 'binary' ? `X'${text.slice(2)}'` : text;
    return castType(column) && `CAST(${value} AS ${castType(column)})`;
  },
  systemSchemas: /^(mysql|sys|performance_schema)$/,
  viewsSql: 'SELECT table_schema, table_name, view_definition FROM information_schema.views',
  async completeHarvest(harvest, server) {
    // Loaded late, since every command holds the profiles.
    const { partlyVisible } = await import('../../mysql/harvest.ts');
    const grants = (await server.rows('SHOW GRANTS')).map(([grant]) => grant ?? '');
    harvest.partlyVisible = partlyVisible(grants, [...new Set(harvest.tables.map(({ schema }) => schema))]);
  },
  placeSql: 'SELECT @@hostname, @@port, @@datadir',
  grantsSql: 'SELECT privilege_type, table_schema FROM information_schema.schema_privileges',
  inspect: markUnmappable,
  async pin({ subject }, server) {
    if (!(await server.isolate(ISOLATION.repeatableRead))) return undefined;
    await server.rows('START TRANSACTION WITH CONSISTENT SNAPSHOT, READ ONLY');
    const { dialect } = server;
    const [[engine] = []] =
      typeof subject === 'string'
        ? []
        : await server.rows(`SELECT engine FROM information_schema.tables
            WHERE table_schema = ${dialect.literal(subject.schema)} AND table_name = ${dialect.literal(subject.name)}`);
    return engine === 'InnoDB' ? { label: `consistent snapshot at ${new Date().toISOString()}` } : undefined;
  },
};
