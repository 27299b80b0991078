import { z } from 'zod';
import { isDay } from '../catalog/as-of.ts';
import { parseDuration } from '../catalog/durations.ts';
import { type Span, WEEKDAYS } from '../catalog/rules.ts';
import { milliseconds, parsed } from '../engines/settings.ts';
import { sql } from './common-values.ts';
import { readFlag } from './scalars.ts';
import { list, section } from './validation.ts';

/* The keys for a mart that keeps changing. */

function readSpan(written: string): Span | undefined {
  const nanoseconds = parseDuration(written);
  return nanoseconds === undefined ? undefined : { ms: Number(nanoseconds / 1_000_000n), written: written.trim() };
}

const DURATION = 'a duration with its unit, such as 30s, 10m or 2h';

export const lag = parsed((written) => (readFlag(written) === false ? false : readSpan(written)), DURATION).transform(
  (span) => (span && span.ms > 0 ? span : (false as const)),
);

export const ready = z.preprocess(
  (value) => (typeof value === 'string' ? { query: value } : value),
  section({
    query: sql,
    deadline: parsed(readSpan, DURATION).prefault('1h'),
    every: milliseconds.prefault('1m'),
  }),
);
export type Ready = z.output<typeof ready>;

const day = parsed((written) => (isDay(written) ? written : undefined), 'a date such as 2024-01-31');
const NAMED_WEEKS: Record<string, readonly string[]> = { daily: WEEKDAYS, weekdays: WEEKDAYS.slice(0, 5), none: [] };

export const loads = z.preprocess(
  (value) => (typeof value === 'string' ? { by: value } : value),
  section({
    by: z.string().min(1),
    on: z
      .preprocess(
        (value) => (typeof value === 'string' && Object.hasOwn(NAMED_WEEKS, value) ? NAMED_WEEKS[value] : value),
        list(z.enum(WEEKDAYS, { error: `must be daily, weekdays, none, or a list of ${WEEKDAYS.join(', ')}` }), 0),
      )
      .prefault('daily'),
    from: day.optional(),
    except: list(day, 0).default([]),
  }),
);
