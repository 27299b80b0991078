import { say, words } from '../../../catalog/sentence.ts';
import { Zone } from '../../../catalog/zones.ts';
import { Unverifiable } from '../../errors.ts';
import type { Footer } from './messages.ts';

const DAY = 86_400;
const secondsOf = (date: string): number => Date.parse(date) / 1000;
/** ORC counts seconds from this reading of the writer's clock. */
const EPOCH = secondsOf('2015-01-01');
const YEAR_1900 = secondsOf('1900-01-01');
const FIRST_GREGORIAN_DAY = secondsOf('1582-10-15') / DAY;

const WRITERS = { java: 0, presto: 2, trino: 4 };
const CALENDARS = { unknown: 0, julian: 1 };

const zones = new Map<string, Zone>();

/** The number of the Gregorian day that has the same year, month and day as this day has in the Julian calendar. */
function fromJulian(days: number): number {
  // Years start in March here, so that a leap day is the last of its year.
  const sinceYearZero = days + 719_470;
  const year = Math.floor((4 * sinceYearZero + 3) / 1461);
  return days + 2 - Math.floor(year / 100) + Math.floor(year / 400);
}

/** How one file's writer counted days and seconds. */
export class Times {
  private readonly isJulian: boolean;

  /** Iceberg stores Gregorian days, whatever the footer says. */
  constructor(
    private readonly footer: Footer,
    isLogged: boolean,
  ) {
    const isOldJava = footer.calendar === CALENDARS.unknown && footer.writer === WRITERS.java;
    this.isJulian = !isLogged && (footer.calendar === CALENDARS.julian || isOldJava);
  }

  day(days: number): number {
    return this.isJulian && days < FIRST_GREGORIAN_DAY ? fromJulian(days) : days;
  }

  /** Gives a function from a stored timestamp to the second, since 1970, that the writer's clock showed. */
  clock(zoneName: string): (stored: number, nanos: number) => number {
    const offsetAt = this.offsets(zoneName);
    const epoch = EPOCH - offsetAt(EPOCH - offsetAt(EPOCH));
    // Before 1970 a writer cuts toward zero, so it stores the next second. Most do not notice less than a millisecond.
    const unnoticed = this.footer.writer === WRITERS.trino || this.footer.writer === WRITERS.presto ? 0 : 999_999;
    return (stored, nanos) => {
      const instant = stored + epoch - (stored + epoch < 0 && nanos > unnoticed ? 1 : 0);
      const seconds = instant + offsetAt(instant);
      const days = Math.floor(seconds / DAY);
      return seconds + (this.day(days) - days) * DAY;
    };
  }

  private offsets(name: string): (instant: number) => number {
    const [isFixed, sign, hours = 0, minutes = 0] = /^(?:GMT|UTC|Z)?(?:([+-])(\d\d?):?(\d\d)?)?$/.exec(name) ?? [];
    const fixed = (sign === '-' ? -1 : 1) * (Number(hours) * 3600 + Number(minutes) * 60);
    if (isFixed !== undefined) return () => fixed;
    const zone = zoneNamed(name);
    if (this.footer.writer !== WRITERS.java) return (instant) => zone.offsetAt(instant);
    // Java's old classes know no rules from before 1900, and take today's standard time.
    const standard = Math.min(...['2037-01-01', '2037-07-01'].map((date) => zone.offsetAt(secondsOf(date))));
    return (instant) => (instant < YEAR_1900 ? standard : zone.offsetAt(instant));
  }
}

function zoneNamed(name: string): Zone {
  try {
    const zone = zones.get(name) ?? new Zone(name);
    zones.set(name, zone);
    return zone;
  } catch {
    throw new Unverifiable(say`An ORC file was written in the time zone ${words(name)}, which is not known here.`);
  }
}
