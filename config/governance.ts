import { Cron } from 'croner';
import type { z } from 'zod';
import type { GatePolicy } from '../cutover/gate.ts';
import { milliseconds, parsed, wholeNumber } from '../engines/settings.ts';
import { flag, timeZone } from './scalars.ts';
import { section } from './validation.ts';

function readCron(written: string): string | undefined {
  try {
    return /^[^:]+$/.test(written) && new Cron(written).nextRun() ? written : undefined;
  } catch {
    return undefined;
  }
}

const DAY_MS = 86_400_000;

/** The keys about when cycles run and what is decided from them. */
export const governanceKeys = {
  schedule: section({
    cron: parsed(readCron, 'a cron expression such as "0 6 * * *"').default('0 6 * * *'),
    timezone: timeZone.default('UTC'),
    full_every: wholeNumber(1).default(7),
  }).prefault({}),
  cutover: section({
    clean_cycles: wholeNumber(1).default(30),
    min_days: wholeNumber(0).default(30),
    approvals: wholeNumber(1).default(1),
    max_age: milliseconds.default(8 * DAY_MS),
    pii_review: flag.default(false),
  }).prefault({}),
};

export interface Governance {
  schedule: { cron: string; timezone: string; full_every: number };
  policy: GatePolicy;
}

export function toGovernance({ schedule, cutover }: z.output<z.ZodObject<typeof governanceKeys>>): Governance {
  const { clean_cycles, min_days, approvals, max_age, pii_review } = cutover;
  return {
    schedule,
    policy: { cleanCycles: clean_cycles, minDays: min_days, approvals, maxAgeMs: max_age, piiReview: pii_review },
  };
}
