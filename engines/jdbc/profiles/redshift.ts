import type { LogicalType } from '../../../catalog/types.ts';
import type { Operand } from '../../sql/values.ts';
import { ISOLATION, type Profile } from '../profile.ts';
import type { Field } from '../types.ts';
import { partlyVisible } from './hidden-tables.ts';
import { isAscii, WarehouseDialect } from './warehouse-dialect.ts';

class RedshiftDialect extends WarehouseDialect {
  override literal(constant: string): string {
    return super.literal(constant.replaceAll('\\', '\\\\'));
  }

  /** A REAL prints at most eight digits until it is widened, and some need nine. */
  protected override deliverable({ sql, column: { type } }: Operand): string {
    return type.kind === 'float' && type.bits === 32 ? `CAST(${sql} AS DOUBLE PRECISION)` : sql;
  }

  /** `mod` wants both numbers to be of one type. */
  override remainder(sql: string, divisor: number | bigint): string {
    return `mod(CAST(${sql} AS BIGINT), CAST(${divisor} AS BIGINT))`;
  }

  override divide(sql: string, divisor: bigint): string {
    return `(CAST(${sql} AS BIGINT) / ${this.number(divisor)})`;
  }

  protected override limited(statement: string, rows: number): string {
    return `${statement} LIMIT ${rows}`;
  }
}

function typeOf({ typeName }: Field): LogicalType | undefined {
  if (typeName === 'super') return { kind: 'json' };
  if (/^interval(y2m|d2s| .*)?$/.test(typeName)) return { kind: 'interval' };
  // The driver calls these binary, and gives their text.
  return /^(geometry|geography)$/.test(typeName) ? { kind: 'other' } : undefined;
}

/** Its hex must fit a VARCHAR. */
const BYTES = `\\x${'ff005c0a80'.repeat(6000)}`;

const RELATIONS = 'pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace';

/** For Amazon's driver. */
export const redshift: Profile = {
  name: 'redshift',
  urls: /^jdbc:redshift:/i,
  sqlDialect: 'redshift',
  // The driver reads ahead of the comparison until this is full, by default 1 GB for each statement.
  properties: { fetchRingBufferSize: '32M' },
  setup: ["SET timezone = 'UTC'", 'SET extra_float_digits = 2'],
  dialect: (quoteMark) => new RedshiftDialect('redshift', quoteMark),
  typeOf,
  edges({ type }) {
    if (type.kind === 'binary') return [BYTES];
    // No one constant stands for all that a SUPER may hold.
    return type.kind === 'json' ? [] : undefined;
  },
  constant(text, { type }, dialect) {
    if (type.kind === 'binary') return `from_hex('${text.slice(2)}')`;
    // A CHAR holds only ASCII, and a VARCHAR without a length 256 bytes.
    const needsRoom = type.kind === 'text' && (type.length === undefined || !isAscii(text));
    return needsRoom ? `CAST(${dialect.literal(text)} AS VARCHAR(65535))` : undefined;
  },
  systemSchemas: /^(pg_.*|catalog_history)$/,
  viewsSql: 'SELECT schemaname, viewname, definition FROM pg_catalog.pg_views',
  /** Newer drivers list only what the account may read, while `pg_class` has all but external tables. */
  async completeHarvest(harvest, server, isWanted) {
    // A materialized view keeps its rows in a table of the system's.
    const isStorage = (name: string | null | undefined): boolean => /^mv_tbl__.*__\d+$/.test(name ?? '');
    const everyTable = await server.tryRows(
      `SELECT n.nspname, c.relname FROM ${RELATIONS} WHERE c.relkind IN ('r', 'v')`,
    );
    harvest.tables = harvest.tables.filter(({ name }) => !isStorage(name));
    harvest.partlyVisible = partlyVisible(
      harvest,
      everyTable?.filter(([, name]) => !isStorage(name)),
      isWanted,
    );
  },
  placeSql: 'SELECT current_namespace, current_database()',
  grantsSql: 'SELECT privilege_type, namespace_name FROM svv_schema_privileges',
  lacksSavepoints: true,
  /** Every transaction has a snapshot, but not of external tables. A query or a late-binding view may read those. */
  async pin({ subject, relation }, server) {
    if (typeof subject === 'string' || /with no schema binding/i.test(subject.viewSql ?? '')) return undefined;
    if (subject.kind === 'view' && subject.viewSql === undefined) return undefined;
    if (!(await server.isolate(ISOLATION.serializable))) return undefined;
    const [schema, name] = [subject.schema, subject.name].map((part) => server.dialect.literal(part));
    const local = await server.rows(`SELECT 1 FROM ${RELATIONS} WHERE n.nspname = ${schema} AND c.relname = ${name}`);
    if (local.length === 0) return undefined;
    // TRUNCATE ignores snapshots, and waits for the lock that this takes.
    await server.rows(`SELECT 1 FROM ${relation} WHERE 1 = 0`);
    return { label: `transaction snapshot at ${new Date().toISOString()}` };
  },
};
