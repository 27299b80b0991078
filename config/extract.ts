import { z } from 'zod';
import { type ExtractSettings, SCALINGS, type Step } from '../catalog/extract.ts';
import { wholeNumber } from '../engines/settings.ts';
import { decimal, readFlag } from './scalars.ts';
import { list, section } from './validation.ts';

const name = z.string().min(1);
const names = list(name);
const target = { column: name, as: name.optional() };

const share = (isWholeAllowed: boolean): z.ZodType<number> =>
  z.preprocess(
    (value) => (typeof value === 'string' ? value.replace(/ ?%$/, 'e-2') : value),
    decimal((value) => value > 0 && (value < 1 || (isWholeAllowed && value === 1)), 'a share such as 0.8 or 80%'),
  );

/** `true` for every column, or their names. */
const someColumns = z.preprocess((value) => {
  const isOn = typeof value === 'string' ? readFlag(value) : undefined;
  if (isOn === undefined) return value;
  return isOn ? [] : undefined;
}, list(name, 0).optional());

const step = section({
  scale: section({ ...target, method: z.enum(SCALINGS), by: decimal(() => true, 'a number').optional() })
    .refine(
      ({ method, by }) => (method === 'ratio' || method === 'offset') === (by !== undefined),
      'takes `by` for a ratio or an offset, and only then',
    )
    .optional(),
  replace: section({ ...target, values: z.record(z.string(), z.string().nullable()) }).optional(),
  fill: section({ ...target, default: z.string().optional(), regression: names.optional() })
    .refine((fill) => fill.default !== undefined || fill.regression, 'needs a `default`, a `regression` or both')
    .optional(),
  relative: section({ ...target, group_by: list(name, 0).default([]) }).optional(),
})
  .transform((written) => Object.entries(written).flatMap(([kind, own]) => (own ? [{ kind, ...own } as Step] : [])))
  .refine((steps) => steps.length === 1, 'takes steps that are each one of scale, replace, fill and relative')
  .transform(([only]) => only as Step);

export const extractSettings: z.ZodType<ExtractSettings> = section({
  columns: names.optional(),
  drop_empty: someColumns.optional(),
  drop_duplicates: someColumns.optional(),
  rows: wholeNumber(1).optional(),
  fraction: share(true).optional(),
  seed: z.string().default('0'),
  stratify: names.default([]),
  split: share(false).optional(),
  prepare: z.array(step).default([]),
  personal: names.default([]),
}).refine(({ rows, fraction }) => rows === undefined || fraction === undefined, {
  path: ['rows'],
  error: 'cannot be given with a fraction',
});
