import type { Decimal } from 'decimal.js';
import { offsetSeconds } from '../../catalog/date-format.ts';
import { DAY_SECONDS } from './instants.ts';
import { Exact } from './numbers.ts';

/*
 * A time of day or an interval is its number of seconds. A day is 24 hours, but a month has no fixed length:
 * an interval with months is `m`, their number and the seconds.
 */

const CLOCK = /^([+-]?)(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?(?: ?([ap]m))?(Z|[+-]\d\d(?::?\d\d){0,2})?$/i;
const ISO =
  /^P(?=.)(?:(-?\d+)Y)?(?:(-?\d+)M)?(?:(-?\d+)W)?(?:(-?\d+)D)?(?:T(?:(-?\d+)H)?(?:(-?\d+)M)?(?:(-?\d+(?:\.\d+)?)S)?)?$/;
const WORDS = /^(?:([+-]?\d+) years? ?)?(?:([+-]?\d+) mon(?:th)?s? ?)?(?:([+-]?\d+) days?,? ?)?(.*)$/;

function clockSeconds(text: string): Decimal | undefined {
  const [, sign, hours, minutes = 0, seconds = '0', half, offset] = CLOCK.exec(text) ?? [];
  if (hours === undefined || (half && Number(hours) > 12)) return undefined;
  const hour = half ? (Number(hours) % 12) + (/^p/i.test(half) ? 12 : 0) : hours;
  const total = new Exact(hour)
    .times(3600)
    .plus(Number(minutes) * 60)
    .plus(seconds.replace(',', '.'));
  if (offset === undefined) return sign === '-' ? total.negated() : total;
  const utc = total.minus(offsetSeconds(offset));
  return utc.lt(0) ? utc.plus(DAY_SECONDS) : utc.gte(DAY_SECONDS) ? utc.minus(DAY_SECONDS) : utc;
}

function canonical(months: number, days: number, seconds: Decimal): string {
  const total = seconds.plus(new Exact(days).times(DAY_SECONDS)).toFixed();
  return months === 0 ? total : `m${months} ${total}`;
}

export function readDuration(text: string): string | undefined {
  if (/^[+-]?infinity$/i.test(text)) return text[0] === '-' ? '-Infinity' : 'Infinity';
  if (text === '' || text.length > 100) return undefined;
  const iso = ISO.exec(text);
  if (iso) {
    const [, years = 0, months = 0, weeks = 0, days = 0, hours = 0, minutes = 0, seconds = 0] = iso;
    const clock = new Exact(hours).times(60).plus(minutes).times(60).plus(seconds);
    return canonical(Number(years) * 12 + Number(months), Number(weeks) * 7 + Number(days), clock);
  }
  const [, years = 0, months = 0, days = 0, rest] = WORDS.exec(text) ?? [];
  const clock = rest === '' ? new Exact(0) : clockSeconds(rest ?? '');
  return clock && canonical(Number(years) * 12 + Number(months), Number(days), clock);
}

const UNITS: [string, string][] = [
  ['d', '86400'],
  ['h', '3600'],
  ['m', '60'],
  ['s', '1'],
  ['ms', '1e-3'],
  ['us', '1e-6'],
  ['ns', '1e-9'],
];

/** The smallest round duration that covers the seconds, as the config spells it. */
export function coveringDuration(seconds: Decimal): string {
  const larger = UNITS.findLast(([, size]) => seconds.lte(size));
  if (larger && seconds.times(2).gt(larger[1])) return `1${larger[0]}`;
  const [unit, size] = UNITS.find(([, candidate]) => seconds.gte(candidate)) ?? ['ns', '1e-9'];
  return `${Math.ceil(seconds.toNumber() / Number(size) - 1e-9)}${unit}`;
}
