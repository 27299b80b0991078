import type { Verdict } from './results.ts';

/** Where one table stands after the cycles recorded so far. */
export interface Standing {
  /** Digest of the rules and connection locations under which the streak was earned. */
  rules?: string;
  cleanCycles: number;
  cleanDays: number;
  lastCleanDay?: string;
  /** When the latest clean cycle that read everything began, in epoch milliseconds. */
  lastFullAt?: number;
  latest: Verdict;
  latestIsClean: boolean;
}

export interface Observation {
  verdict: Verdict;
  rules: string;
  full: boolean;
  at: number;
  /** The calendar day of `at`, as YYYY-MM-DD. */
  day: string;
  depthAccepted: boolean;
}

export function advance(before: Standing | undefined, seen: Observation): Standing {
  const { verdict } = seen;
  const fresh: Standing = { rules: seen.rules, cleanCycles: 0, cleanDays: 0, latest: verdict, latestIsClean: false };
  // An unverified cycle may not even know its target, so it says nothing about a change of rules.
  if (verdict === 'unverified') return before ? { ...before, latest: verdict, latestIsClean: false } : fresh;
  if (verdict === 'different') return fresh;
  const kept = before?.rules === seen.rules ? before : fresh;
  if (verdict === 'consistent' && !seen.depthAccepted) return { ...kept, latest: verdict, latestIsClean: false };
  const newDay = kept.lastCleanDay === undefined || seen.day > kept.lastCleanDay;
  return {
    rules: seen.rules,
    cleanCycles: kept.cleanCycles + 1,
    cleanDays: kept.cleanDays + Number(newDay),
    lastCleanDay: newDay ? seen.day : kept.lastCleanDay,
    lastFullAt: seen.full ? seen.at : kept.lastFullAt,
    latest: verdict,
    latestIsClean: true,
  };
}

export function calendarDay(at: number, timeZone: string): string {
  return new Intl.DateTimeFormat('sv-SE', { timeZone, dateStyle: 'short' }).format(at);
}
