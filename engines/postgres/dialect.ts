import { type Dialect, isPadded, keepsScale, type Operand, type Rendering } from '../engine.ts';
import { DEFINITIONS } from './definitions.ts';

export function quote(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** The value under a type that sorts, sums and prints without regard to the session. */
function plain({ sql, column: { type, nativeType } }: Operand): string {
  if (type.kind === 'boolean') return `${sql}::int`;
  if (type.kind === 'integer' && !type.signed) return `${sql}::bigint`;
  if (type.kind === 'decimal' && type.precision === undefined) return `${sql}::numeric`;
  if (type.kind === 'float') return `${sql}::float8`;
  if (type.kind === 'timestamp' && type.zoned) return `(${sql} AT TIME ZONE 'UTC')`;
  if (type.kind === 'time' && /timetz|with time zone/.test(nativeType)) return `(${sql} AT TIME ZONE 'UTC')::time`;
  return sql;
}

/** An expression that prints as the value's exact text. COPY needs no more, and a cast to text costs a third. */
export function printable({ value, peer }: Rendering): string {
  const { type } = value.column;
  const sql = plain(value);
  if (!keepsScale(type, peer)) {
    return `CASE WHEN scale(${sql}) > 0 THEN rtrim(rtrim(${sql}::text, '0'), '.') ELSE ${sql}::text END`;
  }
  if (type.kind === 'date' && peer.kind === 'timestamp') {
    return `CASE WHEN ${sql} BETWEEN '0001-01-01' AND '9999-12-31' THEN ${sql}::text || ' 00:00:00' ELSE ${sql}::text END`;
  }
  if (type.kind === 'text') return isPadded(type, peer) ? `rtrim(${sql}::text, ' ')` : `${sql}::text`;
  if (type.kind === 'array') return `to_json(${sql}::text[])`;
  // format() prints as psql and COPY do, while a cast may not: inet gains a /32.
  if (type.kind === 'other') return `CASE WHEN ${sql} IS DISTINCT FROM NULL THEN format('%s', ${sql}) END`;
  return sql;
}

const text = (rendering: Rendering): string => `(${printable(rendering)})::text`;

const MOST_ARGUMENTS = 100;

function concat(parts: string[]): string {
  if (parts.length <= MOST_ARGUMENTS) return `concat(${parts.join(', ') || "''"})`;
  const calls = Math.ceil(parts.length / MOST_ARGUMENTS);
  return concat(
    Array.from({ length: calls }, (_, call) => concat(parts.slice(call * MOST_ARGUMENTS, (call + 1) * MOST_ARGUMENTS))),
  );
}

export function postgresDialect(storesUtf8: boolean): Dialect {
  const utf8 = (sql: string): string => `convert_to(${sql}, 'UTF8')`;
  const byteLength = (sql: string): string => `octet_length(${storesUtf8 ? sql : utf8(sql)})`;
  return {
    name: 'postgresql',
    definitions: DEFINITIONS,
    quote,
    literal: (constant) => `'${constant.replaceAll("'", "''")}'`,
    text,
    // IS NULL would also hold for a record whose fields are all NULL.
    isNull: (sql) => `(${sql} IS NOT DISTINCT FROM NULL)`,
    byteLength,
    charLength: (sql) => `length(${sql})`,
    byCodePoint: storesUtf8 ? (sql) => `(${sql} COLLATE "C")` : undefined,
    hash: (fields) => {
      const parts = fields.flatMap((field) =>
        field.withLength ? [byteLength(text(field)), "':'", text(field)] : [printable(field), "';'"],
      );
      const bytes = storesUtf8 ? `textsend(${concat(parts)})` : utf8(concat(parts));
      return `('x' || encode(substr(sha256(${bytes}), 1, 8), 'hex'))::bit(60)::bigint`;
    },
    divide: (sql, divisor) => `(${sql} / ${divisor})`,
    sortable: plain,
    exactSum: (value) => `sum(${plain(value)})`,
    approximate: (value) => {
      const { type } = value.column;
      if (type.kind === 'float') return `CASE WHEN abs(${value.sql}) < 1e100 THEN ${plain(value)} END`;
      return type.kind === 'decimal' ? plain(value) : `${plain(value)}::float8`;
    },
  };
}
