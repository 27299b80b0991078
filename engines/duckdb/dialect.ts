import { familyOf, isUntyped, type LogicalType, meaningOf } from '../../catalog/types.ts';
import { type Converting, STANDARD_CONVERTING } from '../sql/converting.ts';
import { LimitDialect, literal } from '../sql/dialect.ts';
import { type HashField, isPadded, keepsScale, type Operand, type Rendering } from '../sql/values.ts';
import { COMPUTING_TABLES, DEFINITIONS } from './definitions.ts';

export { literal, quote } from '../sql/dialect.ts';

const asVarchar = (sql: string): string => `CAST(${sql} AS VARCHAR)`;
const hexOf = (sql: string): string => `lower(hex(${sql}))`;

/** DuckDB prints a few powers of two, such as 2^81, as another number. Reading the text back catches them. */
function floatText(sql: string): string {
  const wide = `CAST(${sql} AS DOUBLE)`;
  return `CASE WHEN ${wide} = trunc(${wide}) AND abs(${wide}) < 1e15 THEN ${asVarchar(`CAST(${wide} AS BIGINT)`)}
    WHEN TRY_CAST(${asVarchar(wide)} AS DOUBLE) = ${wide} THEN ${asVarchar(wide)} ELSE printf('%.17e', ${wide}) END`;
}

function textOf(sql: string, type: LogicalType, peer: LogicalType, depth: number): string {
  if (type.kind === 'decimal' && type.precision !== undefined && type.scale === type.precision) {
    // With no room for a whole part, DuckDB leaves out the zero before the point.
    return textOf(`replace(${asVarchar(sql)}, '.', '0.')`, { ...type, precision: undefined }, peer, depth);
  }
  if (!keepsScale(type, peer)) return `rtrim(rtrim(${asVarchar(sql)}, '0'), '.')`;
  if (familyOf(type) === 'nested') return asVarchar(jsonOf(sql, type, depth));
  const meaning = meaningOf(type);
  if (meaning?.is === 'geometry') {
    const wkb = `hex(ST_AsWKB(${sql}))`;
    return meaning.srid === undefined ? wkb : `(${literal(`SRID=${meaning.srid};`)} || ${wkb})`;
  }
  switch (type.kind) {
    case 'json':
      return type.variant
        ? `CASE WHEN ${sql} IS NOT NULL THEN ${asVarchar(`CAST(${sql} AS JSON)`)} END`
        : asVarchar(sql);
    case 'boolean':
      return `CASE ${sql} WHEN true THEN '1' WHEN false THEN '0' END`;
    case 'float':
      return floatText(sql);
    case 'timestamp':
      return asVarchar(type.zoned ? utc(sql) : sql);
    case 'date':
      return peer.kind === 'timestamp'
        ? `CASE WHEN isfinite(${sql}) THEN ${asVarchar(sql)} || ' 00:00:00' ELSE ${asVarchar(sql)} END`
        : asVarchar(sql);
    case 'binary':
      return `('\\x' || ${hexOf(sql)})`;
    case 'text':
      return isPadded(peer) ? `rtrim(${asVarchar(sql)}, ' ')` : asVarchar(sql);
    default:
      return asVarchar(sql);
  }
}

/** Avoids the calendar library, which is slow and rounds far dates. */
export function utc(sql: string): string {
  return `CASE WHEN isfinite(${sql}) THEN make_timestamp(epoch_us(${sql})) ELSE CAST(${sql} AS TIMESTAMP) END`;
}

/** Nested values travel as JSON arrays whose leaves are exact text: fields in order, and a map as pairs. */
function jsonOf(sql: string, type: LogicalType, depth: number): string {
  const item = `item${depth}`;
  const inner = (part: string, partType: LogicalType): string => jsonOf(part, partType, depth + 1);
  if (type.kind === 'array') return `to_json(list_transform(${sql}, lambda ${item}: ${inner(item, type.element)}))`;
  if (type.kind === 'map') {
    const pair = `json_array(${inner(`(${item}).key`, type.key)}, ${inner(`(${item}).value`, type.value)})`;
    return `to_json(list_transform(map_entries(${sql}), lambda ${item}: ${pair}))`;
  }
  if (type.kind !== 'struct') return textOf(sql, type, type, depth);
  const fields = type.fields.map((field, index) => inner(`struct_extract_at(${sql}, ${index + 1})`, field.type));
  return `CASE WHEN ${sql} IS NOT NULL THEN json_array(${fields.join(', ')}) END`;
}

