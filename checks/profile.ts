import { LIMITS } from '../catalog/limits.ts';
import { looksOf } from '../catalog/pii/looks.ts';
import type { OwnCategory } from '../catalog/pii/signs.ts';
import { type Raw, raw } from '../catalog/raw.ts';
import { type ColumnSample, type Profile, SAMPLE_ROWS, SKETCH_SIZE } from '../catalog/survey.ts';
import type { Column } from '../catalog/table.ts';
import { familyOf, isUntyped, nestingDepth } from '../catalog/types.ts';
import type { Row, Snapshot } from '../engines/engine.ts';
import { spread } from './rows/partitions.ts';
import { sampleRows } from './sample-rows.ts';
import { compareTexts } from './statistics/figures.ts';
import { compareNumbers, exactNumber } from './values/numbers.ts';

const LONGEST_SHOWN = 80;
const LONGEST_PATTERN = 24;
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
    const own = valuesAt(rows, at);
    // A table and its copy tend to start with the same rows, while spreads of the two would share few.
    const leading = valuesAt(first, at);
    const sketched = leading.length > 0 ? leading : own;
    const hashes = [...new Set(sketched.map((text) => text.trim().toLowerCase()))].map((text) => spread(text, 0));
    const sketch = [...new Uint32Array(hashes).sort().subarray(0, SKETCH_SIZE)];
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

function valuesAt(rows: Row[], at: number): string[] {
  return rows.map((row) => row[at] ?? null).filter((text) => text !== null);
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

function tally(texts: string[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const text of texts) counts.set(text, (counts.get(text) ?? 0) + 1);
  return counts;
}

function commonest(counts: Map<string, number>): [string, number][] {
  return [...counts].sort((a, b) => b[1] - a[1]).slice(0, MOST_FREQUENT);
}

function sortedAsNumbers(texts: string[]): string[] {
  const exactly = (a: string, b: string): number =>
    a === b ? 0 : compareNumbers(exactNumber(a) ?? a, exactNumber(b) ?? b);
  return texts
    .map((text) => ({ text, rough: Number(text) }))
    .sort((a, b) => a.rough - b.rough || exactly(a.text, b.text))
    .map(({ text }) => text);
}

/** JavaScript's own order is much quicker, and is the same where there is no emoji or the like. */
function sortedAsTexts(texts: string[]): string[] {
  return texts.some((text) => /[\ud800-\udfff]/.test(text)) ? texts.toSorted(compareTexts) : texts.toSorted();
}

/** For each ASCII character, what stands for it in a pattern: 9 for a digit, itself for a sign or a space, or else A. */
const SHAPES = Array.from({ length: 128 }, (_, code) =>
  String.fromCharCode(code)
    .replace(/[^\t-@[-`{-~]/, 'A')
    .replace(/\d/, '9')
    .charCodeAt(0),
);
const OTHER_SHAPE = 'A'.charCodeAt(0);

function patternOf(text: string): string {
  const shapes: number[] = [];
  for (let at = 0; at < Math.min(text.length, LONGEST_PATTERN); at++)
    shapes.push(SHAPES[text.charCodeAt(at)] ?? OTHER_SHAPE);
  return String.fromCharCode(...shapes);
}

function profileOf({ type }: Column, values: string[], count: number): Profile {
  const family = familyOf(type);
  const shown = (text: string): string => (text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}…` : text);
  const isNumeric = family === 'number' || (isUntyped(type) && values.every((text) => Number.isFinite(Number(text))));
  const hasMagnitude = isNumeric || family === 'instant';
  // An engine prints the dates of the years 1 to 9999 so that they sort as text.
  const sorted = isNumeric ? sortedAsNumbers(values) : sortedAsTexts(values);
  const counts = tally(values);
  const at = (share: number): string => shown(sorted[Math.round((sorted.length - 1) * share)] ?? '');
  return {
    count,
    nulls: count - values.length,
    distinct: counts.size,
    ...(values.length > 0 && {
      min: at(0),
      max: at(1),
      quantiles: hasMagnitude ? [0.25, 0.5, 0.75].map(at) : undefined,
    }),
    frequent: commonest(counts).map(([value, times]) => ({ value: shown(value), count: times })),
    patterns:
      family === 'text'
        ? commonest(tally(values.map(patternOf))).map(([pattern, times]) => ({ pattern, count: times }))
        : [],
  };
}
