import type { Standing } from './streak.ts';

/** Besides a date, a streak can be made to span the end of any such period. */
export const PERIOD_ENDS = { month_end: 1, quarter_end: 3, year_end: 12 } as const;

/** The day that a streak begun on `firstDay` has to reach across. */
export function dayToSpan(span: string, firstDay: string): string {
  if (!Object.hasOwn(PERIOD_ENDS, span)) return span;
  const months = PERIOD_ENDS[span as keyof typeof PERIOD_ENDS];
  const [year = 0, month = 0] = firstDay.split('-').map(Number);
  return new Date(Date.UTC(year, Math.ceil(month / months) * months, 0)).toISOString().slice(0, 10);
}

/** A close shows in the data only afterwards, so the streak must have a clean cycle on a later day. */
export function spans(span: string, firstDay: string | undefined, lastDay: string | undefined): boolean {
  if (firstDay === undefined || lastDay === undefined) return false;
  const day = dayToSpan(span, firstDay);
  return firstDay <= day && day < lastDay;
}

/** The first and last days of the parts into which its long gaps cut a streak. A gap within `max_age` cuts nothing. */
export function stretchesOf(
  { since, lastCleanDay, gaps = [] }: Partial<Standing>,
  maxAgeMs: number,
): [string, string][] {
  if (!since || lastCleanDay === undefined) return [];
  const cuts = gaps.filter(([from, to]) => Date.parse(to) - Date.parse(from) > maxAgeMs);
  const firsts = [since.day, ...cuts.map(([, to]) => to)];
  return firsts.map((first, place) => [first, cuts[place]?.[0] ?? lastCleanDay]);
}

/** Where a business date limits what is compared, it too must have reached the day. */
export function streakSpans(span: string, standing: Partial<Standing>, maxAgeMs: number): boolean {
  const asOf = standing.lastCounted?.asOf;
  return stretchesOf(standing, maxAgeMs).some(
    ([first, last]) => spans(span, first, last) && (asOf === undefined || asOf >= dayToSpan(span, first)),
  );
}
