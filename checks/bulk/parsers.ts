import { DAY_SECONDS } from '../values/instants.ts';
import type { Spelling } from '../values/readers.ts';
import { MOST_DIGITS, tenTo } from './fixed.ts';
import type { BulkValue } from './value.ts';

/** Reads a cell in its commonest spelling, straight from its bytes. For any other it returns false. */
export type Parser = (bytes: Buffer, start: number, end: number, into: BulkValue) => boolean;

const code = (character: string): number => character.charCodeAt(0);
const ZERO = code('0');
const MINUS = code('-');
const POINT = code('.');
const COLON = code(':');
const SPACE = code(' ');
const BACKSLASH = code('\\');
const LETTER_T = code('T');
const LETTER_Z = code('Z');

/** The digits as a number, or -1 if there is anything else among them. */
function digits(bytes: Buffer, start: number, end: number): number {
  let number = 0;
  for (let at = start; at < end; at++) {
    const digit = (bytes[at] as number) - ZERO;
    if (digit < 0 || digit > 9) return -1;
    number = number * 10 + digit;
  }
  return number;
}

/** Nothing, or a point and digits. Negative for anything else. */
function fractionAt(bytes: Buffer, start: number, end: number): number {
  if (start === end) return 0;
  const places = end - start - 1;
  if (bytes[start] !== POINT || places === 0 || places > MOST_DIGITS) return -1;
  return digits(bytes, start + 1, end) * tenTo(MOST_DIGITS - places);
}

/** `-12.50`. Leading zeros and a negative zero are left to the rule, since in a mart's text they are data. */
export const parseNumber: Parser = (bytes, start, end, into) => {
  const isNegative = bytes[start] === MINUS;
  const first = start + Number(isNegative);
  let point = first;
  while (point < end && bytes[point] !== POINT) point++;
  const length = point - first;
  if (length <= 0 || length > MOST_DIGITS || (length > 1 && bytes[first] === ZERO)) return false;
  const whole = digits(bytes, first, point);
  const fraction = fractionAt(bytes, point, end);
  if (whole < 0 || fraction < 0 || (isNegative && whole === 0 && fraction === 0)) return false;
  into.setNumber(whole, fraction, isNegative);
  return true;
};

/** Up to 15 digits, a decimal is the shortest spelling of the 8-byte float that is nearest to it. */
export const parseShortNumber: Parser = (bytes, start, end, into) =>
  end - start <= MOST_DIGITS && parseNumber(bytes, start, end, into);

const LONGEST_INTEGER = 40;

/** A long integer is its own canonical form. */
export const parseInteger: Parser = (bytes, start, end, into) => {
  if (parseNumber(bytes, start, end, into)) return true;
  const first = start + Number(bytes[start] === MINUS);
  const isLong = end - first > MOST_DIGITS && end - first <= LONGEST_INTEGER;
  if (!isLong || bytes[first] === ZERO || digits(bytes, first, end) < 0) return false;
  into.setBytes(bytes, start, end);
  return true;
};

const FIRST_YEAR = 1600;
const YEARS = 1000;
const DATE_LENGTH = 10;
const TIMESTAMP_LENGTH = 19;

let monthStarts: Int32Array | undefined;

/** Days since 1970, for each month from the first year on. */
function listMonthStarts(): Int32Array {
  const startOf = (month: number): number => Date.UTC(FIRST_YEAR, month) / (DAY_SECONDS * 1000);
  return Int32Array.from({ length: YEARS * 12 + 1 }, (_, month) => startOf(month));
}

/** The seconds since 1970 of `2024-01-31`, or NaN. */
function midnightAt(bytes: Buffer, start: number): number {
  const year = digits(bytes, start, start + 4) - FIRST_YEAR;
  const month = digits(bytes, start + 5, start + 7) - 1;
  const day = digits(bytes, start + 8, start + 10) - 1;
  if (bytes[start + 4] !== MINUS || bytes[start + 7] !== MINUS) return Number.NaN;
  if (year < 0 || year >= YEARS || month < 0 || month >= 12 || day < 0) return Number.NaN;
  monthStarts ??= listMonthStarts();
  const days = (monthStarts[year * 12 + month] as number) + day;
  return days < (monthStarts[year * 12 + month + 1] as number) ? days * DAY_SECONDS : Number.NaN;
}

/** The seconds of ` 23:59:59` or `T23:59:59`, or NaN. */
function clockAt(bytes: Buffer, start: number): number {
  const hour = digits(bytes, start + 1, start + 3);
  const minute = digits(bytes, start + 4, start + 6);
  const second = digits(bytes, start + 7, start + 9);
  if (bytes[start] !== SPACE && bytes[start] !== LETTER_T) return Number.NaN;
  if (bytes[start + 3] !== COLON || bytes[start + 6] !== COLON) return Number.NaN;
  if (hour < 0 || hour > 23 || minute < 0 || minute > 59 || second < 0 || second > 59) return Number.NaN;
  return hour * 3600 + minute * 60 + second;
}

/** ISO 8601: a date, or a timestamp with or without a fraction and a `Z`. */
export function instantParser({ place }: Spelling): Parser {
  return (bytes, start, end, into) => {
    const isDate = end - start === DATE_LENGTH;
    const hasOffset = !isDate && bytes[end - 1] === LETTER_Z;
    const last = end - Number(hasOffset);
    if (!isDate && last - start < TIMESTAMP_LENGTH) return false;
    const seconds = midnightAt(bytes, start) + (isDate ? 0 : clockAt(bytes, start + DATE_LENGTH));
    const fraction = isDate ? 0 : fractionAt(bytes, start + TIMESTAMP_LENGTH, last);
    if (Number.isNaN(seconds) || fraction < 0) return false;
    into.setNumber(place ? place(seconds, hasOffset) : seconds, fraction, false);
    return true;
  };
}

/** Text without escapes. Empty text is left to the rule, for which it may be NULL. */
export function textParser(trimsStart: boolean, trimsEnd: boolean): Parser {
  return (bytes, start, end, into) => {
    let first = start;
    let last = end;
    if (trimsEnd) while (last > first && bytes[last - 1] === SPACE) last--;
    if (trimsStart) while (first < last && bytes[first] === SPACE) first++;
    for (let at = first; at < last; at++) if (bytes[at] === BACKSLASH) return false;
    into.setBytes(bytes, first, last);
    return first < last;
  };
}

const UUID_LENGTH = 36;
/** For each byte that is a hex digit, that digit in lower case. */
const HEX_DIGITS = new Uint8Array(256);
for (const digit of '0123456789abcdefABCDEF') HEX_DIGITS[code(digit)] = code(digit.toLowerCase());

export function uuidParser(): Parser {
  const bare = Buffer.alloc(32);
  return (bytes, start, end, into) => {
    if (end - start !== UUID_LENGTH) return false;
    let length = 0;
    for (let offset = 0; offset < UUID_LENGTH; offset++) {
      const byte = bytes[start + offset] as number;
      const isDash = offset === 8 || offset === 13 || offset === 18 || offset === 23;
      if (isDash ? byte !== MINUS : HEX_DIGITS[byte] === 0) return false;
      if (!isDash) bare[length++] = HEX_DIGITS[byte] as number;
    }
    into.setBytes(bare, 0, length);
    return true;
  };
}
