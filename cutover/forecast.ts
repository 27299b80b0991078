import type { GatePolicy } from './policy.ts';
import type { NextRun } from './schedule.ts';
import { dayToSpan, streakSpans, stretchesOf } from './span.ts';
import { calendarDay, type Standing } from './streak.ts';

const MOST_STEPS = 2000;
const HOUR_MS = 3_600_000;

/**
 * The first day on which the streaks can be long enough, if every scheduled cycle from now on is clean. Undefined if
 * they never can, as when a date that they must span has been missed.
 */
export function earliestCutover(
  policy: GatePolicy,
  standings: readonly Partial<Standing>[],
  now: number,
  nextRun: NextRun,
): string | undefined {
  const dayOf = (at: number): string => calendarDay(at, policy.timezone ?? 'UTC');
  const firstRun = dayOf(nextRun(now) ?? now);
  const tables: readonly Partial<Standing>[] = standings.length > 0 ? standings : [{}];
  let cycles = 0;
  let days = 0;
  let spanned = '';
  for (const standing of tables) {
    const { cleanCycles = 0, cleanDays = 0, lastCleanDay = '', latestIsClean } = standing;
    const [firstDay = firstRun] = stretchesOf(standing, policy.maxAgeMs).at(-1) ?? [];
    cycles = Math.max(cycles, policy.cleanCycles - cleanCycles, Number(!latestIsClean));
    // A second cycle on a day that is counted already adds no day.
    if (cleanDays < policy.minDays)
      days = Math.max(days, policy.minDays - cleanDays + Number(lastCleanDay >= firstRun));
    for (const span of policy.span ?? []) {
      if (streakSpans(span, standing, policy.maxAgeMs)) continue;
      const day = dayToSpan(span, firstDay);
      if (day < firstDay) return undefined;
      if (day > spanned) spanned = day;
    }
  }
  if (cycles + days === 0 && spanned === '') return dayOf(now);
  let at: number | undefined = now;
  let lastDay = '';
  for (let step = 0; step < MOST_STEPS; step++) {
    // Once only days are lacking, a frequent schedule need not be walked cycle by cycle.
    at = nextRun(cycles > 0 || step === 0 ? at : at + 6 * HOUR_MS);
    if (at === undefined) return undefined;
    const day = dayOf(at);
    cycles--;
    days -= Number(day > lastDay);
    lastDay = day;
    if (cycles <= 0 && days <= 0 && day > spanned) return day;
  }
  return undefined;
}
