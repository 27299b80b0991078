import { calendarDay, countedDay, type Days } from './days.ts';
import type { Measure } from './findings.ts';
import type { Verdict } from './results.ts';
import { type WaiverScope, waivedUntil } from './waivers.ts';

export { calendarDay };

/** Where one table stands after the cycles recorded so far. */
export interface Standing extends Days {
  /** Digest of the rules and connection locations under which the streak was earned. */
  rules?: string;
  cleanCycles: number;
  /** The streak's first cycle, and its day. */
  since?: { cycle: number; day: string };
  /** When the latest clean cycle that read everything began, in epoch milliseconds. */
  lastFullAt?: number;
  latest: Verdict;
  latestIsClean: boolean;
  /** The latest cycle's differences are all waived, up to and including this day. */
  waivedUntil?: string;
  /** The business date of the latest comparison, if that depends on one. */
  asOf?: string;
  /** The business date of the latest difference that no waiver covers. */
  differedAsOf?: string;
  /** When the latest cycle began. */
  latestAt?: number;
  /** The earliest of the times that were set aside because they lie after `latestAt`. */
  aheadFrom?: number;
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
  /** The zone of `day`. */
  zone?: string;
  /** The business date, if the comparison depends on one. */
  asOf?: string;
  /** A filter on `:as_of`, or a query, chose no row on either side. Or the cycle was asked for a date long past. */
  quiet?: boolean;
  /** Its clock disagrees with the other cycles', so it tells nothing about when the table was clean. */
  misdated?: boolean;
  /** Every row was compared, or a lead had accepted less. */
  depthAccepted: boolean;
  errors: Measure[];
  /** A lead has accepted this cycle's difference as a mishap. */
  incident?: boolean;
}

/** The clocks of two workers may differ by so much. */
export const CLOCK_SLACK_MS = 600_000;

export function advance(
  before: Standing | undefined,
  seen: Observation,
  waivers: readonly WaiverScope[] = [],
): Standing {
  const streak = streakAfter(before, seen, waivers);
  const differs = seen.verdict === 'different' && streak.waivedUntil === undefined;
  return {
    ...streak,
    // No later than the day, since the real dates would never catch up with one from the future.
    differedAsOf: differs ? seen.asOf && [seen.asOf, seen.day].sort()[0] : before?.differedAsOf,
    asOf: seen.verdict === 'unverified' ? before?.asOf : seen.asOf,
    latestAt: seen.misdated ? before?.latestAt : Math.max(seen.at, before?.latestAt ?? seen.at),
    aheadFrom: before?.aheadFrom,
  };
}

function streakAfter(before: Standing | undefined, seen: Observation, waivers: readonly WaiverScope[]): Standing {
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
  const clean = { ...kept, latest: verdict, latestIsClean: true, waivedUntil: waived };
  if (seen.quiet) return clean;
  const grown = {
    ...clean,
    cleanCycles: kept.cleanCycles + 1,
    since: kept.since ?? { cycle: seen.cycle, day: seen.day },
  };
  if (seen.misdated) return grown;
  return { ...grown, ...countedDay(kept, seen), lastFullAt: seen.full ? seen.at : kept.lastFullAt };
}

/** Whether the cycle's time changes which earlier times can be believed, so that `advance` alone will not do. */
export function upsetsHistory({ latestAt, aheadFrom }: Standing, at: number): boolean {
  return at < (latestAt ?? at) - CLOCK_SLACK_MS || at >= (aheadFrom ?? Infinity) - CLOCK_SLACK_MS;
}

/**
 * The standing after each observation. The latest cycle's clock is believed: a cycle dated after it, or before one
 * that ran earlier, is misdated. It takes the day of the next cycle that is not, which it cannot have come after.
 * `earlierTimes` are those of the cycles that ran before the table's first.
 */
export function standingsOver(
  history: readonly Observation[],
  waivers: readonly WaiverScope[],
  earlierTimes: readonly number[] = [],
): Standing[] {
  const isAhead = (at: number): boolean => at > (history.at(-1)?.at ?? at) + CLOCK_SLACK_MS;
  const believed = new Set<Observation>();
  let latest = Math.max(...earlierTimes.filter((at) => !isAhead(at)));
  for (const seen of history) {
    if (isAhead(seen.at) || seen.at < latest - CLOCK_SLACK_MS) continue;
    believed.add(seen);
    latest = Math.max(latest, seen.at);
  }
  const ahead = [...earlierTimes, ...history.map(({ at }) => at)].filter(isAhead);
  const aheadFrom = ahead.length > 0 ? Math.min(...ahead) : undefined;
  let standing: Standing | undefined;
  return history.map((seen, place) => {
    const next = believed.has(seen) ? seen : history.slice(place).find((later) => believed.has(later));
    const dated = next === seen ? seen : { ...seen, day: (next ?? seen).day, misdated: true };
    standing = { ...advance(standing, dated, waivers), aheadFrom };
    return standing;
  });
}

/** It passed what was checked, but not every row was, and no lead had accepted that. */
export function isTooShallow({ latest, latestIsClean, waivedUntil: waived }: Standing): boolean {
  return !latestIsClean && (latest === 'consistent' || waived !== undefined);
}

/** The cycles of the table's latest mishap, or why it has none that could pass as an incident. */
export function mishapIn(
  history: readonly Observation[],
  waivers: readonly WaiverScope[],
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
