import { z } from 'zod';
import { compileDateFormat } from '../catalog/date-format.ts';
import { ENCODINGS, parseEncoding } from '../catalog/encodings.ts';
import { parseHours } from '../catalog/hours.ts';
import { CHECKS, type TablePattern, TOLERATED_STATISTICS, TYPE_GROUPS } from '../catalog/rules.ts';
import { parsed, wholeNumber } from '../engines/settings.ts';
import { forBothSides, sided, sql, tolerance } from './common-values.ts';
import { csv } from './csv.ts';
import { governanceKeys } from './governance.ts';
import { lag, loads } from './live.ts';
import { lakeRules, qualityKeys } from './quality.ts';
import { sample } from './sample.ts';
import { flag, readFlag, text, timeZone } from './scalars.ts';
import { list, section } from './validation.ts';

const reason = text.refine((written) => readFlag(written) !== true, 'needs a reason, such as "load bookkeeping"');

export const columnOptions = section({
  target: z.string().min(1).optional(),
  ignore: reason.transform((written) => (readFlag(written) === false ? (false as const) : written)).optional(),
  tolerance: tolerance.optional(),
  trim: flag.optional(),
  timezone: timeZone.optional(),
  ignore_case: flag.optional(),
  empty_is_null: flag.optional(),
  null_values: list(z.string(), 0).optional(),
  default: z.string().optional(),
  map: z
    .record(z.string(), z.string().nullable())
    .transform((codes) => Object.entries(codes))
    .optional(),
  format: parsed(
    (format) => compileDateFormat(format) && format,
    'a date format such as "%d/%m/%Y" or "DD.MM.YYYY HH:mm:ss"',
  ).optional(),
  decimal: z.enum(['.', ',']).optional(),
  encoding: parsed(
    (written) => (readFlag(written) === false ? (false as const) : parseEncoding(written) && written),
    `one of ${ENCODINGS.join(', ')}, or a decimal with its scale, such as debezium_decimal(4)`,
  ).optional(),
  srid: wholeNumber(1).optional(),
  expression: sided.optional(),
  references: text
    .refine((written) => readFlag(written) !== true, 'must name a table, such as dim_customer')
    .transform((written) => (readFlag(written) === false ? (false as const) : written))
    .optional(),
});

/** The keys that set column options, at the top, on a connection and in an entry. */
export const layerKeys = {
  types: section(Object.fromEntries(TYPE_GROUPS.map((group) => [group, columnOptions.optional()]))).optional(),
  columns: z.record(z.string(), columnOptions).optional(),
  lake_columns: z.record(z.string(), reason).optional(),
};

/** A part in double quotes may hold dots. */
function readPattern(written: string): TablePattern | undefined {
  if (!/^(?:(?:"(?:[^"]|"")+"|[^."]+)\.){1,2}(?:"(?:[^"]|"")+"|[^."]+)$/.test(written.trim())) return undefined;
  const parts = [...written.trim().matchAll(/"((?:[^"]|"")+)"|[^."]+/g)].map(
    ([part, quoted]) => quoted?.replaceAll('""', '"') ?? part,
  );
  const [connection, second, third] = parts as [string, string, string?];
  return third === undefined ? { connection, name: second } : { connection, schema: second, name: third };
}
const pattern = parsed(
  readPattern,
  'connection.schema.table or connection.table, such as mart.public.* or lake.orders',
);

const names = list(z.string().min(1));

export const entry = section({
  source: pattern,
  target: pattern.optional(),
  key: list(z.string().min(1), 0).optional(),
  checks: list(z.enum(CHECKS)).optional(),
  ...layerKeys,
  exclude: z
    .preprocess(
      (value) => (typeof value === 'string' ? { '*': value } : value),
      z.record(z.string(), reason, {
        error: 'must be a reason, or table names each with its reason: { "tmp_*": "scratch tables" }',
      }),
    )
    .optional(),
  where: forBothSides.optional(),
  query: sided.optional(),
  group_by: names.optional(),
  statistics_tolerance: z
    .preprocess(
      (value) =>
        typeof value === 'string' ? Object.fromEntries(TOLERATED_STATISTICS.map((name) => [name, value])) : value,
      section(Object.fromEntries(TOLERATED_STATISTICS.map((name) => [name, tolerance.optional()]))),
    )
    .optional(),
  totals: section({ by: list(z.string().min(1), 0).default([]), sum: names }).optional(),
  latest_by: names.optional(),
  deleted_when: sql.optional(),
  ranges: wholeNumber(1).optional(),
  slices: wholeNumber(1).optional(),
  watermark: z.string().min(1).optional(),
  lookback: tolerance.refine(({ kind }) => kind !== 'percent', 'must be a duration or a number').optional(),
  lag: lag.optional(),
  loads: loads.optional(),
  sample: sample.optional(),
  ...qualityKeys,
  csv: csv.optional(),
  strategy: z.enum(['auto', 'fingerprint', 'stream']).optional(),
});

export const hours = parsed(parseHours, 'a range of the day, such as "22:00-06:00" or "22:00-06:00 Europe/Berlin"');

function readExpression(written: string): string | undefined {
  try {
    return new RegExp(written, 'u').source;
  } catch {
    return undefined;
  }
}

export const configKeys = {
  name: parsed(
    (name) => (/^[\p{L}\d][\p{L}\p{M}\d_. -]{0,99}$/u.test(name) ? name : undefined),
    'a short name of letters, digits, spaces, dots and dashes',
  ),
  // `ConfigSource` has read these files by now.
  include: z.unknown().optional(),
  connections: z
    .record(z.string(), z.unknown())
    .refine((all) => Object.keys(all).length > 0, 'must name at least one connection'),
  compare: z.array(entry).default([]),
  expressions: z.record(z.string(), sql).default({}),
  ...layerKeys,
  lineage: z
    .array(
      section({ sql: text.optional(), dbt: text.optional(), openlineage: text.optional(), connection: text }).refine(
        (source) => Object.keys(source).length === 2,
        'must have one of `sql`, `dbt` and `openlineage` in each item',
      ),
    )
    .default([]),
  reports: z.record(z.string(), list(pattern)).default({}),
  pii: section({
    categories: z
      .record(
        z.string(),
        section({
          names: list(text, 0).default([]),
          pattern: parsed(readExpression, 'a regular expression').optional(),
        }),
      )
      .default({}),
    masked_in_lake: list(text, 0).default([]),
    absent_in_lake: list(text, 0).default([]),
  }).prefault({}),
  lake_rules: lakeRules.optional(),
  ...governanceKeys,
};

export const configFile = section(configKeys);
