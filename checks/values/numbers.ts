import { Decimal } from 'decimal.js';
import { type DecimalMark, SPELLED_NUMBER, withLeadingSign } from '../../catalog/spelling.ts';

/* A number's canonical form is its shortest exact decimal, or NaN, Infinity or -Infinity. */

const LARGEST_EXPONENT = 200_000;
const LONGEST_PLAIN_FORM = 400;

/** Sums, differences and products never round. Do not divide with it. */
export const Exact: typeof Decimal = Decimal.clone({
  precision: 4 * LARGEST_EXPONENT,
  toExpNeg: -9e15,
  toExpPos: 9e15,
});

const SPECIAL: Record<string, string> = {
  nan: 'NaN',
  inf: 'Infinity',
  infinity: 'Infinity',
  '-inf': '-Infinity',
  '-infinity': '-Infinity',
  '-nan': 'NaN',
};
const ALREADY_CANONICAL = /^(?:-?[1-9]\d{0,60}(?:\.\d{0,60}[1-9])?|0)$/;

export function isFiniteForm(canonical: string | null): canonical is `${number}` {
  return canonical !== null && /^-?\d/.test(canonical);
}

function fromParts(negative: boolean, whole: string, fraction: string, exponent: number): string | undefined {
  const written = whole + fraction;
  if (written === '') return undefined;
  let start = 0;
  let end = written.length;
  while (written[start] === '0') start++;
  if (start === end) return '0';
  while (written[end - 1] === '0') end--;
  const digits = written.slice(start, end);
  const power = exponent + whole.length - end;
  const sign = negative ? '-' : '';
  if (Math.abs(power) > LARGEST_EXPONENT) return undefined;
  if (Math.abs(power) > LONGEST_PLAIN_FORM) return `${sign}${digits}e${power}`;
  if (power >= 0) return sign + digits + '0'.repeat(power);
  const padded = digits.padStart(1 - power, '0');
  return `${sign}${padded.slice(0, power)}.${padded.slice(power)}`;
}

/** Reads a number as an engine prints it. */
export function exactNumber(text: string): string | undefined {
  if (ALREADY_CANONICAL.test(text)) return text;
  const parts = /^([+-]?)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/.exec(text);
  if (parts) return fromParts(parts[1] === '-', parts[2] ?? '', parts[3] ?? '', Number(parts[4] ?? 0));
  const word = text.toLowerCase().replace(/^\+/, '');
  return Object.hasOwn(SPECIAL, word) ? SPECIAL[word] : undefined;
}

/** Reads a number as people write it, with thousands separators and either decimal mark. */
export function spelledNumber(text: string, mark: DecimalMark): string | undefined {
  const trimmed = withLeadingSign(text.trim());
  const parts = SPELLED_NUMBER[mark].exec(trimmed);
  if (!parts) return /\d/.test(trimmed) ? undefined : exactNumber(trimmed);
  const [, sign = '', whole = '', fraction = '', exponent = 0] = parts;
  return fromParts(sign === '-' || sign === '−', whole.replace(/\D/g, ''), fraction, Number(exponent));
}

export function shortestDouble(value: number): string {
  return exactNumber(String(value)) as string;
}

/** The shortest decimal that reads back as the same 4-byte float. */
export function shortestSingle(value: number): string {
  for (let digits = 1; digits < 9 && Number.isFinite(value); digits++) {
    const candidate = Number(value.toPrecision(digits));
    if (Math.fround(candidate) === value) return shortestDouble(candidate);
  }
  return shortestDouble(Number(value.toPrecision(9)));
}

/** An 8-byte float against a 4-byte one: an exact widening takes the narrow float's spelling. */
export function doubleAgainstSingle(value: number): string {
  return Math.fround(value) === value ? shortestSingle(value) : shortestDouble(value);
}

/**
 * Text is a float without loss when it is that float printed to as many digits as the text has:
 * 0.10000000000000001 is the double 0.1, while 9007199254740993 is no double.
 */
export function textAsFloat(exact: string, bits: 32 | 64): string {
  const value = bits === 32 ? Math.fround(Number(exact)) : Number(exact);
  if (!isFiniteForm(exact) || !Number.isFinite(value)) return exact;
  const digits = new Exact(exact).precision();
  const isPrintOfIt =
    (digits <= 100 && exactNumber(value.toPrecision(digits)) === exact) || shortestDouble(value) === exact;
  if (!isPrintOfIt) return exact;
  return bits === 32 ? shortestSingle(value) : shortestDouble(value);
}

/** Orders canonical numbers, instants and durations as databases do, with NaN last and zero dates first. */
export function compareNumbers(a: string, b: string): number {
  if (a === b) return 0;
  const rough = (text: string): number =>
    text === 'NaN' ? Infinity : Number.isNaN(Number(text)) ? -Number.MAX_VALUE : Number(text);
  const first = rough(a);
  const second = rough(b);
  if (first !== second) return first < second ? -1 : 1;
  if (isFiniteForm(a) && isFiniteForm(b)) return new Exact(a).cmp(b);
  return a < b ? -1 : Number(a > b);
}
