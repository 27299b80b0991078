import { say } from '../../../catalog/sentence.ts';
import type { Column } from '../../../catalog/table.ts';
import { withOffset } from '../../proof/constants.ts';
import { edgesOf } from '../../proof/edges.ts';
import type { Operand } from '../../sql/values.ts';
import type { JdbcDialect } from '../dialect.ts';
import type { Profile } from '../profile.ts';
import { partlyVisible } from './hidden-tables.ts';
import { WarehouseDialect, withClock, withTop } from './warehouse-dialect.ts';

const hasZone = ({ type, nativeType }: Column): boolean =>
  (type.kind === 'timestamp' && type.zoned) || /WITH TIME ZONE/i.test(nativeType);

class TeradataDialect extends WarehouseDialect {
  /** The session keeps its own zone: in another, plain timestamps would be shown shifted. */
  override zonedTimestamp(instant: string): string {
    return this.timestamp(`${withClock(instant)}+00:00`);
  }

  /** The driver's text is that of a Java object, which has no zone, and for a time of day no fraction. */
  protected override deliverable({ sql, column }: Operand): string {
    const { type, nativeType } = column;
    if (/^PERIOD\b/i.test(nativeType)) return `CAST(${sql} AS VARCHAR(100))`;
    if (type.kind !== 'time' && !(type.kind === 'timestamp' && hasZone(column))) return sql;
    const value = hasZone(column) ? `${sql} AT TIME ZONE 'GMT'` : sql;
    const format = `${type.kind === 'time' ? '' : 'YYYY-MM-DD '}HH24:MI:SS.FF6`;
    return `rtrim(rtrim(to_char(${value}, '${format}'), '0'), '.')`;
  }

  /** A product of narrower numbers may have as few as 15 digits. */
  override remainder(sql: string, divisor: number | bigint): string {
    return `(CAST(${sql} AS DECIMAL(38, 0)) MOD ${divisor})`;
  }

  /** In Teradata's own session mode, a count is a 32-bit integer unless it is cast. */
  override count(sql?: string): string {
    return `CAST(${super.count(sql)} AS BIGINT)`;
  }

  protected override limited(statement: string, rows: number): string {
    return withTop(statement, String(rows));
  }
}

/** A float's literal has at most 15 digits, so the proof's values are computed. */
const FLOATS = new Map([
  ['0.30000000000000004', '(1e-1 + 2e-1)'],
  ['-0.3333333333333333', '(-1e0 / 3e0)'],
]);

/** A value may take 64,000 bytes, and a character is given three. */
const LONGEST_CONSTANT = 20_000;

function edges(column: Column): string[] | undefined {
  const { kind } = column.type;
  if (kind === 'float') return [...FLOATS.keys()];
  if (kind === 'json') return [];
  const fitting = edgesOf(column).map((texts) => texts.find((text) => text.length <= LONGEST_CONSTANT) ?? '');
  // The session's zone may lack the hour in which the clocks go forward.
  return fitting.map((text) => text.replace(/^2024-03-10/, '2024-02-29'));
}

/** A CAST from text would follow the session's date form and the user's character set. A literal has its type as written. */
function constant(text: string, column: Column, dialect: JdbcDialect): string | undefined {
  const { type, nativeType } = column;
  switch (type.kind) {
    case 'float':
      return FLOATS.get(text);
    case 'date':
      return dialect.date(text);
    case 'timestamp':
      return dialect.timestamp(type.zoned ? withOffset(text) : text);
    case 'time':
      return `TIME ${dialect.literal(hasZone(column) ? withOffset(`2024-02-29 ${text}`).slice(11) : text)}`;
    case 'binary':
      return nativeType === 'BLOB' ? `CAST('${text.slice(2)}'XBV AS BLOB)` : `'${text.slice(2)}'XBV`;
    case 'text':
      return nativeType === 'CLOB'
        ? `CAST(${dialect.literal(text)} AS CLOB(${LONGEST_CONSTANT}))`
        : dialect.literal(text);
    default:
      return undefined;
  }
}

const UNCOMMITTED = say`Teradata was read under an access lock, which lets loads go on: rows that are not yet committed can show.`;

/** TMODE stays as the server has it, since it decides whether a view's comparisons ignore case. */
export const teradata: Profile = {
  name: 'teradata',
  urls: /^jdbc:teradata:/i,
  sqlDialect: 'teradata',
  // Otherwise the session is in ASCII, and a column's label is its TITLE.
  properties: { CHARSET: 'UTF8', COLUMN_NAME: 'ON' },
  // Otherwise characters such as emoji are refused or replaced.
  setup: ['SET SESSION CHARACTER SET UNICODE PASS THROUGH ON'],
  dialect: (quoteMark) => new TeradataDialect('teradata', quoteMark),
  // A NUMBER without a precision is said to have 40 digits, and no places even if they float.
  typeOf: ({ typeName, precision = 0 }) => (typeName === 'NUMBER' && precision > 38 ? { kind: 'decimal' } : undefined),
  edges,
  constant,
  systemSchemas:
    /^(DBC|SYS(LIB|UDTLIB|SPATIAL|BAR|JDBC|XML|UIF|ADMIN)|Sys_Calendar|SystemFe|SQLJ|Crashdumps|dbcmngr|LockLogShredder|TD(WM|Stats|Maps|QCD|PUSER|_SYS\w+|_SERVER_DB))$/i,
  // A longer text is cut short there, and a part of one must not be taken for the whole.
  viewsSql: `SELECT DatabaseName, TableName, RequestText FROM DBC.TablesV
    WHERE TableKind = 'V' AND RequestTxtOverFlow IS NULL`,
  /** With USEXVIEWS, the driver lists only what the account has a right on. */
  async completeHarvest(harvest, server, isWanted) {
    const everyTable = await server.tryRows(`SELECT DatabaseName, TableName FROM DBC.TablesV
      WHERE TableKind IN ('T', 'O', 'V') AND coalesce(CommitOpt, 'N') NOT IN ('D', 'P')`);
    harvest.partlyVisible = partlyVisible(harvest, everyTable, isWanted);
    // Lines end in a bare carriage return there, at which a parser may not end a comment.
    for (const table of harvest.tables) table.viewSql &&= table.viewSql.replace(/\r\n?/g, '\n');
  },
  // A system has no name, but this is when it was initialised.
  placeSql: "SELECT CreateTimeStamp AT TIME ZONE 'GMT' FROM DBC.DatabasesV WHERE DatabaseName = 'DBC'",
  grantsSql: 'SELECT DISTINCT AccessRight, DatabaseName FROM DBC.UserRightsV',
  // There are no snapshots, and the usual read lock would stop every load of the table until the comparison ends.
  preamble: 'LOCKING ROW FOR ACCESS ',
  pin: () => Promise.resolve({ notes: [UNCOMMITTED] }),
};
