import type { LogicalType } from '../../../catalog/types.ts';
import type { Rendering } from '../../sql/values.ts';
import { JdbcDialect, type Sent } from '../dialect.ts';
import { ISOLATION, type Profile } from '../profile.ts';

class PostgresDialect extends JdbcDialect {
  override readonly byCodePoint = (text: string): string => `(CAST(${text} AS text) COLLATE "C")`;

  /** The driver gives `money` as a double. */
  override sent(rendering: Rendering): Sent {
    const sent = super.sent(rendering);
    return rendering.value.column.nativeType === 'money' ? { ...sent, sql: `CAST(${sent.sql} AS numeric)` } : sent;
  }

  override sortable(value: Rendering['value']): string {
    return value.column.nativeType === 'money' ? `CAST(${value.sql} AS numeric)` : super.sortable(value);
  }

  protected override limited(statement: string, rows: number): string {
    return `${statement} LIMIT ${rows}`;
  }
}

/** The range and the multirange whose names begin with `prefix`. */
function rangesOf(prefix: string, bound: LogicalType): Record<string, LogicalType> {
  const discrete = bound.kind === 'integer' || bound.kind === 'date';
  return {
    [`${prefix}range`]: { kind: 'other', meaning: { is: 'range', bound, discrete, multiple: false } },
    [`${prefix}multirange`]: { kind: 'other', meaning: { is: 'range', bound, discrete, multiple: true } },
  };
}

const TYPES: Record<string, LogicalType> = {
  ...rangesOf('int4', { kind: 'integer', bits: 32, signed: true }),
  ...rangesOf('int8', { kind: 'integer', bits: 64, signed: true }),
  ...rangesOf('num', { kind: 'decimal' }),
  ...rangesOf('date', { kind: 'date' }),
  ...rangesOf('ts', { kind: 'timestamp', digits: 6, zoned: false }),
  ...rangesOf('tstz', { kind: 'timestamp', digits: 6, zoned: true }),
  hstore: { kind: 'other', meaning: { is: 'hstore' } },
  money: { kind: 'decimal', precision: 19, scale: 2, money: true },
  interval: { kind: 'interval' },
};

/**
 * For the transaction only, since a pooler shares its sessions. Without row security, a policy fails the statement instead
 * of hiding rows; the oldest servers have no such setting. A synchronized scan would start in the middle of the table.
 */
const SETTINGS = `SELECT set_config(name, wanted, true) FROM pg_catalog.pg_settings JOIN
  (VALUES ('intervalstyle', 'postgres'), ('extra_float_digits', '3'), ('row_security', 'off'),
    ('synchronize_seqscans', 'off')) own (own_name, wanted)
  ON lower(name) = own_name`;

/** Each table with each of its ancestors, the nearest first. */
const INHERITANCE = `WITH RECURSIVE i AS (SELECT inhrelid, inhparent, 1 AS depth FROM pg_catalog.pg_inherits
  UNION ALL SELECT i.inhrelid, up.inhparent, depth + 1 FROM i JOIN pg_catalog.pg_inherits up ON up.inhrelid = i.inhparent)
  SELECT cs.nspname, c.relname, ps.nspname, p.relname FROM i
  JOIN pg_catalog.pg_class c ON c.oid = i.inhrelid JOIN pg_catalog.pg_namespace cs ON cs.oid = c.relnamespace
  JOIN pg_catalog.pg_class p ON p.oid = i.inhparent JOIN pg_catalog.pg_namespace ps ON ps.oid = p.relnamespace
  ORDER BY depth`;

/** Also for Greenplum, and others that speak through PostgreSQL's driver. */
export const postgres: Profile = {
  name: 'postgres',
  urls: /^jdbc:postgresql:/i,
  sqlDialect: 'postgresql',
  setup: ['SET extra_float_digits = 3'],
  dialect: (quoteMark) => new PostgresDialect('postgresql', quoteMark),
  typeOf: ({ typeName }) => (Object.hasOwn(TYPES, typeName) ? TYPES[typeName] : undefined),
  edges: ({ nativeType }) => (nativeType === 'money' ? ['-92233720368547758.08', '0.01'] : undefined),
  constant: (text, { type }) => (type.kind === 'binary' ? `decode('${text.slice(2)}', 'hex')` : undefined),
  systemSchemas: /^(pg|gp)_/,
  viewsSql: 'SELECT schemaname, viewname, definition FROM pg_catalog.pg_views',
  async completeHarvest({ tables }, server) {
    const byName = new Map(tables.map((table) => [JSON.stringify([table.schema, table.name]), table]));
    for (const [schema, name, parentSchema, parent] of (await server.tryRows(INHERITANCE)) ?? []) {
      const child = byName.get(JSON.stringify([schema, name]));
      if (child) child.parents = [...(child.parents ?? []), { schema: parentSchema ?? '', name: parent ?? '' }];
    }
  },
  placeSql: 'SELECT current_database(), pg_postmaster_start_time()',
  grantsSql: "SELECT 'member of', rolname FROM pg_catalog.pg_roles WHERE pg_has_role(oid, 'USAGE') ORDER BY 2",
  async pin({ subject, relation }, server) {
    if (!(await server.isolate(ISOLATION.repeatableRead))) return undefined;
    // TRUNCATE ignores snapshots, so the lock comes first.
    if (typeof subject !== 'string' && subject.kind === 'table' && !subject.foreign)
      await server.rows(`LOCK TABLE ${relation} IN ACCESS SHARE MODE`);
    await server.rows(SETTINGS);
    const [[snapshot, time] = []] = await server.rows('SELECT txid_current_snapshot(), now()');
    return { label: `snapshot ${snapshot} at ${time}` };
  },
};
