import type { Measure } from './findings.ts';
import type { Verdict } from './results.ts';
import { type WaiverTerms, waivedUntil } from './waivers.ts';

/** Where one table stands after the cycles recorded so far. */
export interface Standing {
  /** Digest of the rules and connection locations under which the streak was earned. */
  rules?: string;
  cleanCycles: number;
  cleanDays: number;
  /** The streak's first cycle, and its day. */
  since?: { cycle: number; day: string };
  lastCleanDay?: string;
  /** When the latest clean cycle that read everything began, in epoch milliseconds. */
  lastFullAt?: number;
  latest: Verdict;
  latestIsClean: boolean;
  /** The latest cycle's differences are all waived, up to and including this day. */
  waivedUntil?: string;
}

/** What one cycle saw of one table. */
export interface Observation {
  cycle: number;
  verdict: Verdict;
  rules: string;
  full: boolean;
  at: number;
  /** The calendar day of `at`, as YYYY-MM-DD. */
  day: string;
  /** Every row was compared, or a lead had accepted less. */
  depthAccepted: boolean;
  errors: Measure[];
  /** A lead has accepted this cycle's difference as a mishap. */
  incident?: boolean;
}

export function advance(
  before: Standing | undefined,
  seen: Observation,
  waivers: readonly WaiverTerms[] = [],
): Standing {
  const { verdict } = seen;
  const fresh: Standing = { rules: seen.rules, cleanCycles: 0, cleanDays: 0, latest: verdict, latestIsClean: false };
  const paused = (kept = fresh): Standing => ({
    ...kept,
    latest: verdict,
    latestIsClean: false,
    waivedUntil: undefined,
  });
  // An unverified cycle may not even know its target, so it says nothing about a change of rules.
  if (verdict === 'unverified') return paused(before);
  const waived = verdict === 'different' ? waivedUntil(seen.errors, waivers, seen) : undefined;
  if (verdict === 'different' && !waived) return seen.incident ? { ...paused(before), lastFullAt: undefined } : fresh;
  const kept = before?.rules === seen.rules ? before : fresh;
  if (verdict !== 'equal' && !seen.depthAccepted) return { ...paused(kept), waivedUntil: waived };
  const newDay = kept.lastCleanDay === undefined || seen.day > kept.lastCleanDay;
  return {
    rules: seen.rules,
    cleanCycles: kept.cleanCycles + 1,
    cleanDays: kept.cleanDays + Number(newDay),
    since: kept.since ?? { cycle: seen.cycle, day: seen.day },
    lastCleanDay: newDay ? seen.day : kept.lastCleanDay,
    lastFullAt: seen.full ? seen.at : kept.lastFullAt,
    latest: verdict,
    latestIsClean: true,
    waivedUntil: waived,
  };
}

/** It passed what was checked, but not every row was, and no lead had accepted that. */
export function isTooShallow({ latest, latestIsClean, waivedUntil: waived }: Standing): boolean {
  return !latestIsClean && (latest === 'consistent' || waived !== undefined);
}

/** The cycles of the table's latest mishap, or why it has none that could pass as an incident. */
export function mishapIn(
  history: readonly Observation[],
  waivers: readonly WaiverTerms[],
): { cycles: number[] } | { obstacle: string } {
  const differs = (seen: Observation): boolean =>
    seen.verdict === 'different' && !waivedUntil(seen.errors, waivers, seen);
  const verified = history.filter(({ verdict }) => verdict !== 'unverified');
  const last = verified.findLastIndex(differs);
  if (last < 0 || verified[last]?.incident) return { obstacle: 'no difference has broken its streak' };
  const run = verified.slice(verified.findLastIndex((seen, at) => at < last && !differs(seen)) + 1, last + 1);
  const repair = verified[last + 1];
  if (!repair) return { obstacle: 'it has not been clean since. Repair it, and compare it again with `run --only`' };
  const [first = repair] = run;
  if (run.some(({ day }) => day !== first.day))
    return { obstacle: `it differed from ${first.day} to ${run.at(-1)?.day}, which is more than one night` };
  return { cycles: run.map(({ cycle }) => cycle) };
}

const formats = new Map<string, Intl.DateTimeFormat>();

export function calendarDay(at: number, timeZone: string): string {
  const format = formats.get(timeZone) ?? new Intl.DateTimeFormat('sv-SE', { timeZone, dateStyle: 'short' });
  formats.set(timeZone, format);
  return format.format(at);
}
