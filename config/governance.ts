import { Cron } from 'croner';
import { z } from 'zod';
import { NOTICE_KINDS, type Notice } from '../cutover/notices.ts';
import { personName } from '../cutover/people.ts';
import type { GatePolicy } from '../cutover/policy.ts';
import type { NextRun } from '../cutover/schedule.ts';
import { PERIOD_ENDS } from '../cutover/span.ts';
import { milliseconds, parsed, wholeNumber } from '../engines/settings.ts';
import { flag, readFlag, text, timeZone } from './scalars.ts';
import { list, section } from './validation.ts';

function readCron(written: string): string | false | undefined {
  if (readFlag(written) === false) return false;
  try {
    return /^[^:]+$/.test(written) && new Cron(written).nextRun() ? written : undefined;
  } catch {
    return undefined;
  }
}

export function readDay(written: string): string | undefined {
  const at = /^\d{4}-\d\d-\d\d$/.test(written) ? Date.parse(written) : Number.NaN;
  return at >= 0 && new Date(at).toISOString().startsWith(written) ? written : undefined;
}

const span = parsed(
  (written) => (Object.hasOwn(PERIOD_ENDS, written) ? written : readDay(written)),
  `a date such as 2026-03-31, or one of ${Object.keys(PERIOD_ENDS).join(', ')}`,
);
const webhook = parsed(
  (url) => (/^https?:\/\/[^@/]+(\/|$)/i.test(url) && URL.canParse(url) ? url : undefined),
  'an http:// or https:// URL without a user name',
);

const DAY_MS = 86_400_000;
const DAILY = '0 6 * * *';

const scheduleKeys = section({
  cron: parsed(readCron, `a cron expression such as "${DAILY}", or false`).default(DAILY),
  timezone: timeZone.default('UTC'),
  full_every: wholeNumber(1).default(7),
});

/** The keys about when cycles run and what is decided from them. */
export const governanceKeys = {
  schedule: z
    .preprocess(
      (value) => (typeof value === 'string' && readFlag(value) === false ? { cron: value } : value),
      scheduleKeys,
    )
    .prefault({}),
  cutover: section({
    clean_cycles: wholeNumber(1).default(30),
    min_days: wholeNumber(0).default(30),
    approvals: z
      .union([wholeNumber(1), z.array(text).min(1)], {
        error: 'must be a whole number, 1 or more, or a list of groups such as [finance, platform]',
      })
      .default(1),
    max_age: milliseconds.default(8 * DAY_MS),
    pii_review: flag.default(false),
    span: list(span, 0).default([]),
    full_coverage: flag.default(false),
    waves: z.record(z.string(), list(text)).default({}),
    watch_days: wholeNumber(0).default(0),
  }).prefault({}),
  notify: z.array(section({ url: webhook, events: list(z.enum(NOTICE_KINDS)).default([...NOTICE_KINDS]) })).default([]),
  retention: section({ samples: milliseconds.optional() }).prefault({}),
};

export interface Governance {
  /** With `cron: false`, cycles run only on request. */
  schedule: { cron: string | false; timezone: string; full_every: number };
  policy: GatePolicy;
  /** A webhook's URL is a credential. */
  notify: { url: string; events: Notice['kind'][] }[];
  /** For how many milliseconds the examples of differing rows are kept. */
  retention: { samples?: number };
}

export function toGovernance({
  schedule,
  cutover,
  notify,
  retention,
}: z.output<z.ZodObject<typeof governanceKeys>>): Governance {
  const { approvals } = cutover;
  const policy = {
    cleanCycles: cutover.clean_cycles,
    minDays: cutover.min_days,
    ...(Array.isArray(approvals) ? { approvals: approvals.length, groups: approvals.map(personName) } : { approvals }),
    maxAgeMs: cutover.max_age,
    piiReview: cutover.pii_review,
    timezone: schedule.timezone,
    span: cutover.span,
    fullCoverage: cutover.full_coverage,
    waves: cutover.waves,
    watchDays: cutover.watch_days,
  };
  return { schedule, policy, notify, retention };
}

/** When the next cycle is expected. Where cycles run only on request, a forecast takes them to come once a day. */
export function scheduleOf({ cron, timezone }: Governance['schedule']): NextRun {
  const pattern = new Cron(cron || DAILY, { timezone });
  return (after) => pattern.nextRun(new Date(after))?.getTime();
}
