export const DAY_MS = 86_400_000;

/** Longer than any month, so that a monthly schedule leaves none. */
const LONG_GAP_MS = 35 * DAY_MS;

/** The days that a streak has earned. */
export interface Days {
  cleanDays: number;
  lastCleanDay?: string;
  /** The cycle that earned the last day. */
  lastCounted?: Omit<Dated, 'day'>;
  /** Long times without a clean day, each as the days before and after it. A clock that jumps leaves one too. */
  gaps?: [from: string, to: string][];
}

interface Dated {
  at: number;
  day: string;
  zone?: string;
  asOf?: string;
}

const formats = new Map<string, Intl.DateTimeFormat>();

export function calendarDay(at: number, timeZone: string): string {
  const format = formats.get(timeZone) ?? new Intl.DateTimeFormat('sv-SE', { timeZone, dateStyle: 'short' });
  formats.set(timeZone, format);
  return format.format(at);
}

/** The days with one more, if the clean cycle has earned it. */
export function countedDay(before: Days, seen: Dated): Days | undefined {
  const { cleanDays, lastCleanDay, lastCounted, gaps } = before;
  const { at, zone, asOf } = seen;
  const day = earliestDay(seen, lastCounted?.zone);
  if (lastCleanDay !== undefined && (day <= lastCleanDay || !isNewDate(seen, lastCounted))) return undefined;
  const isAfterGap = lastCleanDay !== undefined && Date.parse(day) - Date.parse(lastCleanDay) > LONG_GAP_MS;
  return {
    cleanDays: cleanDays + 1,
    lastCleanDay: day,
    lastCounted: { at, zone, asOf },
    gaps: isAfterGap ? [...(gaps ?? []), [lastCleanDay, day]] : gaps,
  };
}

/** When the schedule's zone has been edited, a day has begun only once it has in both. */
function earliestDay({ at, day, zone }: Dated, earlierZone: string | undefined): string {
  if (earlierZone === undefined || earlierZone === zone) return day;
  const other = calendarDay(at, earlierZone);
  return other < day ? other : day;
}

function isNewDate({ day, zone, asOf }: Dated, last: Days['lastCounted']): boolean {
  if (!last) return true;
  if (zone !== undefined && day <= calendarDay(last.at, zone)) return false;
  if (asOf === undefined || last.asOf === undefined) return true;
  // A business date from the future must not outbid all the real ones after it.
  return last.asOf > day ? asOf !== last.asOf : asOf > last.asOf;
}
