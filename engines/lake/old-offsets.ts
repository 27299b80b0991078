/** A zone before 1900, in seconds. */
export interface OldOffsets {
  /** The standard offset of today, which `java.util` gives to all that time. */
  modern: number;
  /** The true offsets, oldest first. `until` counts as `java.util` does. */
  periods: { until: number; offset: number }[];
}

const secondsAt = (year: number, month = 0): number => Date.UTC(year, month) / 1000;

export const ZONES_AGREE_FROM = secondsAt(1900);

const YEAR_SECONDS = 365 * 86_400;
/** No zone left its local mean time before this. */
const FIRST_CHANGE = secondsAt(1800);
/** Where a zone's standard offset changed between these years, the modern one depends on the writer's release. */
const MODERN_YEARS = [2020, 2025];

/** Spark carries its own table of offsets. For these zones, it disagrees with Node's database or with Java's. */
const REVISED_ZONES = new Set(
  `Africa/Blantyre Africa/Bujumbura Africa/Casablanca Africa/El_Aaiun Africa/Gaborone Africa/Harare Africa/Kigali
  Africa/Lubumbashi Africa/Lusaka Africa/Maputo Africa/Windhoek America/Matamoros America/Nipigon America/Rainy_River
  America/Thunder_Bay America/Yellowknife Antarctica/Casey Asia/Choibalsan Asia/Manila Europe/Uzhgorod
  Europe/Zaporozhye CET CST6CDT EET EST5EDT MET MST7MDT PST8PDT WET`.split(/\s+/),
);

const FIXED = /^GMT(?:([+-])(\d\d?)(?::?(\d\d))?(?::(\d\d))?)?$/;
/** `java.util` takes these for GMT. */
const READ_AS_GMT = /^(Z|UTC|UT|(UTC|UT)?[+-][\d:]+)$/;
/** Such as PST, which stands for different places in different libraries. */
const ABBREVIATION = /^[A-Z]{3}$/;

/** Of a name such as GMT+05:30. */
export function fixedOffset(text: string): number | undefined {
  const match = FIXED.exec(text);
  if (!match) return undefined;
  const [, sign, hours = 0, minutes = 0, seconds = 0] = match;
  return (sign === '-' ? -1 : 1) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
}

function offsetsIn(zone: string): ((seconds: number) => number) | undefined {
  const fixed = READ_AS_GMT.test(zone) ? 0 : fixedOffset(zone);
  if (fixed !== undefined) return () => fixed;
  if (REVISED_ZONES.has(zone) || (ABBREVIATION.test(zone) && !/^(PRC|ROK|UCT)$/.test(zone))) return undefined;
  try {
    const format = new Intl.DateTimeFormat('en', { timeZone: zone, timeZoneName: 'longOffset' });
    return (seconds) => fixedOffset(format.formatToParts(seconds * 1000).at(-1)?.value ?? '') as number;
  } catch {
    return undefined;
  }
}

/** The first second after `from` at which the offset is another, given that it is by `to`. */
function changeBetween(from: number, to: number, offsetAt: (seconds: number) => number): number {
  if (to - from === 1) return to;
  const middle = Math.floor((from + to) / 2);
  return offsetAt(middle) === offsetAt(from)
    ? changeBetween(middle, to, offsetAt)
    : changeBetween(from, middle, offsetAt);
}

function compute(zone: string): OldOffsets | undefined {
  const offsetAt = offsetsIn(zone);
  if (!offsetAt) return undefined;
  const standardIn = (year: number): number => Math.min(offsetAt(secondsAt(year)), offsetAt(secondsAt(year, 6)));
  const [modern, later] = MODERN_YEARS.map(standardIn) as [number, number];
  if (modern !== later) return undefined;
  const periods: OldOffsets['periods'] = [];
  let at = FIRST_CHANGE;
  // A change soon after 1900 may lie before it by the modern offset.
  while (at < ZONES_AGREE_FROM + YEAR_SECONDS) {
    const offset = offsetAt(at);
    if (offsetAt(at + YEAR_SECONDS) === offset) {
      at += YEAR_SECONDS;
      continue;
    }
    at = changeBetween(at, at + YEAR_SECONDS, offsetAt);
    // A wall time that came twice is the later one.
    periods.push({ until: at + offsetAt(at) - modern, offset });
  }
  return { modern, periods: [...periods, { until: ZONES_AGREE_FROM, offset: offsetAt(at) }] };
}

const known = new Map<string, OldOffsets | undefined>();

/** Undefined where it is not certain which offsets Spark would use. */
export function oldOffsetsOf(zone: string | undefined): OldOffsets | undefined {
  if (zone === undefined) return undefined;
  if (!known.has(zone)) known.set(zone, compute(zone));
  return known.get(zone);
}
