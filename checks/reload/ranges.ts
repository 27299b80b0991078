import { onBothSides, SIDES } from '../../catalog/rules.ts';
import { dashedUuid } from '../../engines/uuid.ts';
import type { ComparedColumn, Comparison } from '../comparison.ts';
import { DAY_SECONDS, showInstant } from '../values/instants.ts';
import { compareNumbers, isFiniteForm } from '../values/numbers.ts';
import type { Part, Test } from './predicates.ts';
import type { SoughtRows } from './sought-rows.ts';

/** Canonical values of one column, with both ends. Without ends, it holds only NULL. */
interface Span {
  ends?: [low: string, high: string];
  hasNull: boolean;
}

/** A span of each column. */
type Box = Span[];

const MOST_RANGES = 100;
const MOST_KEPT = 100_000;
/** Above the logarithm of any distance, so that a gap in one column outweighs every gap in the next. */
const COLUMN_WEIGHT = 1000;

/** Whether both sides store the column so that SQL can put it in the comparison's order. */
export function isOrdered({ rule, sides, references }: ComparedColumn): boolean {
  const { map, timezone, encoding, format, trim, ignore_case } = rule.input?.options ?? {};
  const kinds = SIDES.map((side) => sides[side].value.column.type.kind);
  if (references || map || timezone || encoding || format || kinds.includes('boolean')) return false;
  if (rule.domain === 'text') return !trim && !ignore_case;
  return rule.domain === 'uuid' || rule.domain === 'instant' || (rule.domain === 'number' && !kinds.includes('float'));
}

/** Covers the rows with a few ranges of the columns, by closing the smallest gaps between them. */
export async function byRanges(table: Comparison, sought: SoughtRows, columns: ComparedColumn[]): Promise<Part[]> {
  if (columns.length === 0) return [];
  const places = columns.map((column) => table.columns.indexOf(column));
  let boxes: Box[] = [];
  let isPossible = true;
  await sought.each(({ side, row }) => {
    const values = columns.map(({ rule }, at) => rule.read[side](row[places[at] as number] ?? null));
    isPossible &&= columns.every((column, at) => hasPlace(column, values[at] ?? null));
    if (!isPossible) return;
    boxes.push(values.map((value) => (value === null ? { hasNull: true } : { ends: [value, value], hasNull: false })));
    if (boxes.length === MOST_KEPT) boxes = merged(columns, boxes, MOST_KEPT / 10);
  });
  return (isPossible ? merged(columns, boxes, MOST_RANGES) : []).map((box) => ({
    tests: onBothSides((side) => [
      columns.map((column, at): Test => {
        const { ends, hasNull } = box[at] as Span;
        const own = { column: column.name, rendering: column.sides[side] };
        if (!ends) return { ...own, among: [null] };
        const [from, to] = [textOf(column, ends[0]), textOf(column, ends[1])];
        const { domain } = column.rule;
        if (domain === 'number' || domain === 'instant') return { ...own, domain, from, to, orNull: hasNull };
        if (from === to) return { ...own, among: hasNull ? [from, null] : [from] };
        return { ...own, domain: 'text', from, to, orNull: hasNull };
      }),
    ]),
  }));
}

const isMeasured = ({ rule }: ComparedColumn): boolean => rule.domain === 'number' || rule.domain === 'instant';

function hasPlace(column: ComparedColumn, value: string | null): boolean {
  return value === null || !isMeasured(column) || isFiniteForm(value);
}

function textOf({ rule }: ComparedColumn, value: string): string {
  if (rule.domain === 'uuid') return dashedUuid(value);
  return rule.domain === 'instant' ? showInstant(value) : value;
}

/** NULL comes first. The bytes of UTF-8 are in the order of code points. */
function order(column: ComparedColumn, one: string | undefined, other: string | undefined): number {
  if (one === other) return 0;
  if (one === undefined || other === undefined) return one === undefined ? -1 : 1;
  return isMeasured(column) ? compareNumbers(one, other) : Buffer.compare(Buffer.from(one), Buffer.from(other));
}

/** 0 where the spans overlap, and 1 where no value lies between them. */
function distance(column: ComparedColumn, one: Span, other: Span): number {
  if (!one.ends || !other.ends) return one.hasNull && other.hasNull ? 0 : 2;
  const [first, last] =
    order(column, one.ends[0], other.ends[0]) <= 0 ? [one.ends, other.ends] : [other.ends, one.ends];
  const [high, low] = [first[1], last[0]];
  if (order(column, high, low) >= 0) return 0;
  if (!isMeasured(column)) return 2 + 1 / (1 + [...low].findIndex((character, at) => character !== high[at]));
  const isDays = column.sides.source.value.column.type.kind === 'date';
  // Beyond 2^53 a number loses its last digits.
  const isWhole = /^-?\d+$/.test(low) && /^-?\d+$/.test(high);
  const steps = isWhole ? Number(BigInt(low) - BigInt(high)) : Number(low) - Number(high);
  return Math.max(1, isDays ? steps / DAY_SECONDS : steps);
}

/** What it costs to join two boxes. It is free where they touch, in one column at most. */
function gap(columns: ComparedColumn[], one: Box, other: Box): number {
  const distances = columns.map((column, at) => distance(column, one[at] as Span, other[at] as Span));
  if (distances.reduce((sum, own) => sum + own) <= 1) return 0;
  const first = distances.findIndex((own) => own > 0);
  return (columns.length - first) * COLUMN_WEIGHT + Math.min(COLUMN_WEIGHT - 1, Math.log(distances[first] as number));
}

function merged(columns: ComparedColumn[], boxes: Box[], most: number): Box[] {
  boxes.sort((one, other) =>
    columns.reduce((sign, column, at) => sign || order(column, one[at]?.ends?.[0], other[at]?.ends?.[0]), 0),
  );
  // A run in the last column must be whole before it is seen to touch its neighbour in the column before.
  const runs = columns.reduce((some) => joined(columns, some, (last, box) => gap(columns, last, box) === 0), boxes);
  const gaps = runs.slice(1).map((box, at) => ({ box, size: gap(columns, runs[at] as Box, box) }));
  const widest = gaps.sort((one, other) => other.size - one.size).slice(0, most - 1);
  const starts = new Set(widest.map(({ box }) => box));
  return joined(columns, runs, (_, box) => !starts.has(box));
}

function joined(columns: ComparedColumn[], boxes: Box[], joins: (last: Box, box: Box) => boolean): Box[] {
  const result: Box[] = [];
  for (const box of boxes) {
    const last = result.at(-1);
    if (last && joins(last, box))
      result[result.length - 1] = columns.map((column, at) => spanning(column, last[at] as Span, box[at] as Span));
    else result.push(box);
  }
  return result;
}

function spanning(column: ComparedColumn, one: Span, other: Span): Span {
  const ends = [...(one.ends ?? []), ...(other.ends ?? [])].sort((a, b) => order(column, a, b));
  const [low, high] = [ends[0], ends.at(-1)];
  const hasNull = one.hasNull || other.hasNull;
  return low === undefined || high === undefined ? { hasNull } : { ends: [low, high], hasNull };
}
