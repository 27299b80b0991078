import { z } from 'zod';
import { LIMITS } from '../catalog/limits.ts';
import { DEFAULT_SAMPLE, type Expectation, SAMPLE_STATISTICS } from '../catalog/rules.ts';
import { parsed, wholeNumber } from '../engines/settings.ts';
import { sql, tolerance } from './common-values.ts';
import { readFlag, text } from './scalars.ts';
import { section } from './validation.ts';

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)$/;

const amount = tolerance.refine((given) => given?.kind !== 'duration', 'must be a number or a percentage');

const weight = parsed((written) => {
  const number = written.replace(/ ?%$/, '');
  return NUMBER.test(number) && Number(number) > 0 ? Number(number) : undefined;
}, 'a number above 0');

const expectation = section({
  mean: text.optional(),
  min: text.optional(),
  max: text.optional(),
  null_share: text.optional(),
  within: amount,
  of: parsed(
    (written) => (written === 'mart' || NUMBER.test(written) ? written : undefined),
    'a number, or `mart`',
  ).default('mart'),
})
  .refine(
    (written) => SAMPLE_STATISTICS.filter((name) => written[name] !== undefined).length === 1,
    `must name one of ${SAMPLE_STATISTICS.join(', ')} in each item, as in { mean: score, within: 5%, of: 700 }`,
  )
  .transform(({ within, of, ...columns }): Expectation => {
    const [statistic, column] = Object.entries(columns)[0] as [Expectation['statistic'], string];
    return { statistic, column, within, of };
  });

const canary = section({
  size: wholeNumber(1)
    .refine((size) => !(size > LIMITS.sampleRows), `must be at most ${LIMITS.sampleRows}`)
    .default(DEFAULT_SAMPLE.size),
  seed: wholeNumber(0).default(DEFAULT_SAMPLE.seed),
  strata: z
    .array(section({ where: sql, weight: weight.default(1) }))
    .min(1)
    .optional(),
  stratify_by: z.string().min(1).optional(),
  allow: amount.optional(),
  expect: z.array(expectation).default([]),
}).refine(({ strata, stratify_by }) => !(strata && stratify_by), 'takes `strata` or `stratify_by`, not both');

/** A size alone will do, and `false` takes back a wildcard's sample. */
export const sample = z.preprocess(
  (value) => {
    if (typeof value !== 'string') return value;
    const isOn = /^\d+$/.test(value) ? undefined : readFlag(value);
    return isOn === undefined ? { size: value } : isOn ? {} : undefined;
  },
  canary.optional().transform((given) => given ?? (false as const)),
);
