import type { LogicalType } from '../../catalog/types.ts';
import type { PostgresSession } from './session.ts';

const HEADER_BYTES = 4;

const fractionDigits = (modifier: number): number => (modifier < 0 ? 6 : modifier);
const textLength = (modifier: number): number | undefined => (modifier < 0 ? undefined : modifier - HEADER_BYTES);

function numeric(modifier: number): LogicalType {
  if (modifier < 0) return { kind: 'decimal' };
  const precision = (modifier - HEADER_BYTES) >> 16;
  const scale = (((modifier - HEADER_BYTES) & 0x7ff) ^ 1024) - 1024;
  return { kind: 'decimal', precision: precision - Math.min(scale, 0), scale: Math.max(scale, 0) };
}

const BUILT_IN: Record<string, (modifier: number) => LogicalType> = {
  bool: () => ({ kind: 'boolean' }),
  int2: () => ({ kind: 'integer', bits: 16, signed: true }),
  int4: () => ({ kind: 'integer', bits: 32, signed: true }),
  int8: () => ({ kind: 'integer', bits: 64, signed: true }),
  oid: () => ({ kind: 'integer', bits: 32, signed: false }),
  numeric,
  money: () => ({ kind: 'decimal' }),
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
};

interface TypeRecord {
  oid: string;
  name: string;
  builtIn: boolean;
  kind: string;
  /** A domain's base type, or an array's element. */
  inner: string;
  modifier: number;
  isArray: boolean;
  fields: [string, string, number][] | null;
}

const typesQuery = (oids: string[]): string => `
  WITH RECURSIVE used(id) AS (
    SELECT unnest('{${oids.join(',')}}'::oid[])
    UNION
    SELECT part FROM used JOIN pg_catalog.pg_type t ON t.oid = id, unnest(ARRAY[t.typbasetype, t.typelem] ||
      ARRAY(SELECT atttypid FROM pg_catalog.pg_attribute WHERE attrelid = t.typrelid AND attnum > 0)) part)
  SELECT json_build_object('oid', t.oid::text, 'name', typname, 'kind', typtype, 'modifier', typtypmod,
    'builtIn', typnamespace = (SELECT oid FROM pg_catalog.pg_namespace WHERE nspname = 'pg_catalog'),
    'isArray', typoutput = 'array_out'::regproc,
    'inner', (CASE WHEN typtype = 'd' THEN typbasetype ELSE typelem END)::text,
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
    if (record.isArray) return { kind: 'array', element: this.element(record.inner, modifier) };
    if (record.kind === 'e' || record.name === 'citext') return { kind: 'text' };
    if (record.fields) {
      const fields = record.fields.map(([name, type, ownModifier]) => ({
        name,
        type: this.element(type, ownModifier),
      }));
      return { kind: 'struct', fields };
    }
    return (record.builtIn && BUILT_IN[record.name]?.(modifier)) || { kind: 'other' };
  }

  /** Inside an array or a record, money prints with its currency sign. */
  private element(oid: string, modifier: number): LogicalType {
    return this.name(oid) === 'money' ? { kind: 'other' } : this.logical(oid, modifier);
  }
}
