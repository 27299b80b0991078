import { asString, concat } from './spelling.ts';
import { decimalText } from './text.ts';

/* A sum has ten digits more than its terms, and at most 38. Beyond them, it is NULL outside ANSI mode. */

/** Whole numbers of this type get a sum of 38 digits. */
export const summable = (sql: string, scale = 0): string => `CAST(${sql} AS DECIMAL(28, ${scale}))`;

const SUMMABLE_DIGITS = 24;
const LOW_DIGITS = 18;
const BASE = 10n ** BigInt(LOW_DIGITS);

export function decimalSum(sql: string, precision: number, scale: number): string {
  if (precision > SUMMABLE_DIGITS) return wideSum(sql, scale);
  return decimalText(`sum(${summable(sql, scale)})`, scale);
}

/** The high and low digits are summed apart, and joined as text. */
function wideSum(sql: string, scale: number): string {
  const low = (whole: string): string => `CAST(${whole} % ${BASE} AS BIGINT)`;
  const high = (whole: string): string => summable(`(${whole} - ${low(whole)}) / ${BASE}`);
  const units = `CAST(replace(${decimalText(sql, scale)}, '.', '') AS DECIMAL(38, 0))`;
  const lows = `sum(${summable(low(units))})`;
  const parts = `named_struct('upper', sum(${high(units)}) + ${high(lows)}, 'lower', ${low(lows)})`;
  const [upper, lower] = ['lakeproof_sum.upper', 'lakeproof_sum.lower'];
  const borrows = `sign(${upper}) * sign(${lower}) < 0`;
  const digits = concat(
    `IF(${upper} < 0 OR (${upper} = 0 AND ${lower} < 0), '-', '')`,
    // Some versions round the `abs` of a decimal to 34 digits.
    `replace(${asString(`${upper} - IF(${borrows}, CAST(sign(${upper}) AS INT), 0)`)}, '-', '')`,
    `lpad(${asString(`IF(${borrows}, ${BASE} - abs(${lower}), abs(${lower}))`)}, ${LOW_DIGITS}, '0')`,
    `'e-${scale}'`,
  );
  return `transform(array(${parts}), lakeproof_sum -> ${digits})[0]`;
}
