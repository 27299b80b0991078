import { fromParts, OFFSET, type WrittenParts, type WrittenTime } from '../../catalog/date-format.ts';
import { Exact, isFiniteForm } from './numbers.ts';

/*
 * An instant's canonical form is the number of seconds since 1970 in the proleptic Gregorian calendar, so that it
 * sorts and subtracts as a number does. A date that is in no calendar, like MySQL's 2021-00-09, is `z` and its fields.
 */

export const DAY_SECONDS = 86_400;
const DAYS_IN_400_YEARS = 146_097;

export interface DateSpelling {
  format?: RegExp;
  /** How to read 01/02/2024. Without it, only dates that have one reading are read. */
  order?: 'dayFirst' | 'monthFirst';
}

const CLOCK = `(?:(?:T|,? +)(?<hour>\\d\\d?):(?<minute>\\d\\d)(?::(?<second>\\d\\d)(?:[.,](?<fraction>\\d+))?)?(?: ?(?<half>[ap]m))?(?: ?${OFFSET})?)?`;
const spelled = (date: string): RegExp => new RegExp(`^${date}${CLOCK}$`, 'i');

const YEAR_FIRST = spelled('(?<year>\\d{4,7})(?<mark>[-/.])(?<month>\\d\\d?)\\k<mark>(?<day>\\d\\d?)');
const YEAR_LAST = spelled('(?<day>\\d\\d?)(?<mark>[-/.]) ?(?<month>\\d\\d?)\\k<mark> ?(?<year>\\d{4})');
const OTHER_SPELLINGS = [
  spelled('(?<year>\\d{4})(?<month>\\d\\d)(?<day>\\d\\d)'),
  spelled('(?:[a-z]{3,9},? )?(?<day>\\d\\d?)\\.?[- /]?(?<month>[a-z]{3,9})\\.?,?[- /]?(?<year>\\d{4})'),
  spelled('(?:[a-z]{3,9},? )?(?<month>[a-z]{3,9})\\.?[- ](?<day>\\d\\d?),?[- ](?<year>\\d{4})'),
];

function partsOf(text: string, { format, order }: DateSpelling): WrittenParts | undefined {
  const formatted = format?.exec(text)?.groups;
  if (formatted) return formatted;
  const common = text.replace(/ \(?BC\)?/, '');
  const yearFirst = YEAR_FIRST.exec(common)?.groups;
  if (yearFirst) return common === text ? yearFirst : { ...yearFirst, era: 'BC' };
  if (format) return undefined;
  const yearLast = YEAR_LAST.exec(text)?.groups;
  if (!yearLast) return OTHER_SPELLINGS.map((spelling) => spelling.exec(text)?.groups).find((groups) => groups);
  const { day, month, mark } = yearLast;
  const onlyDayFirst = mark === '.' || Number(day) > 12 || Number(day) === Number(month);
  const reading = order ?? (Number(month) > 12 ? 'monthFirst' : onlyDayFirst ? 'dayFirst' : undefined);
  return reading && (reading === 'dayFirst' ? yearLast : { ...yearLast, day: month, month: day });
}

/** The calendar repeats every 400 years, which takes any year into the range of Date. */
function daysSince1970({ year, month, day }: WrittenTime): number | undefined {
  const eras = Math.floor(year / 400) - 5;
  const date = new Date(Date.UTC(year - eras * 400, month - 1, day));
  if (date.getUTCMonth() !== month - 1 || date.getUTCDate() !== day) return undefined;
  return date.getTime() / (DAY_SECONDS * 1000) + eras * DAYS_IN_400_YEARS;
}

export function withFraction(seconds: number, fraction: string): string {
  const digits = fraction.replace(/0+$/, '');
  if (digits === '') return String(seconds);
  return seconds >= 0 ? `${seconds}.${digits}` : new Exact(`0.${digits}`).plus(seconds).toFixed();
}

/** `place` turns the seconds of a clock reading, or of an instant where the text has an offset, into the result's. */
export function readInstant(
  text: string,
  spelling: DateSpelling,
  place?: (seconds: number, hasOffset: boolean) => number,
): string | undefined {
  if (/^[+-]?infinity$/i.test(text)) return text[0] === '-' ? '-Infinity' : 'Infinity';
  const parts = text.length < 100 ? partsOf(text, spelling) : undefined;
  if (!parts) return undefined;
  const time = fromParts(parts);
  const { hour, minute, second, fraction, offset } = time;
  if (!(hour < 24 && minute < 60 && second < 60 && time.month <= 12 && time.day <= 31)) return undefined;
  const clock = hour * 3600 + minute * 60 + second;
  const days = daysSince1970(time);
  if (days === undefined) return `z${time.year}-${time.month}-${time.day} ${withFraction(clock, fraction)}`;
  const seconds = days * DAY_SECONDS + clock - (offset ?? 0);
  return withFraction(place ? place(seconds, offset !== undefined) : seconds, fraction);
}

export function wholeSeconds(canonical: string): number {
  const point = canonical.indexOf('.');
  return point < 0 ? Number(canonical) : Number(canonical.slice(0, point)) - Number(canonical[0] === '-');
}

/** ISO 8601 in UTC, without the time at midnight. */
export function showInstant(canonical: string): string {
  if (canonical[0] === 'z')
    return canonical.replace(
      /^z(\d+)-(\d+)-(\d+).*/,
      (_, y, m, d) => `${y.padStart(4, '0')}-${m.padStart(2, '0')}-${d.padStart(2, '0')}`,
    );
  if (!isFiniteForm(canonical)) return canonical.toLowerCase();
  const seconds = wholeSeconds(canonical);
  const eras = Math.floor(seconds / (DAYS_IN_400_YEARS * DAY_SECONDS));
  const iso = new Date((seconds - eras * DAYS_IN_400_YEARS * DAY_SECONDS) * 1000).toISOString();
  const year = Number(iso.slice(0, 4)) + eras * 400;
  const fraction = canonical.includes('.') ? new Exact(canonical).minus(seconds).toFixed().slice(1) : '';
  const clock = ` ${iso.slice(11, 19)}${fraction}`;
  return `${year < 0 ? '-' : ''}${String(Math.abs(year)).padStart(4, '0')}${iso.slice(4, 10)}${clock === ' 00:00:00' ? '' : clock}`;
}
