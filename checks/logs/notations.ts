import { compileDateFormat } from '../../catalog/date-format.ts';
import { readInstant } from '../values/instants.ts';
import { exactNumber, isFiniteForm, spelledNumber } from '../values/numbers.ts';

/** What a text says about its place in a log. */
export interface Place {
  /** Only texts with the same frame, such as a prefix or a width, have an order. */
  frame: string;
  /** In canonical form. */
  number: string;
}

/** One way to write the positions of a log. Undefined for a text that is not written so. */
export type Notation = (text: string) => Place | undefined;

const place = (number: string | undefined, frame = ''): Place | undefined =>
  isFiniteForm(number ?? null) ? { frame, number: number as string } : undefined;

/** The `e` of 000001e0 is a hex digit. */
const NUMBER = /^[+-]?(\d+|(\d+\.\d*|\.\d+)(e[+-]?\d+)?|[1-9]\d*e([+-]\d+|[1-9]\d*))$/i;

const plainNumber: Notation = (text) => (NUMBER.test(text) ? place(exactNumber(text)) : undefined);

/** What a column's rule has made of a text. An interval of months is no number. */
export const canonicalNumber: Notation = (text) => place(exactNumber(text));

export const commaNumber: Notation = (text) => place(spelledNumber(text, ','));

/** Such as 31DEC2023, which could pass for hex, and DEC2023, for digits after a prefix. */
export const DATE_WITH_MONTH_NAME = /^[\d\W]*(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[\d\W]+$/i;

/** Ten digits and a fraction are seconds since 1970, and no version. */
const NO_PREFIX = /^([+-](\d*\.)?|\d{10,}\.)?$/;

const DATE_OR_CLOCK = /^\d+[-/.]\d+[-/.]\d|^\d\d?[-/]\d{4}$|\b\d\d?:\d\d\b/;

/** The digits at the end, and what is before them. A sign is no prefix, nor is part of a date. */
function splitDigits(text: string): { prefix: string; digits: string } | undefined {
  let start = text.length;
  while (/\d/.test(text.charAt(start - 1))) start--;
  const prefix = text.slice(0, start);
  if (start === text.length || NO_PREFIX.test(prefix) || DATE_OR_CLOCK.test(text)) return undefined;
  return { prefix, digits: text.slice(start) };
}

/** As in mysql-bin.000007. */
const prefixedDigits: Notation = (text) => {
  const parts = splitDigits(text);
  return parts && place(exactNumber(parts.digits), parts.prefix);
};

/** It is here to be contradicted: v1.9 is before v1.10 as a version, and after it as a fraction. */
const prefixedFraction: Notation = (text) => {
  const parts = splitDigits(text);
  return parts && /\d[.,]$/.test(parts.prefix) ? place(exactNumber(`.${parts.digits}`), parts.prefix) : undefined;
};

const ISO_TIME = /^\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:[.,]\d+)?)?( ?(?:Z|UTC|[+-]\d\d(?::?\d\d){0,2}))?)?$/i;
const COMPACT_TIME = /^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)/;

/** A time without an offset has no order among times with one. */
const isoTime: Notation = (written) => {
  const text = written.replace(COMPACT_TIME, '$1-$2-$3T$4:$5:$6');
  const parts = ISO_TIME.exec(text);
  return parts ? place(readInstant(text, {}), parts[1] ? 'zoned' : 'local') : undefined;
};

/** As SQL Server's 0x0000002A00000B100003, which Debezium writes as 0000002a:00000b10:0003. */
function hexOfOneWidth(letters: string): Notation {
  const digit = `[\\d${letters}]`;
  const shape = new RegExp(`^([0\\\\][xX])?(${digit}+|${digit}{4,}(?::${digit}{4,})+)$`);
  return (text) => {
    const [, prefix = '', digits] = shape.exec(text) ?? [];
    if (digits === undefined) return undefined;
    const widths = digits.split(':').map((group) => group.length);
    return place(BigInt(`0x${digits.replaceAll(':', '')}`).toString(), `${prefix} ${widths}`);
  };
}

export const lowerCaseHex: Notation = hexOfOneWidth('a-f');

/** PostgreSQL's 0/16B3748 is the two halves of one number. */
const logSequenceNumber: Notation = (text) => {
  const [, high, low] = /^([\dA-F]{1,8})\/([\dA-F]{1,8})$/.exec(text) ?? [];
  return low === undefined ? undefined : place(BigInt(`0x${high}${low.padStart(8, '0')}`).toString());
};

/** It too is here to be contradicted: 12/2023 may be a month, and not such a number. */
const monthOfYear: Notation = (text) => {
  const [, month, year] = /^(\d\d?)\/(\d\d|\d{4})$/.exec(text) ?? [];
  return year === undefined ? undefined : place(String(Number(year) * 100 + Number(month)));
};

export const NOTATIONS: Notation[] = [
  plainNumber,
  prefixedDigits,
  prefixedFraction,
  isoTime,
  lowerCaseHex,
  hexOfOneWidth('A-F'),
  logSequenceNumber,
  monthOfYear,
];

export function formatted(format: string): Notation {
  const spelling = { format: compileDateFormat(format) };
  return (text) => place(readInstant(text, spelling));
}
