import type { Column, Harvest, Table } from '../../../catalog/table.ts';
import type { LogicalType } from '../../../catalog/types.ts';
import { withOffset } from '../../proof/constants.ts';
import { anyOf, type Select } from '../../sql/select.ts';
import type { Constants, Operand } from '../../sql/values.ts';
import type { JdbcDialect } from '../dialect.ts';
import type { Asker, Pin, PinSubject, Profile } from '../profile.ts';
import type { Field } from '../types.ts';
import { partlyVisible } from './hidden-tables.ts';
import { momentOf, pinPastState } from './past-state.ts';
import { isAscii, WarehouseDialect, withClock } from './warehouse-dialect.ts';

const LONGEST_LIST = 1000;
const LONGEST_LITERAL = 4000;

class OracleDialect extends WarehouseDialect {
  override readonly oneRow = 'DUAL';
  /** Oracle's DOUBLE PRECISION is a decimal. */
  protected override readonly doubleType = 'BINARY_DOUBLE';

  /** A statement is converted to the database's character set, N'…' included. Escapes get through. */
  override literal(constant: string): string {
    if (isAscii(constant)) return super.literal(constant);
    const escaped = constant.replace(/[^ -[\]-~]/g, (unit) => `\\${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
    return `unistr(${super.literal(escaped)})`;
  }

  override zonedTimestamp(instant: string): string {
    return this.timestamp(`${withClock(instant)} +00:00`);
  }

  /** The driver prints a zone by its name, and an interval in a way of its own. */
  protected override deliverable({ sql, column }: Operand): string {
    const { type } = column;
    if (type.kind === 'interval') return `CASE WHEN ${sql} IS NOT NULL THEN ${isoInterval(sql, column)} END`;
    return type.kind === 'timestamp' && type.zoned ? `CAST(${sql} AT TIME ZONE '+00:00' AS TIMESTAMP(9))` : sql;
  }

  override isAmong(sql: string, { type, values }: Constants): string {
    if (values.length <= LONGEST_LIST) return super.isAmong(sql, { type, values });
    const lists: string[] = [];
    for (let at = 0; at < values.length; at += LONGEST_LIST)
      lists.push(super.isAmong(sql, { type, values: values.slice(at, at + LONGEST_LIST) }));
    return anyOf(lists);
  }

  /** A limit makes a subquery of the statement, whose columns must then have names that differ. */
  override render(select: Select): string {
    if (select.limit === undefined) return super.render(select);
    const columns = select.columns.map((column, at) => {
      if (typeof column !== 'string') return column;
      const isNamed = /^(\*|\w+|"[^"]+")$/.test(column) && select.columns.indexOf(column) === at;
      return isNamed ? column : { value: column, name: `lakeproof_${at}` };
    });
    return super.render({ ...select, columns });
  }

  /** Unlike FETCH FIRST, this is known before version 12. */
  protected override limited(statement: string, rows: number): string {
    return `SELECT * FROM (${statement}) WHERE ROWNUM <= ${rows}`;
  }
}

const countsMonths = ({ nativeType }: Column): boolean => /YM|YEAR/i.test(nativeType);

function isoInterval(sql: string, column: Column): string {
  const part = (unit: string): string => `extract(${unit} FROM ${sql})`;
  if (countsMonths(column)) return `'P' || ${part('YEAR')} || 'Y' || ${part('MONTH')} || 'M'`;
  const seconds = `to_char(${part('SECOND')}, 'FM90.000000000')`;
  return `'P' || ${part('DAY')} || 'DT' || ${part('HOUR')} || 'H' || ${part('MINUTE')} || 'M' || ${seconds} || 'S'`;
}

/** The proof's values, and their constants. */
const MONTH_INTERVALS = { P12Y11M: "INTERVAL '12-11' YEAR TO MONTH", 'P0Y-2M': "INTERVAL '-0-2' YEAR TO MONTH" };
const DAY_INTERVALS = {
  'P3DT4H5M6.003456789S': "INTERVAL '3 04:05:06.003456789' DAY TO SECOND(9)",
  'P-1DT0H0M-0.500000000S': "INTERVAL '-1 00:00:00.5' DAY TO SECOND",
};
const intervalsOf = (column: Column): Record<string, string> =>
  countsMonths(column) ? MONTH_INTERVALS : DAY_INTERVALS;

/** The driver has codes of its own for most of these. */
function typeOf({ typeName, scale }: Field): LogicalType | undefined {
  if (typeName === 'DATE') return { kind: 'timestamp', digits: 0, zoned: false };
  if (typeName === 'FLOAT') return { kind: 'decimal' };
  if (typeName === 'BINARY_FLOAT') return { kind: 'float', bits: 32 };
  if (typeName === 'BINARY_DOUBLE') return { kind: 'float', bits: 64 };
  if (/^INTERVAL(YM$|DS$| YEAR| DAY)/.test(typeName)) return { kind: 'interval' };
  const [timestamp, digits = scale ?? 9, zone] = /^TIMESTAMP(?:\((\d)\))?( WITH .*ZONE)?$/.exec(typeName) ?? [];
  return timestamp ? { kind: 'timestamp', digits: Number(digits), zoned: zone !== undefined } : undefined;
}

function constant(text: string, column: Column, dialect: JdbcDialect): string | undefined {
  const { type, nativeType } = column;
  if (type.kind === 'interval') return intervalsOf(column)[text];
  if (type.kind === 'json') return `json(${dialect.literal(text)})`;
  if (type.kind === 'binary') {
    const raw = `hextoraw('${text.slice(2)}')`;
    return nativeType === 'BLOB' ? `to_blob(${raw})` : raw;
  }
  if (type.kind === 'timestamp') {
    // Text would be read by the session's date format.
    if (!type.zoned) return `CAST(${dialect.timestamp(text)} AS ${nativeType === 'DATE' ? 'DATE' : 'TIMESTAMP(9)'})`;
    const zone = nativeType.includes('LOCAL') ? 'LOCAL TIME ZONE' : 'TIME ZONE';
    return `CAST(${dialect.timestamp(withOffset(text).replace('+', ' +'))} AS TIMESTAMP(9) WITH ${zone})`;
  }
  if (!/^N?CLOB$/.test(nativeType)) return undefined;
  // Nothing can be cast to a CLOB. One in the database's own character set may lack the letter.
  const toLob = nativeType === 'CLOB' && isAscii(text) ? 'to_clob' : 'to_nclob';
  const pieces = text.match(new RegExp(`.{1,${LONGEST_LITERAL / 2}}`, 'gsu')) ?? [''];
  return pieces.map((piece) => `${toLob}(${dialect.literal(piece)})`).join(' || ');
}

const SYSTEM_SCHEMAS = `^(${[
  'SYS|SYSTEM|SYS(BACKUP|DG|KM|RAC|MAN)|AUDSYS|OUTLN|DBSNMP|DBSFWUSER|APPQOSSYS|GSMADMIN_INTERNAL|XDB|WMSYS|CTXSYS',
  'MDSYS|ORDSYS|ORDDATA|OLAPSYS|EXFSYS|LBACSYS|DVSYS|DVF|OJVMSYS|VECSYS|RDSADMIN|FLOWS_FILES|APEX_[0-9]+',
].join('|')})$`;

/** The name under which a dropped table waits in the recycle bin. */
const RECYCLED = /^BIN\$.{22}==\$\d+$/;

async function completeHarvest(harvest: Harvest, server: Asker, isWanted: (schema: string) => boolean): Promise<void> {
  const readsAll = await server.tryRows(
    "SELECT privilege FROM session_privs WHERE privilege IN ('SELECT ANY TABLE', 'READ ANY TABLE')",
  );
  const everyTable = readsAll?.length
    ? []
    : await server.tryRows(`SELECT owner, object_name FROM dba_objects
        WHERE object_type IN ('TABLE', 'VIEW') AND generated = 'N' AND secondary = 'N' AND temporary = 'N'
        AND object_name NOT LIKE 'BIN$%' AND object_name NOT LIKE 'MLOG$%'
        AND NOT regexp_like(owner, '${SYSTEM_SCHEMAS}')`);
  const [[user] = []] = (await server.tryRows('SELECT USER FROM DUAL')) ?? [];
  harvest.partlyVisible = partlyVisible(harvest, everyTable, isWanted).filter((schema) => schema !== user);

  // The driver lists these as tables: parts of indexes and of other tables, and tables that only their session sees.
  const internal = await server.tryRows(`SELECT owner, table_name FROM all_tables
    WHERE secondary = 'Y' OR nested = 'YES' OR temporary = 'Y' OR iot_type IN ('IOT_OVERFLOW', 'IOT_MAPPING')`);
  const ids = new Set(internal?.map((names) => JSON.stringify(names)));
  harvest.tables = harvest.tables.filter(
    ({ schema, name }) => !RECYCLED.test(name) && !ids.has(JSON.stringify([schema, name])),
  );
}

/** A read-only transaction sees one state, takes no lock and needs no grant. */
async function pin(request: PinSubject, server: Asker): Promise<Pin | undefined> {
  if (!(await server.tryRows('SET TRANSACTION READ ONLY'))) return undefined;
  // SYS goes on seeing changes.
  const [[user] = []] = await server.rows('SELECT USER FROM DUAL');
  if (user === 'SYS') return undefined;
  const inTransaction = { label: `read-only transaction at ${new Date().toISOString()}` };
  const { subject } = request;
  if (typeof subject === 'string' || subject.kind !== 'table') return inTransaction;

  const [owner, name] = [subject.schema, subject.name].map((part) => server.dialect.literal(part));
  const ofTable = `owner = ${owner} AND table_name = ${name}`;
  const [[id, external, invisible] = []] =
    (await server.tryRows(`SELECT object_id,
        (SELECT count(*) FROM all_external_tables WHERE ${ofTable}),
        (SELECT count(*) FROM all_tab_cols WHERE ${ofTable} AND hidden_column = 'YES' AND column_name NOT LIKE 'SYS%')
      FROM all_objects WHERE owner = ${owner} AND object_name = ${name} AND object_type = 'TABLE'`)) ?? [];
  // The files of an external table have no versions.
  if (Number(external) > 0) return undefined;
  // The flashback query selects `*`, which would leave invisible columns out.
  return (invisible === '0' && (await flashBack(subject, id, request, server))) || inTransaction;
}

/** With the grants for it, other workers can read the same state. */
async function flashBack(
  table: Table,
  identity: unknown,
  { relation, token }: PinSubject,
  server: Asker,
): Promise<Pin | undefined> {
  const moment =
    momentOf(token) ?? (await server.tryRows('SELECT dbms_flashback.get_system_change_number FROM DUAL'))?.[0]?.[0];
  if (!moment) return undefined;
  const past = await pinPastState({ table, moment, source: `${relation} AS OF SCN ${moment}`, identity }, server);
  return past && { ...past, label: `SCN ${moment}` };
}

export const oracle: Profile = {
  name: 'oracle',
  urls: /^jdbc:oracle:/i,
  sqlDialect: 'oracle',
  // A server may not know the name of Java's zone. Comments are harvested only if asked for.
  properties: { 'oracle.jdbc.timezoneAsRegion': 'false', remarksReporting: 'true' },
  // The driver holds the first 32 KB of each LOB of each of these rows.
  fetchSize: 1000,
  dialect: (quoteMark) => new OracleDialect('oracle', quoteMark),
  typeOf,
  edges(column) {
    if (column.type.kind === 'interval') return Object.keys(intervalsOf(column));
    // No constant has these types, which the driver reads in another way than the rest.
    return /^LONG( RAW)?$/.test(column.nativeType) ? [] : undefined;
  },
  constant,
  systemSchemas: new RegExp(SYSTEM_SCHEMAS),
  // Each text costs a round trip, and Oracle's own views are thousands.
  viewsSql: `SELECT owner, view_name, text FROM all_views WHERE NOT regexp_like(owner, '${SYSTEM_SCHEMAS}')`,
  completeHarvest,
  placeSql: `SELECT ${['DBID', 'DB_UNIQUE_NAME', 'CON_NAME'].map((name) => `sys_context('USERENV', '${name}')`).join(', ')} FROM DUAL`,
  grantsSql: "SELECT 'privilege', privilege FROM session_privs UNION ALL SELECT 'role', role FROM session_roles",
  pin,
};