function text({ value: { sql, column }, peer }: Rendering): string {
  return textOf(sql, column.asText ? { kind: 'text' } : column.type, peer, 0);
}

/** One cell of a line of `lines.ts`. Replacing is slow, and few values need it. */
export function cell(rendering: Rendering): string {
  const { type, asText } = rendering.value.column;
  const sql = text(rendering);
  if (!asText && ['number', 'instant', 'duration', 'uuid'].includes(familyOf(type))) return sql;
  if (!asText && type.kind === 'binary') return `('\\\\x' || ${hexOf(rendering.value.sql)})`;
  const escaped = `replace(replace(replace(${sql}, '\\', '\\\\'), chr(9), '\\t'), chr(10), '\\n')`;
  return `CASE WHEN contains(${sql}, '\\') OR contains(${sql}, chr(9)) OR contains(${sql}, chr(10)) THEN ${escaped} ELSE ${sql} END`;
}

function sortable({ sql, column: { type, asText } }: Operand): string {
  if (isUntyped(type) || asText) {
    const written = asVarchar(sql);
    return `coalesce(TRY_CAST(${written} AS DECIMAL(38, 9)), epoch_us(TRY_CAST(${written} AS TIMESTAMPTZ)))`;
  }
  if (type.kind === 'timestamp' && type.zoned) return utc(sql);
  if (type.kind === 'float') return `CAST(${sql} AS DOUBLE)`;
  return type.kind === 'boolean' ? `CAST(${sql} AS INTEGER)` : sql;
}

export const SUMMABLE_DIGITS = 24;

/** Native sums have 38 digits, so wider values are summed as unbounded integers and given back their scale. */
function exactSum(value: Operand): string {
  const { type } = value.column;
  const isWideDecimal = type.kind === 'decimal' && type.scale !== undefined && (type.precision ?? 38) > SUMMABLE_DIGITS;
  const isWide = isWideDecimal || (type.kind === 'integer' && type.bits > 64);
  if (!isWide) return `sum(${sortable(value)})`;
  const digits = `CAST(replace(${asVarchar(value.sql)}, '.', '') AS BIGNUM)`;
  return `(${asVarchar(`sum(${digits})`)} || 'e-${type.kind === 'decimal' ? (type.scale ?? 0) : 0}')`;
}

function hash(fields: HashField[]): string {
  const parts = fields.flatMap((field) =>
    field.withLength ? [`strlen(${text(field)})`, "':'", text(field)] : [text(field), "';'"],
  );
  return `CAST('0x' || left(sha256(concat(${parts.join(', ') || "''"})), 15) AS BIGINT)`;
}

/** Adding an interval would drop nanoseconds. */
function shifted({ sql, column: { type } }: Operand, seconds: string): string {
  return type.kind === 'timestamp' && type.digits > 6
    ? `make_timestamp_ns(epoch_ns(${sql}) + CAST(${seconds} AS BIGINT) * 1000000000)`
    : `(${sql} + to_seconds(${seconds}))`;
}

export class DuckdbDialect extends LimitDialect {
  readonly name = 'duckdb';
  override readonly definitions = DEFINITIONS;
  override readonly computingTables = COMPUTING_TABLES;
  override readonly hash = hash;
  override readonly converting: Converting = { ...STANDARD_CONVERTING, shifted };
  override readonly byCodePoint = (sql: string): string => `(${sql} COLLATE "binary")`;
  override readonly exactSum = exactSum;
  readonly text = text;
  readonly sortable = sortable;

  override byteLength(sql: string): string {
    return `strlen(${sql})`;
  }

  override divide(sql: string, divisor: bigint): string {
    return `(${sql} // ${divisor})`;
  }
}

export const duckdbDialect = new DuckdbDialect();
