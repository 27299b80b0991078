import { calendarDay } from './days.ts';
import type { GatePolicy } from './policy.ts';
import { streakSpans } from './span.ts';
import { CLOCK_SLACK_MS, isTooShallow, type Standing } from './streak.ts';
import { count } from './wording.ts';

/** What a blocker is about, where its rule does not say. */
export type Cause =
  | 'noCycle'
  | 'unfinishedCycle'
  | 'configInvalid'
  | 'configChanged'
  | 'unmatchedPattern'
  | 'unverified'
  | 'shallow'
  | 'clockAhead'
  | 'exposed';

/** One thing that a table's streak must show to be a proof. */
export interface Demand {
  rule: 'latest' | 'cycles' | 'days' | 'span' | 'dates' | 'full';
  title?: string;
  cause?: Cause;
  /** What is said of a table that does not meet it. */
  lack: string;
  /** The command that can clear it. */
  command?: string;
  isMet(standing: Standing): boolean;
}

export function demandsOf(policy: GatePolicy, now: number): Demand[] {
  const { cleanCycles, minDays, maxAgeMs, timezone = 'UTC' } = policy;
  const today = calendarDay(now, timezone);
  const oldestDate = calendarDay(maxAgeMs < now ? now - maxAgeMs : 0, timezone);
  const spanned = (policy.span ?? []).map((span): Demand => {
    const what = span.replace(/^(\w+)_end$/, 'the end of a $1');
    return {
      rule: 'span',
      title: `Every streak spans ${what}`,
      lack: `without a streak that spans ${what}`,
      isMet: (standing) => streakSpans(span, standing, maxAgeMs),
    };
  });
  return [
    {
      rule: 'latest',
      lack: 'different in the latest cycle',
      isMet: ({ latest, waivedUntil }) => latest !== 'different' || waivedUntil !== undefined,
    },
    {
      rule: 'latest',
      lack: 'different, under a waiver that has expired',
      isMet: ({ waivedUntil }) => (waivedUntil ?? today) >= today,
    },
    {
      rule: 'latest',
      cause: 'unverified',
      lack: 'unverified in the latest cycle',
      isMet: ({ latest }) => latest !== 'unverified',
    },
    {
      rule: 'latest',
      cause: 'shallow',
      lack: 'only consistent, at a depth that no lead had accepted',
      command: 'accept',
      isMet: (standing) => !isTooShallow(standing),
    },
    {
      rule: 'dates',
      lack: 'compared as of a business date that is older than max_age',
      command: 'excuse',
      isMet: ({ asOf }) => (asOf ?? today) >= oldestDate,
    },
    {
      rule: 'dates',
      lack: 'compared as of an earlier business date than the one on which it differed',
      isMet: ({ asOf, differedAsOf = '' }) => asOf === undefined || asOf >= differedAsOf,
    },
    {
      rule: 'dates',
      cause: 'clockAhead',
      lack: 'last compared under a clock that was ahead',
      isMet: ({ latestAt }) => (latestAt ?? now) <= now + CLOCK_SLACK_MS,
    },
    {
      rule: 'cycles',
      lack: `short of ${count(cleanCycles)} clean cycles`,
      isMet: (standing) => standing.cleanCycles >= cleanCycles,
    },
    { rule: 'days', lack: `short of ${count(minDays)} clean days`, isMet: ({ cleanDays }) => cleanDays >= minDays },
    ...spanned,
    {
      rule: 'full',
      lack: 'without a full clean cycle younger than max_age',
      isMet: ({ latestIsClean, lastFullAt }) => !latestIsClean || now - (lastFullAt ?? -Infinity) < maxAgeMs,
    },
  ];
}
