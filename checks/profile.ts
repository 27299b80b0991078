import { LIMITS } from '../catalog/limits.ts';
import { groupBy } from '../catalog/names.ts';
import { looksOf } from '../catalog/pii/looks.ts';
import type { OwnCategory } from '../catalog/pii/signs.ts';
import { type Raw, raw } from '../catalog/raw.ts';
import { type ColumnSample, type Profile, SAMPLE_ROWS, SKETCH_SIZE } from '../catalog/survey.ts';
import type { Column } from '../catalog/table.ts';
import { familyOf, isUntyped, nestingDepth } from '../catalog/types.ts';
import type { Snapshot } from '../engines/engine.ts';
import { spread } from './rows/partitions.ts';
import { sampleRows } from './sample-rows.ts';
import { compareTexts } from './statistics/figures.ts';
import { compareNumbers, exactNumber } from './values/numbers.ts';

const LONGEST_SHOWN = 80;
const MOST_FREQUENT = 5;

/** Looks at a sample of a table's rows: a profile of each column, and what its values say about being personal. */
export async function sampleColumns(
  table: string,
  snapshot: Snapshot,
  categories: OwnCategory[],
): Promise<Record<string, ColumnSample>> {
  const { evidenceOfValues } = await import('../catalog/pii/by-value.ts');
  const { dialect } = snapshot;
  const columns = snapshot.columns
    .slice(0, LIMITS.columns)
    .filter(({ type }) => nestingDepth(type) <= LIMITS.typeDepth);
  const values = columns.map((column) => ({ value: { sql: dialect.quote(column.name), column }, peer: column.type }));
  const { rows, first } = await sampleRows(snapshot, values, SAMPLE_ROWS);
  const samples = columns.map((column, at): [string, ColumnSample] => {
    const own = rows.flatMap((row) => row[at] ?? []);
    // A table and its copy tend to start with the same rows, while spreads of the two would share few.
    const leading = first.flatMap((row) => row[at] ?? []);
    const sketched = leading.length > 0 ? leading : own;
    const hashes = [...new Set(sketched.map((text) => text.trim().toLowerCase()))].map((text) => spread(text, 0));
    const sketch = hashes.sort((a, b) => a - b).slice(0, SKETCH_SIZE);
    const profile = profileOf(column, own, rows.length);
    return [
      column.name,
      {
        profile: wrapped(profile),
        isSmall: /^\d{1,4}$/.test(profile.max ?? ''),
        evidence: evidenceOfValues(table, column.name, column.type, own, categories),
        looks: looksOf(own),
        sketch,
      },
    ];
  });
  return Object.fromEntries(samples);
}

function wrapped({ min, max, quantiles, frequent, ...counts }: Profile): Profile<Raw> {
  return {
    ...counts,
    min: raw(min),
    max: raw(max),
    quantiles: quantiles?.map((value) => raw(value)),
    frequent: frequent.map(({ value, count }) => ({ value: raw(value), count })),
  };
}

function commonest(texts: string[]): [string, number][] {
  const counts = [...groupBy(texts, (text) => text)].map(([text, alike]): [string, number] => [text, alike.length]);
  return counts.sort((a, b) => b[1] - a[1]).slice(0, MOST_FREQUENT);
}

function profileOf({ type }: Column, values: string[], count: number): Profile {
  const family = familyOf(type);
  const shown = (text: string): string => (text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}…` : text);
  const isNumeric = family === 'number' || (isUntyped(type) && values.every((text) => Number.isFinite(Number(text))));
  const hasMagnitude = isNumeric || family === 'instant';
  // An engine prints the dates of the years 1 to 9999 so that they sort as text.
  const sorted = values.toSorted(
    isNumeric
      ? (a, b) => Number(a) - Number(b) || compareNumbers(exactNumber(a) ?? a, exactNumber(b) ?? b)
      : compareTexts,
  );
  const at = (share: number): string => shown(sorted[Math.round((sorted.length - 1) * share)] ?? '');
  const patternOf = (text: string): string =>
    text
      .slice(0, 24)
      .replace(/[^\t-@[-`{-~]/g, 'A')
      .replace(/\d/g, '9');
  return {
    count,
    nulls: count - values.length,
    distinct: new Set(values).size,
    ...(values.length > 0 && {
      min: at(0),
      max: at(1),
      quantiles: hasMagnitude ? [0.25, 0.5, 0.75].map(at) : undefined,
    }),
    frequent: commonest(values).map(([value, times]) => ({ value: shown(value), count: times })),
    patterns:
      family === 'text' ? commonest(values.map(patternOf)).map(([pattern, times]) => ({ pattern, count: times })) : [],
  };
}
