import type { LogicalType } from '../../catalog/types.ts';
import type { Cause } from '../../cutover/results.ts';
import { floatNoiseOf, isZoneShift } from '../causes/cell.ts';
import type { Fit } from '../causes/fit.ts';
import { isOnLine } from '../causes/lines.ts';
import { Shifts } from '../causes/shifts.ts';
import { type ZoneReading, zonesTest } from '../causes/zones.ts';
import type { ComparedColumn } from '../comparison.ts';
import { DAY_SECONDS } from '../values/instants.ts';
import { type Distance, type Fixed, MOST_DIGITS, ONE, tenTo } from './fixed.ts';

/* The commonest causes of `causes/cell.ts` and `causes/fit.ts`, in integers. Whatever might have another is in doubt. */

export const IN_DOUBT = 'in doubt';

/** Undefined for a change that has no known cause. */
export type CauseTest = (mart: Fixed, lake: Fixed, distance: Distance) => Cause | undefined | typeof IN_DOUBT;

const READ_OTHERWISE: Cause[] = ['encoded', 'date_format', 'decimal_mark'];
const NEARLY = 1 - 1e-12;

/** Undefined for a column whose cells only the reference can explain. */
export function causeTest(column: ComparedColumn, fits: Fit[]): CauseTest | undefined {
  const { rule, sides, references } = column;
  if (references || fits.some(({ cause }) => READ_OTHERWISE.includes(cause))) return undefined;
  if (!['number', 'instant', 'duration'].includes(rule.domain)) return undefined;
  const test = rule.domain === 'number' ? numberTest(column, fits) : timeTest(sides.target.value.column.type);
  const unit = fits.find((fit) => fit.cause === 'precision_loss')?.unit ?? Infinity;
  const zones = fits.find((fit) => fit.cause === 'timezone_shift')?.zones;
  const follows = zones && followsTest(column, zones);
  return (mart, lake, distance) => {
    const cause = test(mart, lake, distance);
    if (cause === 'precision_loss') return distance.toNumber() < unit * NEARLY ? cause : IN_DOUBT;
    return cause === 'timezone_shift' && follows && !follows(mart.whole, lake.whole - mart.whole) ? IN_DOUBT : cause;
  };
}

/** Asks the zones only about the cells that lie outside those that are known to follow one. */
function followsTest(column: ComparedColumn, zones: ZoneReading[]): (mart: number, shift: number) => boolean {
  const follows = zonesTest(column, zones);
  const known = new Shifts();
  return (mart, shift) => {
    if (known.covers(mart, shift)) return true;
    if (!follows(mart, shift)) return false;
    known.add(mart, shift);
    return true;
  };
}

/** A count of nanoseconds wraps around in 584 years. */
const NEAREST_WRAP = 500 * 365 * DAY_SECONDS;

function timeTest(lakeType: LogicalType): CauseTest {
  const isDate = lakeType.kind === 'date';
  return (mart, lake, distance) => {
    if (distance.whole > NEAREST_WRAP || (isDate && lake.fraction > 0)) return IN_DOUBT;
    if (isDate && isCutTo(DAY_SECONDS, lake, distance)) return 'precision_loss';
    if (distance.fraction === 0 && isZoneShift(distance.whole)) return 'timezone_shift';
    const { places } = lake;
    const isRounded = places < mart.places && distance.whole === 0 && distance.fraction < tenTo(MOST_DIGITS - places);
    const isCut = places === 0 && (isCutTo(60, lake, distance) || isCutTo(DAY_SECONDS, lake, distance));
    return isRounded || isCut ? 'precision_loss' : undefined;
  };
}

function isCutTo(unit: number, lake: Fixed, distance: Distance): boolean {
  return distance.isLakeLess && distance.whole < unit && lake.whole % unit === 0;
}

/** More than a float of 6 digits is off by. */
const FLOAT_ERROR = 1e-4;

function numberTest(column: ComparedColumn, fits: Fit[]): CauseTest {
  const lakeType = column.sides.target.value.column.type;
  const line = fits.find((fit) => fit.cause === 'scaled')?.line;
  const [least, most] = roomIn(lakeType);
  const noise = lakeType.kind === 'float' ? FLOAT_ERROR : 2 * floatNoiseOf(column);
  return (mart, lake) => {
    const lakePlaces = lake.places;
    const places = Math.max(mart.places, lakePlaces);
    const from = mart.inUnits(places);
    const to = lake.inUnits(places);
    if (Math.abs(from) >= ONE || Math.abs(to) >= ONE) return IN_DOUBT;
    const martFloat = from / tenTo(places);
    const lakeFloat = to / tenTo(places);
    if (line && isOnLine(line, martFloat, lakeFloat)) return 'scaled';
    if (mart.whole < least || mart.whole >= most || (places === 0 && mayHaveOverflowed(from, to))) return IN_DOUBT;
    if (isRounding(from, to, tenTo(places - lakePlaces))) return 'precision_loss';
    const isNoise = Math.abs(to - from) <= Math.abs(from) * noise;
    return isNoise || Math.fround(martFloat) === Math.fround(lakeFloat) ? IN_DOUBT : undefined;
  };
}

/** The whole parts that surely fit the type, from the first up to the second. */
function roomIn(type: LogicalType): [number, number] {
  if (type.kind === 'integer') return [type.signed ? -(2 ** (type.bits - 1)) : 0, 2 ** (type.bits - 1)];
  if (type.kind !== 'decimal' || type.precision === undefined) return [-Infinity, Infinity];
  const limit = Math.floor(Number(`1e${type.precision - (type.scale ?? 0)}`));
  return [1 - limit, limit];
}

function mayHaveOverflowed(from: number, to: number): boolean {
  return (to - from) % 2 ** 32 === 0 || to === 2 ** 31 - 1 || to === -(2 ** 31);
}

/** `to` is a multiple of the unit. Toward zero, down and to the nearest are roundings; up is none. */
function isRounding(from: number, to: number, unit: number): boolean {
  if (Math.abs(to - from) >= unit) return false;
  return to < from || from < 0 || 2 * (to - from) <= unit;
}
