import type { LogicalType } from './types.ts';

export const LAKE_DIALECTS = ['duckdb', 'trino', 'spark'] as const;
export type LakeDialect = (typeof LAKE_DIALECTS)[number];

/** A type that holds every value of another. The caveat says why it is text, or what it still cannot hold. */
export interface LakeType {
  sql: string;
  caveat?: string;
}

interface Spelling {
  quote(name: string): string;
  /** A kind that is missing travels as text. */
  plain: Partial<Record<LogicalType['kind'], string>> & { text: string };
  float32: string;
  timestamp: string;
  zoned: string;
  nanoseconds?: string;
  array(element: string): string;
  map(key: string, value: string): string;
  struct(fields: [string, string][]): string;
}

const doubleQuoted = (name: string): string => `"${name.replaceAll('"', '""')}"`;
const COMMON = { boolean: 'BOOLEAN', date: 'DATE', float: 'DOUBLE' };
const MOST_DIGITS = 38;
const INTEGERS = { SMALLINT: 16, INTEGER: 32, BIGINT: 64 };

const SPELLINGS: Record<LakeDialect, Spelling> = {
  duckdb: {
    quote: doubleQuoted,
    plain: {
      ...COMMON,
      text: 'VARCHAR',
      binary: 'BLOB',
      uuid: 'UUID',
      time: 'TIME',
      interval: 'INTERVAL',
      json: 'JSON',
    },
    float32: 'REAL',
    timestamp: 'TIMESTAMP',
    zoned: 'TIMESTAMPTZ',
    nanoseconds: 'TIMESTAMP_NS',
    array: (element) => `${element}[]`,
    map: (key, value) => `MAP(${key}, ${value})`,
    struct: (fields) => `STRUCT(${fields.map((field) => field.join(' ')).join(', ')})`,
  },
  trino: {
    quote: doubleQuoted,
    plain: { ...COMMON, text: 'VARCHAR', binary: 'VARBINARY', uuid: 'UUID', time: 'TIME(6)' },
    float32: 'REAL',
    timestamp: 'TIMESTAMP(6)',
    zoned: 'TIMESTAMP(6) WITH TIME ZONE',
    array: (element) => `ARRAY(${element})`,
    map: (key, value) => `MAP(${key}, ${value})`,
    struct: (fields) => `ROW(${fields.map((field) => field.join(' ')).join(', ')})`,
  },
  spark: {
    quote: (name) => `\`${name.replaceAll('`', '``')}\``,
    plain: { ...COMMON, text: 'STRING', binary: 'BINARY' },
    float32: 'FLOAT',
    timestamp: 'TIMESTAMP_NTZ',
    zoned: 'TIMESTAMP',
    array: (element) => `ARRAY<${element}>`,
    map: (key, value) => `MAP<${key}, ${value}>`,
    struct: (fields) => `STRUCT<${fields.map((field) => field.join(': ')).join(', ')}>`,
  },
};

export function lakeName(name: string, dialect: LakeDialect): string {
  return SPELLINGS[dialect].quote(name);
}

/** Unsigned integers are widened, since Delta and Iceberg have none. */
export function lakeType(type: LogicalType, dialect: LakeDialect): LakeType {
  const spelling = SPELLINGS[dialect];
  const asText = (caveat: string): LakeType => ({ sql: spelling.plain.text, caveat });
  const nested = (parts: LogicalType[], spell: (sql: string[]) => string): LakeType => {
    const inner = parts.map((part) => lakeType(part, dialect));
    return { sql: spell(inner.map(({ sql }) => sql)), caveat: inner.find(({ caveat }) => caveat)?.caveat };
  };
  switch (type.kind) {
    case 'integer': {
      const [fitting] = Object.entries(INTEGERS).find(([, bits]) => bits >= type.bits + Number(!type.signed)) ?? [];
      if (fitting) return { sql: fitting };
      return type.bits <= 64 ? { sql: 'DECIMAL(20, 0)' } : asText(`more than ${MOST_DIGITS} digits`);
    }
    case 'decimal': {
      const digits = Math.max(type.precision ?? Number.POSITIVE_INFINITY, type.scale ?? 0);
      if (digits <= MOST_DIGITS) return { sql: `DECIMAL(${digits}, ${type.scale ?? 0})` };
      return asText(type.precision === undefined ? 'any number of digits' : `more than ${MOST_DIGITS} digits`);
    }
    case 'float':
      return { sql: type.bits === 32 ? spelling.float32 : COMMON.float };
    case 'timestamp':
      if (type.digits <= 6) return { sql: type.zoned ? spelling.zoned : spelling.timestamp };
      return spelling.nanoseconds && !type.zoned && type.digits <= 9
        ? { sql: spelling.nanoseconds }
        : asText('finer than microseconds');
    case 'array':
      return nested([type.element], ([element = '']) => spelling.array(element));
    case 'map':
      return nested([type.key, type.value], ([key = '', value = '']) => spelling.map(key, value));
    case 'struct':
      return nested(
        type.fields.map((field) => field.type),
        (types) => spelling.struct(type.fields.map(({ name }, at) => [spelling.quote(name), types[at] ?? ''])),
      );
    default: {
      if (type.kind === 'time' && type.digits > 6) return asText('finer than microseconds');
      const sql = spelling.plain[type.kind];
      return sql ? { sql } : asText('no such type');
    }
  }
}
