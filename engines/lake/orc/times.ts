import { say, words } from '../../../catalog/sentence.ts';
import { Zone } from '../../../catalog/zones.ts';
import { Unverifiable } from '../../errors.ts';
import { fixedOffset, oldOffsetsOf, ZONES_AGREE_FROM } from '../old-offsets.ts';
import type { Footer } from './messages.ts';

const DAY = 86_400;
const secondsOf = (date: string): number => Date.parse(date) / 1000;
/** ORC counts seconds from this reading of the writer's clock. */
const EPOCH = secondsOf('2015-01-01');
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
    const fixed = name === '' || name === 'UTC' ? 0 : fixedOffset(name);
    if (fixed !== undefined) return () => fixed;
    const zone = zoneNamed(name);
    if (this.footer.writer !== WRITERS.java) return (instant) => zone.offsetAt(instant);
    const old = oldOffsetsOf(name);
    if (old) return (instant) => (instant < ZONES_AGREE_FROM ? old.modern : zone.offsetAt(instant));
    // A name that is no place, such as CET, has had different rules for all the years before 1970.
    const certainFrom = name.includes('/') ? ZONES_AGREE_FROM : 0;
    return (instant) => {
      if (instant >= certainFrom) return zone.offsetAt(instant);
      throw new Unverifiable(
        say`An ORC file holds timestamps from before ${certainFrom < 0 ? say`1900` : say`1970`}, for which the offsets of its writer's time zone, ${words(name)}, are not certain. Read it through Spark or Trino.`,
      );
    };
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
