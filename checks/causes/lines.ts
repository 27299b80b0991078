import { Decimal } from 'decimal.js';
import type { LogicalType } from '../../catalog/types.ts';
import type { ComparedColumn } from '../comparison.ts';
import type { Cell } from '../rows/judge.ts';
import { Exact, exactNumber, isFiniteForm, shortestDouble } from '../values/numbers.ts';
import type { ValueRule } from '../values/rule.ts';
import { causeOfCell } from './cell.ts';
import { holdsForMost } from './samples.ts';

/** lake = factor × mart + offset, give or take `slack`, and `noise` as a share of the value. */
export interface Line {
  factor: number;
  offset: number;
  slack: number;
  noise: number;
}

/** What it takes for an expression to give a cell on the line. Of several cells, the highest counts. */
export const EXACT = 0;
export const ROUNDED = 1;
const INEXACT = 2;
export type Exactness = typeof EXACT | typeof ROUNDED | typeof INEXACT;

/** The error of a product and a sum in doubles, as a share of the value. */
const ARITHMETIC_ERROR = 5e-16;

export const isNumeric = ({ values }: Cell): boolean => isFiniteForm(values.source) && isFiniteForm(values.target);

export function scaleOf(type: LogicalType): number | undefined {
  return type.kind === 'integer' ? 0 : type.kind === 'decimal' ? type.scale : undefined;
}

export function liesOn(line: Line, cell: Cell): boolean {
  return isNumeric(cell) && isOnLine(line, Number(cell.values.source), Number(cell.values.target));
}

export function isOnLine({ factor, offset, slack, noise }: Line, mart: number, lake: number): boolean {
  const allowed = slack + noise * Math.max(Math.abs(lake), Math.abs(offset));
  return Math.abs(factor * mart + offset - lake) <= allowed;
}

export function fitLine(cells: Cell[]): Line | undefined {
  if (holdsForMost(cells, (cell) => causeOfCell(cell) !== undefined)) return undefined;
  const points = [...new Map(cells.map(({ values }) => [Number(values.source), Number(values.target)]))].sort(
    (a, b) => a[0] - b[0],
  );
  const median = (values: number[]): number => values.sort((a, b) => a - b)[values.length >> 1] ?? Number.NaN;
  const half = points.length >> 1;
  const factor = median(
    points
      .filter(([x]) => x !== 0)
      .sort((a, b) => Math.abs(a[0]) - Math.abs(b[0]))
      .slice(half)
      .map(([x, y]) => y / x),
  );
  const slope = median(
    points
      .slice(0, half)
      .map(([x, y], at) => ((points.at(at - half)?.[1] ?? 0) - y) / ((points.at(at - half)?.[0] ?? 0) - x)),
  );

  const { type } = (cells[0] as Cell).column.sides.target.value.column;
  const scale = scaleOf(type);
  // A few points fit some line by chance once rounding is allowed for.
  const rounding = scale === undefined || points.length < 6 ? 0 : 0.5 * 10 ** -scale;
  const noise = type.kind === 'float' && type.bits === 32 ? 2e-7 : 1e-12;
  for (let digits = 1; digits <= 9; digits++) {
    const tidy = (value: number): number => Number(value.toPrecision(digits));
    const lines: [number, number][] = points.length > 1 ? [[tidy(factor), 0]] : [];
    if (points.length > 2) lines.push([tidy(slope), tidy(median(points.map(([x, y]) => y - tidy(slope) * x)))]);
    for (const [a, b] of lines) {
      const line = { factor: a, offset: b, slack: a === 1 ? 0 : rounding, noise };
      if (a !== 0 && !(a === 1 && b === 0) && holdsForMost(cells, (cell) => liesOn(line, cell))) return line;
    }
  }
  return undefined;
}

const isFloatMart = ({ sides }: ComparedColumn): boolean => sides.source.value.column.type.kind === 'float';

