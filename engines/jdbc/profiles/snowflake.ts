import type { Table } from '../../../catalog/table.ts';
import type { LogicalType } from '../../../catalog/types.ts';
import { Interrupted } from '../../errors.ts';
import type { Operand, Rendering } from '../../sql/values.ts';
import type { Sent } from '../dialect.ts';
import type { Asker, Pin, PinSubject, Profile } from '../profile.ts';
import type { Field } from '../types.ts';
import { partlyVisible } from './hidden-tables.ts';
import { momentOf, pinPastState } from './past-state.ts';
import { WarehouseDialect } from './warehouse-dialect.ts';

class SnowflakeDialect extends WarehouseDialect {
  override literal(constant: string): string {
    return super.literal(constant.replaceAll('\\', '\\\\'));
  }

  /** The driver would indent JSON. */
  protected override deliverable({ sql, column }: Operand): string {
    return column.type.kind === 'json' ? `to_json(CAST(${sql} AS VARIANT))` : sql;
  }

  /** The server prints these, since the driver's calendar is Julian before 1582. */
  override sent(rendering: Rendering): Sent {
    const sent = super.sent(rendering);
    const isInstant = ['date', 'timestamp'].includes(rendering.value.column.type.kind);
    return isInstant ? { ...sent, sql: `to_varchar(${sent.sql})` } : sent;
  }

  protected override limited(statement: string, rows: number): string {
    return `${statement} LIMIT ${rows}`;
  }
}

function typeOf({ typeName, scale = 9 }: Field): LogicalType | undefined {
  const [timestamp, zone] = /^TIMESTAMP_?(NTZ|LTZ|TZ)$/.exec(typeName) ?? [];
  if (timestamp) return { kind: 'timestamp', digits: scale, zoned: zone !== 'NTZ' };
  // The driver calls all of these text.
  if (/^(VARIANT|OBJECT|ARRAY|MAP)$/.test(typeName)) return { kind: 'json' };
  return /^(GEOGRAPHY|GEOMETRY)$/.test(typeName) ? { kind: 'other' } : undefined;
}

const CLOCK = 'HH24:MI:SS.FF9';

/** An account may have other defaults. Snowflake's own print only milliseconds, and no fraction of a time of day. */
const SESSION = {
  TIMEZONE: 'UTC',
  DATE_OUTPUT_FORMAT: 'YYYY-MM-DD',
  TIME_OUTPUT_FORMAT: CLOCK,
  TIMESTAMP_NTZ_OUTPUT_FORMAT: `YYYY-MM-DD ${CLOCK}`,
  TIMESTAMP_LTZ_OUTPUT_FORMAT: `YYYY-MM-DD ${CLOCK} TZH:TZM`,
  TIMESTAMP_TZ_OUTPUT_FORMAT: `YYYY-MM-DD ${CLOCK} TZH:TZM`,
};
const SETTINGS = Object.entries(SESSION).map(([name, value]) => `${name} = '${value}'`);

/** Snowflake's clocks differ a little, so a change just before the moment may be missing from the state. */
const QUIET_MS = 60_000;

interface Facts {
  /** In milliseconds since 1970. */
  created?: string | null;
  altered?: string | null;
  /** Changes with every commit and every change of the definition. */
  mark?: string;
}

/** Undefined unless it is a table with a history. */
async function factsOf({ schema, name }: Table, relation: string, server: Asker): Promise<Facts | undefined> {
  const { dialect } = server;
  const [[created, altered, isIceberg, isHybrid] = []] =
    (await server.tryRows(`SELECT date_part(epoch_millisecond, created), date_part(epoch_millisecond, last_altered),
        is_iceberg, is_hybrid
      FROM information_schema.tables
      WHERE table_schema = ${dialect.literal(schema)} AND table_name = ${dialect.literal(name)}
      AND table_type = 'BASE TABLE' AND retention_time > 0`)) ?? [];
  if (!created) return undefined;
  // The manual promises nothing about the commits of these.
  if (!altered || isIceberg !== 'NO' || isHybrid !== 'NO') return { created };
  // A policy may show another role other rows.
  const [[commit, role] = []] =
    (await server.tryRows(`SELECT system$last_change_commit_time(${dialect.literal(relation)}), current_role()`)) ?? [];
  return { created, altered, mark: commit ? [created, altered, commit, role].join(' ') : undefined };
}

/** A transaction sees each new commit, so the table is read by Time Travel. */
async function pin({ subject: table, relation, token }: PinSubject, server: Asker): Promise<Pin | undefined> {
  if (typeof table === 'string' || table.kind !== 'table') return undefined;
  const before = await factsOf(table, relation, server);
  if (!before) return undefined;
  const moment =
    momentOf(token) ?? (await server.tryRows('SELECT date_part(epoch_millisecond, current_timestamp())'))?.[0]?.[0];
  if (!moment) return undefined;
  const source = `${relation} AT(TIMESTAMP => to_timestamp_ltz(${moment}, 3))`;
  const past = await pinPastState({ table, moment, source, identity: before.created }, server);
  if (!past) return undefined;
  // The mark is of the present, so it holds for the moment only if nothing has changed near it or since.
  const isQuiet = Number(before.altered) < Number(moment) - QUIET_MS;
  const isUnchanged = isQuiet && (await factsOf(table, relation, server))?.mark === before.mark;
  return {
    ...past,
    label: `time travel to ${new Date(Number(moment)).toISOString()}`,
    mark: isUnchanged ? before.mark : undefined,
    async verify() {
      // After SWAP WITH, the name leads to another table's history.
      if ((await factsOf(table, relation, server))?.created !== before.created)
        throw new Interrupted('The table was replaced while it was being read.');
    },
  };
}

export const snowflake: Profile = {
  name: 'snowflake',
  urls: /^jdbc:snowflake:/i,
  sqlDialect: 'snowflake',
  properties: {
    CLIENT_TELEMETRY_ENABLED: 'false',
    CLIENT_OUT_OF_BAND_TELEMETRY_ENABLED: 'false',
    // Otherwise the driver asks each cloud's metadata service where it runs.
    disablePlatformDetection: 'true',
    // In MB. The driver reads ahead until this is full.
    CLIENT_MEMORY_LIMIT: '256',
  },
  setup: [`ALTER SESSION SET ${SETTINGS.join(', ')}, ROWS_PER_RESULTSET = 0`],
  dialect: (quoteMark) => new SnowflakeDialect('snowflake', quoteMark),
  typeOf,
  // No one constant stands for all that a VARIANT may hold. A float in one loses its last digit.
  edges: ({ type }) => (type.kind === 'json' ? [] : undefined),
  viewsSql: 'SELECT table_schema, table_name, view_definition FROM information_schema.views',
  /** A role is shown only what it has a privilege on. The account's own record has the rest. */
  async completeHarvest(harvest, server, isWanted) {
    const everyTable = await server.tryRows(`SELECT table_schema, table_name FROM snowflake.account_usage.tables
      WHERE table_catalog = current_database() AND deleted IS NULL AND table_type <> 'TEMPORARY TABLE'`);
    // The record has nothing of a database that is shared from another account.
    harvest.partlyVisible = partlyVisible(harvest, everyTable?.length ? everyTable : undefined, isWanted);
  },
  placeSql: 'SELECT current_region(), current_account(), current_database()',
  grantsSql: "SELECT 'role', role_name FROM information_schema.enabled_roles",
  pin,
};
