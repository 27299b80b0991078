import type { LogicalType, Meaning } from '../../catalog/types.ts';
import type { PostgresSession } from './session.ts';

const HEADER_BYTES = 4;

const fractionDigits = (modifier: number): number => (modifier < 0 ? 6 : modifier);
const textLength = (modifier: number): number | undefined => (modifier < 0 ? undefined : modifier - HEADER_BYTES);

function numeric(modifier: number): LogicalType {
  if (modifier < 0) return { kind: 'decimal' };
  const precision = (modifier - HEADER_BYTES) >> 16;
  const scale = (((modifier - HEADER_BYTES) & 0x7ff) ^ 1024) - 1024;
  if (scale < 0) return { kind: 'decimal', precision: precision - scale, scale: 0, negativeScale: scale };
  return { kind: 'decimal', precision, scale };
}

const BUILT_IN: Record<string, (modifier: number) => LogicalType> = {
  bool: () => ({ kind: 'boolean' }),
  int2: () => ({ kind: 'integer', bits: 16, signed: true }),
  int4: () => ({ kind: 'integer', bits: 32, signed: true }),
  int8: () => ({ kind: 'integer', bits: 64, signed: true }),
  oid: () => ({ kind: 'integer', bits: 32, signed: false }),
  numeric,
  money: () => ({ kind: 'decimal', money: true }),
  float4: () => ({ kind: 'float', bits: 32 }),
  float8: () => ({ kind: 'float', bits: 64 }),
  text: () => ({ kind: 'text' }),
  name: () => ({ kind: 'text' }),
  char: () => ({ kind: 'text' }),
  varchar: (modifier) => ({ kind: 'text', length: textLength(modifier) }),
  bpchar: (modifier) => ({ kind: 'text', length: textLength(modifier), padded: true }),
  date: () => ({ kind: 'date' }),
  timestamp: (modifier) => ({ kind: 'timestamp', digits: fractionDigits(modifier), zoned: false }),
  timestamptz: (modifier) => ({ kind: 'timestamp', digits: fractionDigits(modifier), zoned: true }),
  time: (modifier) => ({ kind: 'time', digits: fractionDigits(modifier) }),
  timetz: (modifier) => ({ kind: 'time', digits: fractionDigits(modifier) }),
  interval: () => ({ kind: 'interval' }),
  uuid: () => ({ kind: 'uuid' }),
  json: () => ({ kind: 'json' }),
  jsonb: () => ({ kind: 'json' }),
  bytea: () => ({ kind: 'binary' }),
  bit: (modifier) => ({ kind: 'other', bits: modifier < 0 ? undefined : modifier }),
};

/** Of the extensions hstore and PostGIS. */
const EXTENSIONS = new Map<string, Meaning>([
  ['hstore', { is: 'hstore' }],
  ['geometry', { is: 'geometry' }],
  ['geography', { is: 'geometry' }],
]);

interface TypeRecord {
  oid: string;
  name: string;
  builtIn: boolean;
  kind: string;
  /** A domain's base type, or an array's element. */
  inner: string;
  modifier: number;
  isArray: boolean;
  /** Of a range or a multirange. */
  range: { bound: string; isCanonicalised: boolean } | null;
  fields: [string, string, number][] | null;
}

/** Through JSON, since servers before version 14 have no column for multiranges. */
const RANGE_OF_TYPE = `FROM pg_catalog.pg_range r
  WHERE t.typtype IN ('r', 'm') AND t.oid::text IN (rngtypid::text, to_json(r) ->> 'rngmultitypid')`;

const typesQuery = (oids: string[]): string => `
  WITH RECURSIVE used(id) AS (
    SELECT unnest('{${oids.join(',')}}'::oid[])
    UNION
    SELECT part FROM used JOIN pg_catalog.pg_type t ON t.oid = id, unnest(ARRAY[t.typbasetype, t.typelem] ||
      ARRAY(SELECT rngsubtype ${RANGE_OF_TYPE}) ||
      ARRAY(SELECT atttypid FROM pg_catalog.pg_attribute WHERE attrelid = t.typrelid AND attnum > 0)) part)
  SELECT json_build_object('oid', t.oid::text, 'name', typname, 'kind', typtype, 'modifier', typtypmod,
    'builtIn', typnamespace = (SELECT oid FROM pg_catalog.pg_namespace WHERE nspname = 'pg_catalog'),
    'isArray', typoutput = 'array_out'::regproc,
    'inner', (CASE WHEN typtype = 'd' THEN typbasetype ELSE typelem END)::text,
    'range', (SELECT json_build_object('bound', rngsubtype::text, 'isCanonicalised', rngcanonical::oid <> 0) ${RANGE_OF_TYPE}),
    'fields', (SELECT json_agg(json_build_array(attname, atttypid::text, atttypmod) ORDER BY attnum)
      FROM pg_catalog.pg_attribute WHERE attrelid = t.typrelid AND attnum > 0 AND NOT attisdropped))
  FROM used JOIN pg_catalog.pg_type t ON t.oid = id`;

/** Resolves type ids through domains, arrays and composites. */
export class PostgresTypes {
  private readonly records = new Map<string, TypeRecord>();

  /** Built-in types never change; all others are read again. */
  async load(session: PostgresSession, oids: string[]): Promise<void> {
    const wanted = [...new Set(oids)].filter((oid) => !this.records.get(oid)?.builtIn);
    if (wanted.length === 0) return;
    for (const [json] of await session.rows(typesQuery(wanted))) {
      const record = JSON.parse(json as string) as TypeRecord;
      this.records.set(record.oid, record);
    }
  }

  name(oid: string): string {
    return this.records.get(oid)?.name ?? 'unknown';
  }

  logical(oid: string, modifier: number): LogicalType {
    const record = this.records.get(oid);
    if (!record) return { kind: 'other' };
    if (record.kind === 'd') return this.logical(record.inner, record.modifier);
    if (record.isArray) return { kind: 'array', element: this.logical(record.inner, modifier) };
    if (record.kind === 'e' || record.name === 'citext') return { kind: 'text' };
    if (record.fields) {
      const fields = record.fields.map(([name, type, ownModifier]) => ({
        name,
        type: this.logical(type, ownModifier),
      }));
      return { kind: 'struct', fields };
    }
    if (record.range) {
      const bound = this.logical(record.range.bound, -1);
      // A user's own range may have any step.
      const discrete = record.builtIn && record.range.isCanonicalised;
      return { kind: 'other', meaning: { is: 'range', bound, discrete, multiple: record.kind === 'm' } };
    }
    if (record.builtIn) return BUILT_IN[record.name]?.(modifier) ?? { kind: 'other' };
    return { kind: 'other', meaning: EXTENSIONS.get(record.name) };
  }
}
