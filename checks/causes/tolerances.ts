import { Decimal } from 'decimal.js';
import { parseDuration } from '../../catalog/durations.ts';
import { SIDES, type Tolerance } from '../../catalog/rules.ts';
import type { ComparedColumn } from '../comparison.ts';
import { coveringDuration } from '../values/durations.ts';
import { Exact } from '../values/numbers.ts';
import type { Distances } from './distances.ts';
import { LEAST_UNIT } from './fit.ts';
import { scaleOf } from './lines.ts';

/** A tolerance, and what it allows: an amount, a number of seconds, or for a percentage a share. */
interface Bound {
  written: string;
  kind: Tolerance['kind'];
  size: number;
}

/** The noise of doubles, of 4-byte floats, and of those printed with 6 digits. */
const FLOAT_BOUNDS: Bound[] = [
  { written: '1e-10%', kind: 'percent', size: 1e-12 },
  { written: '0.0001%', kind: 'percent', size: 1e-6 },
  { written: '0.001%', kind: 'percent', size: 1e-5 },
];

const ROUND_DURATIONS = ['1us', '1ms', '10ms', '100ms', '1s', '1m', '1d'];

/** Distances are known to 12 digits, so one that is this near a bound may lie on either side of it. */
const MARGIN = 1 + 1e-9;

const absolute = (size: Decimal.Value): Bound => {
  const value = new Exact(size).toNumber();
  return { written: String(value), kind: 'absolute', size: value };
};

const duration = (written: string): Bound => ({
  written,
  kind: 'duration',
  size: Number(parseDuration(written)) / 1e9,
});

/** The bounds that may cover the noise. Those that tomorrow's rows will meet too come first. */
function boundsFor({ rule, sides }: ComparedColumn, noise: Distances): Bound[] {
  const largest = new Exact(noise.absolute.most);
  const first = (bounds: Bound[]): Bound[] => bounds.filter((bound) => covers(bound, noise)).slice(0, 1);
  if (rule.domain !== 'number')
    return [...first(ROUND_DURATIONS.map(duration)), duration(coveringDuration(largest.times(MARGIN)))];

  const types = SIDES.map((side) => sides[side].value.column.type);
  const hasFloat = types.some(({ kind }) => kind === 'float');
  const scale = scaleOf(sides.target.value.column.type);
  const halfAndWhole = (power: number): Bound[] => [absolute(`5e${power - 1}`), absolute(`1e${power}`)];
  const ofType = scale === undefined ? [] : first(halfAndWhole(-scale));
  // A float's noise grows with its value, unless the lake's scale is the coarser of the two.
  const isRounded = ofType.length > 0 && largest.times(100).gte(`1e-${scale}`);
  const round = first([...(hasFloat ? [absolute(LEAST_UNIT)] : []), ...halfAndWhole(largest.e + 1)]);
  return [
    ...(isRounded ? ofType : []),
    ...(hasFloat || largest.lt(LEAST_UNIT) ? first(FLOAT_BOUNDS) : []),
    ...round,
    absolute(largest.times(MARGIN).toSignificantDigits(2, Decimal.ROUND_UP)),
  ];
}

const spanFor = ({ kind }: Bound, distances: Distances): Distances['absolute'] =>
  kind === 'percent' ? distances.relative : distances.absolute;

function covers(bound: Bound, noise: Distances): boolean {
  return Number(spanFor(bound, noise).most.toPrecision(12)) <= bound.size;
}

function toleranceOf({ kind, size, written }: Bound): Tolerance {
  const amount = new Exact(size).times({ absolute: 1, percent: 100, duration: 1e9 }[kind]).toFixed();
  return { kind, amount, written };
}

/** Tolerances that cover all of a column's noise and none of its other differences, the best first. */
export function tolerancesFor(column: ComparedColumn, noise: Distances, faults: Distances[]): Tolerance[] {
  if (!Number.isFinite(noise.absolute.most) || noise.absolute.most === 0) return [];
  return boundsFor(column, noise)
    .filter((bound) => covers(bound, noise))
    .filter((bound) => faults.every((fault) => spanFor(bound, fault).least > bound.size * MARGIN))
    .map(toleranceOf);
}
