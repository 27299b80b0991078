import { type Sentence, say, words } from '../../catalog/sentence.ts';
import type { RawFinding } from '../../cutover/results.ts';
import { count, plural } from '../../cutover/wording.ts';
import type { Draw, Stratum } from './draw.ts';

/** A fair draw strays this far about once in 16,000. */
const MOST_STANDARD_ERRORS = 4;

const warning = (kind: string, message: Sentence, column?: string): RawFinding => ({
  check: 'sample',
  severity: 'warning',
  kind,
  column,
  message,
});

/** Where the sample is not made up as the config asks. Only strata that the config names are quoted. */
export function strataSkew({ strata, outside }: Draw, hasConditions: boolean): RawFinding[] {
  const short = hasConditions ? strata.filter(({ ids, wanted }) => ids.length < wanted) : [];
  const unseen = strata.filter(({ wanted }) => wanted === 0).reduce((sum, { rows }) => sum + rows, outside);
  const shortfalls = short.map(
    ({ name, ids, wanted }) => `\`${name}\` gave ${count(ids.length)} of ${plural(wanted, 'key')}`,
  );
  return [
    ...(short.length > 0 ? [warning('skew', say`The sample is skewed: ${words(shortfalls.join('; '))}.`)] : []),
    ...(unseen > 0
      ? [
          warning(
            'unsampled',
            say`${plural(unseen, 'mart row')} could not be drawn: they are in no stratum, or in one too small for a share.`,
          ),
        ]
      : []),
  ];
}

/** Holds the sample's mean of the watched column at `index` against the mean of all the mart's rows. */
export function meanSkew(strata: Stratum[], index: number, column: string, sampled: number): RawFinding[] {
  const parts = strata
    .filter(({ ids }) => ids.length > 0)
    .map(({ moments, ids, rows }) => ({
      ...(moments[index] as Stratum['moments'][number]),
      rows,
      share: ids.length / rows,
    }))
    .filter(({ values }) => values > 0);
  const total = (of: (part: (typeof parts)[number]) => number): number =>
    parts.reduce((sum, part) => sum + of(part), 0);
  const values = total((part) => part.values);
  const mean = total((part) => part.values * part.mean) / values;
  // With NULLs, chance also decides how many values a stratum adds to the mean.
  const spread = (part: (typeof parts)[number]): number =>
    part.variance + (1 - part.values / part.rows) * (part.mean - mean) ** 2;
  const error = Math.sqrt(total((part) => (part.values * spread(part)) / part.share)) / values;
  // Servers round their averages.
  const gap = Math.abs(sampled - mean) - 1e-4 * Math.max(1, Math.abs(mean));
  if (!(gap > MOST_STANDARD_ERRORS * error)) return [];
  const message = say`The sample is skewed: its mean of \`${words(column)}\` is more than ${MOST_STANDARD_ERRORS} standard errors from that of all the mart's rows. Raise \`size\`, or give the outliers a stratum.`;
  return [warning('skew', message, column)];
}
