import { type Raw, raw } from '../../catalog/raw.ts';
import type { ColumnStatistics } from '../../cutover/results.ts';
import { showInstant } from '../values/instants.ts';
import { compareNumbers, Exact, exactNumber, isFiniteForm } from '../values/numbers.ts';
import type { Domain } from '../values/readers.ts';

/** The statistics of some values of one column. Figures of two sets of rows merge into those of both. */
export interface Figures {
  nulls: number;
  empties: number;
  unparsed: number;
  /** In canonical form. */
  min?: string;
  max?: string;
  sum?: string;
  /** The sum of absolute values, which bounds what a percentage tolerance lets a sum drift. */
  magnitude?: string;
  /** The count, mean and sum of squared deviations, as floats. */
  spread?: [number, number, number];
  length?: { min: number; max: number; total: number };
}

export const LONGEST_EXTREME = 256;

export const noFigures = (): Figures => ({ nulls: 0, empties: 0, unparsed: 0 });

/** By code point, as UTF-8 bytes sort. JavaScript's own order puts emoji before some other characters. */
export function compareTexts(a: string, b: string): number {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}

/** Two of these add up without rounding. */
const SMALL_INTEGER = /^-?\d{1,15}$/;

export function addExactly(a: string, b: string): string {
  if (SMALL_INTEGER.test(a) && SMALL_INTEGER.test(b)) return String(Number(a) + Number(b));
  return isFiniteForm(a) && isFiniteForm(b)
    ? (exactNumber(new Exact(a).plus(b).toString()) as string)
    : String(Number(a) + Number(b));
}

function either<T>(a: T | undefined, b: T | undefined, both: (a: T, b: T) => T): T | undefined {
  return a === undefined || b === undefined ? (a ?? b) : both(a, b);
}

export function mergeFigures(domain: Domain, a: Figures, b: Figures): Figures {
  const compare = domain === 'text' ? compareTexts : compareNumbers;
  return {
    nulls: a.nulls + b.nulls,
    empties: a.empties + b.empties,
    unparsed: a.unparsed + b.unparsed,
    min: either(a.min, b.min, (x, y) => (compare(x, y) <= 0 ? x : y)),
    max: either(a.max, b.max, (x, y) => (compare(x, y) >= 0 ? x : y)),
    sum: either(a.sum, b.sum, addExactly),
    magnitude: either(a.magnitude, b.magnitude, addExactly),
    spread: either(a.spread, b.spread, ([n, mean, squares], [m, otherMean, otherSquares]) => {
      const gap = otherMean - mean;
      return [n + m, mean + (gap * m) / (n + m), squares + otherSquares + (gap * gap * n * m) / (n + m)];
    }),
    length: either(a.length, b.length, (x, y) => ({
      min: Math.min(x.min, y.min),
      max: Math.max(x.max, y.max),
      total: x.total + y.total,
    })),
  };
}

export function showValue(domain: Domain, value: string): string {
  return domain === 'instant' ? showInstant(value) : value;
}

export function summarise(domain: Domain, figures: Figures, distinct: number | undefined): ColumnStatistics<Raw> {
  const { nulls, empties, unparsed, min, max, sum, spread, length } = figures;
  const finite = (value: number | undefined): number | undefined => (Number.isFinite(value) ? value : undefined);
  return {
    nulls,
    empties: domain === 'text' ? empties : undefined,
    unparsed: unparsed || undefined,
    distinct,
    min: min === undefined ? undefined : raw(showValue(domain, min)),
    max: max === undefined ? undefined : raw(showValue(domain, max)),
    sum: raw(sum),
    mean: finite(spread?.[1]),
    deviation: finite(spread && Math.sqrt(spread[2] / spread[0])),
    length,
  };
}
