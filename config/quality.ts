import { z } from 'zod';
import { parseDuration } from '../catalog/durations.ts';
import {
  CALENDAR_STEPS,
  type Convention,
  labelOf,
  type QualityRule,
  type RuleTest,
  wholeMatcher,
} from '../catalog/quality.ts';
import { formatNames } from '../engines/lake/formats/registry.ts';
import { parsed } from '../engines/settings.ts';
import { forBothSides } from './common-values.ts';
import { duplicateSettings, matchSettings, toLinkSettings } from './linkage.ts';
import { flag, readFlag, text } from './scalars.ts';
import { list, section } from './validation.ts';

/* The keys for what should hold in the data itself, and for tables whose rows have new numbers. */

const NO_KEY = { source: [], target: [] };
const column = z.string().min(1);
const columns = list(column);
const factor = parsed(
  (written) => (Number(written) > 0 && Number.isFinite(Number(written)) ? Number(written) : undefined),
  'a number above 0',
);

function readPattern(written: string): string | undefined {
  try {
    return new RegExp(written, 'u') && wholeMatcher(written) && written;
  } catch {
    return undefined;
  }
}

/** A rule that needs no more than its column may be written as only that. */
const onColumn = <Shape extends z.ZodRawShape>(
  shape: Shape,
): z.ZodType<z.output<z.ZodObject<Shape>> & { column: string }> =>
  z.preprocess(
    (value) => (typeof value === 'string' ? { column: value } : value),
    section({ column, ...shape }),
  ) as never;

const one = (test: RuleTest, ...names: string[]): QualityRule[] => [{ test, columns: names }];

const KINDS = {
  not_null: columns.transform((names) => names.flatMap((name) => one({ kind: 'not_null' }, name))),
  not_empty: columns.transform((names) => names.flatMap((name) => one({ kind: 'not_empty' }, name))),
  unique: columns.transform((names) => one({ kind: 'unique' }, ...names)),
  range: onColumn({ min: text.optional(), max: text.optional() })
    .refine(({ min, max }) => (min ?? max) !== undefined, 'needs `min`, `max` or both')
    .transform(({ column: name, min, max }) => one({ kind: 'range', min, max }, name)),
  pattern: onColumn({ matches: parsed(readPattern, 'a regular expression') }).transform(({ column: name, matches }) =>
    one({ kind: 'pattern', matches }, name),
  ),
  allowed: onColumn({ values: list(z.string()) }).transform(({ column: name, values }) =>
    one({ kind: 'allowed', values: values.toSorted() }, name),
  ),
  outliers: onColumn({ z: factor.optional(), iqr: factor.optional() })
    .refine((given) => given.z === undefined || given.iqr === undefined, 'takes `z` or `iqr`, not both')
    .transform(({ column: name, z: score = 3, iqr }) =>
      one({ kind: 'outliers', method: iqr === undefined ? 'z' : 'iqr', factor: iqr ?? score }, name),
    ),
  gaps: onColumn({
    every: parsed(
      (step) => (/^[1-9]\d{0,17}$/.test(step) || CALENDAR_STEPS.some((known) => known === step) ? step : undefined),
      `a whole number, or one of ${CALENDAR_STEPS.join(', ')}`,
    ).optional(),
  }).transform(({ column: name, every }) => one({ kind: 'gaps', ...(every && { every }) }, name)),
  freshness: onColumn({
    within: parsed((written) => {
      const nanoseconds = parseDuration(written);
      return nanoseconds === undefined ? undefined : { ms: Number(nanoseconds / 1_000_000n), written };
    }, 'a duration with its unit, such as 36h or 2d'),
  }).transform(({ column: name, within }) => one({ kind: 'freshness', within }, name)),
  condition: forBothSides
    .refine(({ source, target }) => (source ?? target) !== undefined, 'must not be empty')
    .transform((sql) => one({ kind: 'condition', sql })),
  // Lazy, since the settings of the tools import the config's schema.
  duplicates: z
    .lazy(() => duplicateSettings)
    .refine(({ id, keep }) => !id && !keep, "takes no `id` or `keep` in a rule, where the table's key is the id")
    .transform((written) => {
      const settings = toLinkSettings(written, NO_KEY);
      return one(
        { kind: 'duplicates', settings },
        ...new Set(settings.attributes.flatMap((own) => own.columns.source)),
      );
    }),
};

const optionalKinds = Object.fromEntries(Object.entries(KINDS).map(([kind, schema]) => [kind, schema.optional()]));

const rule = section({ ...optionalKinds, name: text.optional() }).transform(({ name, ...kinds }, context) => {
  const given = Object.values(kinds as Record<string, QualityRule[] | undefined>).filter((made) => made !== undefined);
  if (given.length !== 1) context.addIssue(`must have exactly one of ${Object.keys(KINDS).join(', ')} in each item`);
  return given.flat().map((made): QualityRule => (name === undefined ? made : { ...made, name }));
});

const qualityRules = z.array(rule).transform((lists, context) => {
  const rules = lists.flat();
  const identities = rules.map((made) => `${labelOf(made)} ${made.columns}`);
  const twice = rules.find((_, at) => identities.indexOf(identities[at] as string) < at);
  if (twice) context.addIssue(`has the rule ${twice.name ?? twice.test.kind} twice for the same columns`);
  return rules;
});

export const qualityKeys = {
  rules: qualityRules.optional(),
  foreign_keys: flag.optional(),
  surrogate: column.optional(),
  validity: columns
    .refine(
      ([first = '', ...rest]) => rest.length === 1 || (rest.length === 0 && readFlag(first) === false),
      'must be two columns, such as [valid_from, valid_to], or false',
    )
    .transform((names) => names.length === 2 && (names as [string, string]))
    .optional(),
  match: z
    .lazy(() => matchSettings)
    .refine(
      ({ id, target_id }) => !id && !target_id,
      "takes no `id` on an entry: name that column as `surrogate`, and the lake's name for it under `columns`",
    )
    .transform((written) => toLinkSettings(written, NO_KEY))
    .optional(),
};

const CONVENTIONS = new Map([
  ['snake_case', '[a-z][a-z0-9]*(_[a-z0-9]+)*'],
  ['UPPER_CASE', '[A-Z][A-Z0-9]*(_[A-Z0-9]+)*'],
  ['camelCase', '[a-z][a-zA-Z0-9]*'],
  ['PascalCase', '[A-Z][a-zA-Z0-9]*'],
]);

const convention = parsed(
  (written): Convention | undefined => {
    // A plain word would allow one name only, so it is a misspelt convention.
    const matches = CONVENTIONS.get(written) ?? (/^[\w -]*$/.test(written) ? undefined : readPattern(written));
    return matches === undefined ? undefined : { written, matches };
  },
  `a regular expression, or one of ${[...CONVENTIONS.keys()].join(', ')}`,
);

export const lakeRules = section({
  table_names: convention.optional(),
  column_names: convention.optional(),
  format: list(z.enum(formatNames())).optional(),
  uniform_schema: flag.optional(),
  severity: z.enum(['error', 'warning']).default('error'),
});
