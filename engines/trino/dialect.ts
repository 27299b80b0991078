import type { Dialect, Operand, Rendering } from '../engine.ts';
import { asVarchar, bind, concat, inBatches, inUtc, quote, quoteText, textOf } from './text.ts';

const text = ({ value: { sql, column }, peer }: Rendering): string => textOf(sql, column.type, peer);
const byteLength = (sql: string): string => `length(to_utf8(${sql}))`;

function sortable({ sql, column: { type } }: Operand): string {
  if (type.kind === 'boolean') return `CAST(${sql} AS INTEGER)`;
  return type.kind === 'float' ? `CAST(${sql} AS DOUBLE)` : inUtc(sql, type);
}

const LARGEST_DIVISOR = 2n ** 62n;

/** A larger literal would be a decimal, whose division rounds. Divisors of that size are powers of two. */
function divide(sql: string, divisor: bigint): string {
  return divisor > LARGEST_DIVISOR
    ? divide(divide(sql, LARGEST_DIVISOR), divisor / LARGEST_DIVISOR)
    : `(${sql} / ${divisor})`;
}

const LOW_DIGITS = 18;
const BASE = 10n ** BigInt(LOW_DIGITS);

/** Sums have 38 digits, so the high and low digits of wider values are summed apart, and joined as text. */
function wideSum(sql: string, scale: number): string {
  const low = (whole: string): string => `(${whole} % ${BASE})`;
  const high = (whole: string): string => `((${whole} - ${low(whole)}) / ${BASE})`;
  const units = `CAST(replace(${asVarchar(sql)}, '.') AS DECIMAL(38, 0))`;
  const lows = `sum(${low(units)})`;
  const upper = 'lakeproof_sum[1]';
  const lower = 'lakeproof_sum[2]';
  const borrows = `sign(${upper}) * sign(${lower}) < 0`;
  const digits = [
    `IF(${upper} < 0 OR (${upper} = 0 AND ${lower} < 0), '-', '')`,
    asVarchar(`abs(${upper}) - IF(${borrows}, 1, 0)`),
    `lpad(${asVarchar(`IF(${borrows}, ${BASE} - abs(${lower}), abs(${lower}))`)}, ${LOW_DIGITS}, '0')`,
    `'e-${scale}'`,
  ];
  return bind(`ROW(sum(${high(units)}) + ${high(lows)}, ${low(lows)})`, 'lakeproof_sum', concat(digits));
}

function exactSum(value: Operand): string {
  const { type } = value.column;
  if (type.kind !== 'decimal') return `sum(CAST(${sortable(value)} AS DECIMAL(19, 0)))`;
  return (type.precision ?? 38) > 24 ? wideSum(value.sql, type.scale ?? 0) : `sum(${value.sql})`;
}

export const trinoDialect: Dialect = {
  name: 'trino',
  quote,
  literal: quoteText,
  text,
  isNull: (sql) => `(${sql} IS NULL)`,
  byteLength,
  charLength: (sql) => `length(${sql})`,
  // Trino compares text by its UTF-8 bytes.
  byCodePoint: (sql) => sql,
  hash: (fields) => {
    const parts = fields.map((field) =>
      field.withLength
        ? `coalesce(concat(${asVarchar(byteLength(text(field)))}, ':', ${text(field)}), ':')`
        : `coalesce(concat(${text(field)}, ';'), ';')`,
    );
    const first64 = `from_big_endian_64(substr(sha256(to_utf8(${inBatches(parts, concat)})), 1, 8))`;
    // A sum of BIGINT would overflow.
    return `CAST(bitwise_right_shift(${first64}, 4) AS DECIMAL(19, 0))`;
  },
  divide,
  sortable,
  exactSum,
  approximate: (value) => {
    const wide = `CAST(${sortable(value)} AS DOUBLE)`;
    return value.column.type.kind === 'float' ? `CASE WHEN abs(${wide}) < 1e100 THEN ${wide} END` : wide;
  },
};
