import { isDay } from '../catalog/as-of.ts';
import { calendarDay } from './days.ts';
import type { GatePolicy } from './policy.ts';

/** Why a cycle cannot be asked for this business date, if it cannot. */
export function obstacleToDate(asOf: string, { timezone = 'UTC' }: GatePolicy, now: number): string | undefined {
  if (!isDay(asOf)) return 'The business date must be a date such as 2024-01-31.';
  const today = calendarDay(now, timezone);
  return asOf > today ? `The business date ${asOf} lies in the future: it is ${today} in ${timezone}.` : undefined;
}

/** A date that could not pass the gate must not build a streak either, or any run of old dates would do. */
export function isBackfill(asOf: string, { timezone = 'UTC', maxAgeMs }: GatePolicy, now: number): boolean {
  return asOf < calendarDay(Math.max(0, now - maxAgeMs), timezone);
}