/** What the mart's engine makes of a value: in doubles for a float, and else exactly. */
function computed(column: ComparedColumn, { factor, offset }: Line, mart: string, exactness: Exactness): string {
  if (isFloatMart(column)) return shortestDouble(factor * Number(mart) + offset);
  const exact = new Exact(mart).times(factor).plus(offset);
  const places = exactness === ROUNDED ? scaleOf(column.sides.target.value.column.type) : undefined;
  return (
    exactNumber((places === undefined ? exact : exact.toDecimalPlaces(places, Decimal.ROUND_HALF_UP)).toFixed()) ?? mart
  );
}

/** For a cell on the line. */
export function exactnessOf(line: Line, { column, values }: Cell): Exactness {
  const gives = (exactness: Exactness): boolean =>
    computed(column, line, values.source as string, exactness) === values.target;
  return gives(EXACT) ? EXACT : gives(ROUNDED) ? ROUNDED : INEXACT;
}

/** The same for numbers of at most 15 digits, which doubles tell apart. */
export function exactnessTest(column: ComparedColumn, line: Line): (mart: number, lake: number) => Exactness {
  const { factor, offset } = line;
  if (isFloatMart(column)) return (mart, lake) => (factor * mart + offset === lake ? EXACT : INEXACT);
  const places = scaleOf(column.sides.target.value.column.type);
  const half = places === undefined ? 0 : 0.5 * 10 ** -places;
  return (mart, lake) => {
    const product = factor * mart + offset;
    const miss = Math.abs(product - lake);
    const error = ARITHMETIC_ERROR * (Math.abs(lake) + Math.abs(offset));
    if (miss <= error) return EXACT;
    const isTie = Math.abs(miss - half) <= error;
    return (isTie ? Math.abs(lake) > Math.abs(product) : miss < half) ? ROUNDED : INEXACT;
  };
}

function formula({ factor, offset }: Line, mart: string, times: string, point = ''): string {
  const plain = (value: number): string => new Exact(value).toFixed();
  const product = factor === 1 && !point ? mart : `${plain(factor)}${point} ${times} ${mart}`;
  return offset === 0 ? product : `${product} ${offset < 0 ? '-' : '+'} ${plain(Math.abs(offset))}`;
}

export const describeLine = (line: Line): string => `lake = ${formula(line, 'mart', '×')}`;

/**
 * The `expression` that gives the lake's values, with a rule that does the same. Undefined where none surely does.
 * `farthest` is the largest distance between the two sides.
 */
export function expressionFor(
  column: ComparedColumn,
  line: Line,
  exactness: Exactness,
  farthest: number,
): { sql: string; rule: ValueRule } | undefined {
  const { rule, sides } = column;
  const { type } = sides.source.value.column;
  const { expression, map, default: forNull, null_values } = rule.input?.options ?? {};
  const isPlain = [expression, map, forNull, null_values].every((option) => option === undefined);
  const isComputable =
    type.kind === 'integer' || type.kind === 'decimal' || (type.kind === 'float' && type.bits === 64);
  if (exactness === INEXACT || !isPlain || !isComputable) return undefined;

  // Arithmetic in integers would fail where the lake's values exceed the mart's type.
  const largest = 2 * (farthest + Math.abs(line.offset));
  const mayOverflow = type.kind === 'integer' && Number.isInteger(line.factor) && largest >= 2 ** (type.bits - 1);
  const sql = formula(line, '{column}', '*', mayOverflow ? '.0' : '');
  const source = (text: string | null): string | null => {
    const value = rule.read.source(text);
    return isFiniteForm(value) ? computed(column, line, value, exactness) : value;
  };
  return {
    sql: exactness === ROUNDED ? `round(${sql}, ${scaleOf(sides.target.value.column.type)})` : sql,
    rule: { ...rule, input: undefined, provable: false, read: { ...rule.read, source } },
  };
}
