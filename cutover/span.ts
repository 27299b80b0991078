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
