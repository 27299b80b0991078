import { type Converting, nameFor } from '../sql/converting.ts';
import { dataConstant } from '../sql/data.ts';
import { LimitDialect } from '../sql/dialect.ts';
import { anyOf } from '../sql/select.ts';
import type { Constants, HashField, Operand, Range, Rendering } from '../sql/values.ts';
import { asVarchar, bind, chunked, concat, inBatches, inUtc, textOf } from './text.ts';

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

function hash(fields: HashField[]): string {
  const parts = fields.map((field) =>
    field.withLength
      ? `coalesce(concat(${asVarchar(byteLength(text(field)))}, ':', ${text(field)}), ':')`
      : `coalesce(concat(${text(field)}, ';'), ';')`,
  );
  const first64 = `from_big_endian_64(substr(sha256(to_utf8(${inBatches(parts, concat)})), 1, 8))`;
  // A sum of BIGINT would overflow.
  return `CAST(bitwise_right_shift(${first64}, 4) AS DECIMAL(19, 0))`;
}

const converting: Converting = {
  concat,
  shifted: ({ sql }, seconds) => `date_add('second', ${seconds}, ${sql})`,
  named: (sql, body) => bind(sql, nameFor(sql), body(nameFor(sql))),
};

const MOST_LITERALS = 100;
const MOST_RANGES = 32;

const exceedsBigint = (digits: string): boolean =>
  /^-?\d+$/.test(digits) && BigInt(digits.replace('-', '')) >= 2n ** 63n;

class TrinoDialect extends LimitDialect {
  readonly name = 'trino';
  override readonly hash = hash;
  override readonly converting = converting;
  /** Trino compares text by its UTF-8 bytes. */
  override readonly byCodePoint = (sql: string): string => sql;
  override readonly byteLength = byteLength;
  override readonly divide = divide;
  override readonly exactSum = exactSum;
  readonly text = text;
  readonly sortable = sortable;

  override number(digits: string | bigint): string {
    return exceedsBigint(String(digits)) ? `DECIMAL '${digits}'` : String(digits);
  }

  /** `repeat` makes an array. */
  override filler(bytes: number): string {
    return `rpad('', ${bytes}, 'x')`;
  }

  override charLength(sql: string): string {
    return `length(${sql})`;
  }

  /** Trino takes minutes to plan a list of thousands of literals, and no time to join with one array. */
  override isAmong(sql: string, constants: Constants): string {
    const { type, values } = constants;
    if (values.length <= MOST_LITERALS) return super.isAmong(sql, constants);
    const integer = values.some(exceedsBigint) ? 'DECIMAL(38, 0)' : 'BIGINT';
    const itemType = { integer, text: 'VARCHAR', uuid: 'UUID' }[type];
    const texts = `CAST(JSON ${dataConstant(this.literal(JSON.stringify(values)))} AS ARRAY(VARCHAR))`;
    return `${sql} IN (SELECT CAST(item AS ${itemType}) FROM UNNEST(${texts}) AS lakeproof_list(item))`;
  }

  /** Hundreds of ranges overflow a compiled method. A few wide ones still skip files, and a lambda tests the rest. */
  override isWithin(sql: string, ranges: Range[]): string {
    if (ranges.length <= MOST_RANGES) return super.isWithin(sql, ranges);
    const wide = chunked(ranges, Math.ceil((2 * ranges.length) / MOST_RANGES)).map((some) => {
      const ends = some.flat();
      const pairs = some.map(([first, last]) => `ARRAY[${this.number(first)}, ${this.number(last)}]`);
      const isInOne = `any_match(ARRAY[${dataConstant(pairs.join(', '))}], lakeproof_range -> ${sql} BETWEEN lakeproof_range[1] AND lakeproof_range[2])`;
      return `(${super.isWithin(sql, [[ends[0], ends.at(-1)] as Range])} AND ${isInOne})`;
    });
    return anyOf(wide);
  }
}

export const trinoDialect = new TrinoDialect();
