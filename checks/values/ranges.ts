import { familyOf, type RangeMeaning } from '../../catalog/types.ts';
import { DAY_SECONDS } from './instants.ts';
import type { Read } from './nested.ts';
import { compareNumbers, Exact, isFiniteForm } from './numbers.ts';

/** An end of a range. Without a value it is unbounded, which is not the same as ending at infinity. */
interface Bound {
  value?: string;
  isInclusive: boolean;
}

interface Range {
  lower: Bound;
  upper: Bound;
}

const BOUND = String.raw`("(?:[^"\\]|\\.|"")*"|[^,()[\]"\\]*)`;
const RANGE = new RegExp(String.raw`\s*(?:empty|([[(])${BOUND},${BOUND}([\])]))\s*(,(?!$)|$)`, 'isy');

/** Reads PostgreSQL's `[1,5)`, `empty` or `{[1,2),[4,5)}` to a form that is the same for the same set of values. */
export function rangeReader(meaning: RangeMeaning, readBound: Read): Read {
  // Text is ordered by the mart's collation, which is not known here.
  const isOrdered = ['number', 'instant', 'duration'].includes(familyOf(meaning.bound));
  const step = meaning.bound.kind === 'date' ? DAY_SECONDS : 1;

  return (text) => {
    const list = meaning.multiple ? /^\s*\{(.*)\}\s*$/s.exec(text)?.[1]?.trim() : text;
    const written = list === undefined ? undefined : parseRanges(list, readBound);
    if (!written || (!meaning.multiple && written.length !== 1)) return undefined;
    const ranges = written.filter((range) => range !== 'empty');
    if (!isOrdered) return JSON.stringify(ranges);
    if (ranges.some((range) => widthOf(range) < 0)) return undefined;
    if (meaning.discrete && !ranges.every((range) => liesOnSteps(range, step))) return undefined;
    const filled = ranges.filter(hasValues);
    return JSON.stringify(
      merged(meaning.discrete ? filled.map((one) => halfOpen(one, step)).filter(hasValues) : filled),
    );
  };
}

function parseRanges(list: string, readBound: Read): (Range | 'empty')[] | undefined {
  const boundOf = (written: string, isInclusive: boolean): Bound | undefined => {
    if (written === '') return { isInclusive: false };
    const value = readBound(written[0] === '"' ? written.slice(1, -1).replace(/\\(.)|"(")/gs, '$1$2') : written);
    return value === undefined ? undefined : { value, isInclusive };
  };
  const ranges: (Range | 'empty')[] = [];
  for (let position = 0; position < list.length; ) {
    RANGE.lastIndex = position;
    const match = RANGE.exec(list);
    if (!match) return undefined;
    position = RANGE.lastIndex;
    const [, open, from = '', to = '', close] = match;
    const lower = boundOf(from, open === '[');
    const upper = boundOf(to, close === ']');
    if (!lower || !upper) return undefined;
    ranges.push(open ? { lower, upper } : 'empty');
  }
  return ranges;
}

/** The sign of upper minus lower. */
function widthOf({ lower, upper }: Range): number {
  return lower.value === undefined || upper.value === undefined ? 1 : compareNumbers(upper.value, lower.value);
}

function hasValues(range: Range): boolean {
  const width = widthOf(range);
  return width > 0 || (width === 0 && range.lower.isInclusive && range.upper.isInclusive);
}

function liesOnSteps({ lower, upper }: Range, step: number): boolean {
  return [lower, upper].every(
    ({ value = null }) => !isFiniteForm(value) || (/^-?\d+$/.test(value) && BigInt(value) % BigInt(step) === 0n),
  );
}

/** Of whole numbers or dates, (1,4] is [2,5). */
function halfOpen({ lower, upper }: Range, step: number): Range {
  const made = (bound: Bound, isInclusive: boolean): Bound => {
    const { value = null } = bound;
    if (bound.isInclusive === isInclusive || !isFiniteForm(value)) return bound;
    return { value: new Exact(value).plus(step).toFixed(), isInclusive };
  };
  return { lower: made(lower, true), upper: made(upper, false) };
}

/** Orders lower bounds (`outwards` is -1) or upper bounds (1). An unbounded or inclusive one reaches further out. */
function compareBounds(a: Bound, b: Bound, outwards: 1 | -1): number {
  if (a.value === undefined || b.value === undefined)
    return outwards * (Number(a.value === undefined) - Number(b.value === undefined));
  return compareNumbers(a.value, b.value) || outwards * (Number(a.isInclusive) - Number(b.isInclusive));
}

/** In order, with those that overlap or touch made one. */
function merged(ranges: Range[]): Range[] {
  const result: Range[] = [];
  for (const next of ranges.toSorted((a, b) => compareBounds(a.lower, b.lower, -1))) {
    const last = result.at(-1);
    const overlap = last ? widthOf({ lower: next.lower, upper: last.upper }) : -1;
    const joins = overlap > 0 || (overlap === 0 && (next.lower.isInclusive || last?.upper.isInclusive));
    if (!last || !joins) result.push({ ...next });
    else if (compareBounds(next.upper, last.upper, 1) > 0) last.upper = next.upper;
  }
  return result;
}
