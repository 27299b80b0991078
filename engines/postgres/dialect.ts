import { STANDARD_CONVERTING } from '../sql/converting.ts';
import { LimitDialect } from '../sql/dialect.ts';
import { type HashField, isPadded, keepsScale, type Operand, type Rendering } from '../sql/values.ts';
import { DEFINITIONS } from './definitions.ts';
import type { Version } from './version.ts';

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
export function printable({ value, peer }: Rendering, version: Version): string {
  const { type } = value.column;
  const sql = plain(value);
  if (!keepsScale(type, peer)) {
    if (version >= 13) return `trim_scale(${sql})`;
    const hasFraction = version >= 9.6 ? `scale(${sql}) > 0` : `strpos(${sql}::text, '.') > 0`;
    return `CASE WHEN ${hasFraction} THEN rtrim(rtrim(${sql}::text, '0'), '.') ELSE ${sql}::text END`;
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

const MOST_ARGUMENTS = 100;

function concat(parts: string[]): string {
  if (parts.length <= MOST_ARGUMENTS) return `concat(${parts.join(', ') || "''"})`;
  const calls = Math.ceil(parts.length / MOST_ARGUMENTS);
  return concat(
    Array.from({ length: calls }, (_, call) => concat(parts.slice(call * MOST_ARGUMENTS, (call + 1) * MOST_ARGUMENTS))),
  );
}

const utf8 = (sql: string): string => `convert_to(${sql}, 'UTF8')`;

export class PostgresDialect extends LimitDialect {
  readonly name = 'postgresql';
  override readonly definitions = DEFINITIONS;
  override readonly converting = STANDARD_CONVERTING;
  declare readonly byCodePoint?: (text: string) => string;
  declare readonly hash?: (fields: HashField[]) => string;

  constructor(
    private readonly storesUtf8: boolean,
    private readonly version: Version = Number.POSITIVE_INFINITY,
  ) {
    super();
    if (storesUtf8) this.byCodePoint = (sql) => `(${sql} COLLATE "C")`;
    if (version >= 11) this.hash = (fields) => this.sha256(fields);
  }

  private sha256(fields: HashField[]): string {
    const parts = fields.flatMap((field) =>
      field.withLength
        ? [this.byteLength(this.text(field)), "':'", this.text(field)]
        : [printable(field, this.version), "';'"],
    );
    const bytes = this.storesUtf8 ? `textsend(${concat(parts)})` : utf8(concat(parts));
    return `('x' || encode(substr(sha256(${bytes}), 1, 8), 'hex'))::bit(60)::bigint`;
  }

  readonly text = (rendering: Rendering): string => `(${printable(rendering, this.version)})::text`;
  readonly sortable = plain;

  /** IS NULL would also hold for a record whose fields are all NULL. */
  override isNull(sql: string): string {
    return `(${sql} IS NOT DISTINCT FROM NULL)`;
  }

  override byteLength(sql: string): string {
    return super.byteLength(this.storesUtf8 ? sql : utf8(sql));
  }

  /** A decimal may lie beyond the range of a float. */
  override approximate(value: Operand): string {
    return value.column.type.kind === 'decimal' ? plain(value) : super.approximate(value);
  }
}
