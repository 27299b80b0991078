import { Decimal } from 'decimal.js';
import iconv from 'iconv-lite';
import type { LogicalType } from '../../catalog/types.ts';
import type { Cause } from '../../cutover/results.ts';
import type { ComparedColumn } from '../comparison.ts';
import type { Cell } from '../rows/judge.ts';
import { splitGeometry } from '../values/geometry/reader.ts';
import { DAY_SECONDS, wholeSeconds } from '../values/instants.ts';
import { Exact, isFiniteForm, shortestDouble, shortestSingle } from '../values/numbers.ts';

const NULL_WORD = /^\s*(null|\\n|none|nil|nan|nat|n\/?a|#n\/a|undefined|<null>|\(null\)|<na>)\s*$/i;
const STAND_INS: Record<string, RegExp> = {
  number: /^(0|-1|-?9{3,}|-2147483648|-9223372036854775808|NaN)$/,
  // 1970, 1900, 1899-12-30, year 1, 9999-12-31 and zero dates.
  instant: /^(0|-2208988800|-2209161600|-62135596800|2534022\d{5}(\.9+)?|z0-0-0 0)$/,
  text: /^(unknown|missing|default|-+|\?|0|-1| +)$/i,
};

/** The cause that one cell shows by itself. Causes that need a whole column to show are in `fit.ts`. */
export function causeOfCell(cell: Cell): Cause | undefined {
  const { source, target } = cell.values;
  if (source === null || target === null) return nullCause(cell);
  const lakeType = cell.column.sides.target.value.column.type;
  const { domain } = cell.column.rule;
  if (domain === 'text') return textCause(source, target);
  if (domain === 'binary') return target !== '' && source.startsWith(target) ? 'truncation' : undefined;
  if (domain === 'geometry') {
    const isParsed = source[0] !== '?' && target[0] !== '?';
    return isParsed && splitGeometry(source).shape === splitGeometry(target).shape ? 'srid' : undefined;
  }
  if (!isFiniteForm(source) || !isFiniteForm(target)) {
    if (isFiniteForm(source) && target.endsWith('Infinity')) return 'overflow';
    return textCause(cell.texts.source ?? '', cell.texts.target ?? '');
  }
  if (domain === 'number') return numberCause(new Exact(source), new Exact(target), cell.column);
  return domain === 'instant' || domain === 'duration' ? timeCause(source, target, lakeType) : undefined;
}

function nullCause({ column, texts, values }: Cell): Cause | undefined {
  const side = values.source === null ? 'target' : 'source';
  const text = texts[side];
  const value = values[side] as string;
  if (text === '' || value === '') return 'null_vs_empty';
  const { type } = column.sides[side].value.column;
  if (type.kind === 'text' && NULL_WORD.test(text ?? '')) return 'null_as_text';
  const { domain } = column.rule;
  if (side === 'source') {
    const outOfRange =
      domain === 'number' && isFiniteForm(value) && exceeds(new Exact(value), column.sides.target.value.column.type);
    return outOfRange ? 'overflow' : undefined;
  }
  const declared = column.sides.source.value.column.default?.replace(/::.*$/, '').replace(/^'(.*)'$/, '$1');
  return STAND_INS[domain]?.test(value) || text === declared ? 'null_replaced' : undefined;
}

function textCause(mart: string, lake: string): Cause | undefined {
  // Types that share no value may print alike.
  if (mart === lake) return undefined;
  const squeeze = (text: string): string => text.replace(/[\s\u200b]+/g, '');
  if (squeeze(mart) === squeeze(lake)) return 'whitespace';
  if (mart.toUpperCase() === lake.toUpperCase()) return 'letter_case';
  if (isGarbled(mart, lake) || isGarbled(lake, mart)) return 'encoding';
  return lake !== '' && mart.startsWith(lake.replace(/\uFFFD$/, '')) ? 'truncation' : undefined;
}

function isGarbled(original: string, copy: string): boolean {
  if (!/\P{ASCII}/u.test(original)) return false;
  const misread = (text: string): string[] => [
    iconv.decode(Buffer.from(text), 'windows-1252'),
    Buffer.from(text).toString('latin1'),
  ];
  const outline = (text: string): string => text.replace(/[\P{ASCII}?]+/gu, '?');
  const wasReplaced = /[?\uFFFD]/.test(copy) && outline(original) === outline(copy);
  const unaccented = original.normalize('NFD').replace(/\p{M}/gu, '');
  const once = misread(original);
  return (
    wasReplaced ||
    original.normalize() === copy.normalize() ||
    [unaccented, ...once, ...once.flatMap(misread)].includes(copy)
  );
}

function exceeds(value: Decimal, type: LogicalType): boolean {
  if (type.kind === 'decimal') return value.abs().gte(`1e${(type.precision ?? 1e6) - (type.scale ?? 0)}`);
  if (type.kind !== 'integer') return false;
  const limit = new Exact((2n ** BigInt(type.bits - Number(type.signed))).toString());
  return value.gte(limit) || value.lt(type.signed ? limit.negated() : 0);
}

function numberCause(mart: Decimal, lake: Decimal, column: ComparedColumn): Cause | undefined {
  const lakeType = column.sides.target.value.column.type;
  if (exceeds(mart, lakeType)) return 'overflow';
  if (mart.isInteger() && lake.isInteger() && mart.e < 40 && lake.e < 40) {
    const from = BigInt(mart.toFixed());
    const to = BigInt(lake.toFixed());
    const wraps = (bits: number): boolean => to === BigInt.asIntN(bits, from) || to === BigInt.asUintN(bits, from);
    const saturates = (bits: number): boolean =>
      (to === 2n ** BigInt(bits - 1) - 1n && from > to) || (to === -(2n ** BigInt(bits - 1)) && from < to);
    if ([32, 64].some((bits) => wraps(bits) || saturates(bits))) return 'overflow';
  }
  const places = lake.decimalPlaces();
  const isRounded = [Decimal.ROUND_DOWN, Decimal.ROUND_FLOOR, Decimal.ROUND_HALF_UP, Decimal.ROUND_HALF_EVEN].some(
    (mode) => mart.toDecimalPlaces(places, mode).eq(lake),
  );
  return isRounded || hasPassedFloat(mart, lake, column) ? 'precision_loss' : undefined;
}

/** What some steps of arithmetic in a column's floats leave, as a share of the value. Zero if it has none. */
export function floatNoiseOf({ sides }: ComparedColumn): number {
  const types = [sides.source, sides.target].map(({ value }) => value.column.type);
  return Math.max(...types.map((type) => (type.kind !== 'float' ? 0 : type.bits === 32 ? 2e-7 : 1e-13)));
}

function hasPassedFloat(mart: Decimal, lake: Decimal, column: ComparedColumn): boolean {
  if (
    lake
      .minus(mart)
      .abs()
      .lte(mart.abs().times(floatNoiseOf(column)))
  )
    return true;
  const single = Math.fround(mart.toNumber());
  const asFloats = [shortestDouble(mart.toNumber()), shortestDouble(single), shortestSingle(single)];
  // Spreadsheets keep 15 digits, and MySQL prints a FLOAT with 6.
  const isFloat = column.sides.target.value.column.type.kind === 'float';
  const cut = [15, ...(isFloat ? [6] : [])].map((digits) => mart.toSignificantDigits(digits));
  return [...asFloats, ...cut].some((candidate) => lake.eq(candidate));
}

/** For a cell of two finite values: whether a float, and not just rounding, may have taken its precision. */
export function isFloatLoss({ column, values }: Cell): boolean {
  const [mart, lake] = [values.source, values.target].map((value) => new Exact(value as string)) as [Decimal, Decimal];
  return column.rule.domain === 'number' && hasPassedFloat(mart, lake, column);
}

const WHOLE_SECONDS = /^-?\d{1,15}$/;
const LARGEST_ZONE_SHIFT = 14 * 3600;
const NANOSECOND_WRAP = new Exact(2).pow(64).times('1e-9');

export function isZoneShift(seconds: number): boolean {
  return seconds % 900 === 0 && Math.abs(seconds) <= LARGEST_ZONE_SHIFT;
}

function timeCause(mart: string, lake: string, lakeType: LogicalType): Cause | undefined {
  // The commonest change needs no decimals.
  const isWhole = lakeType.kind !== 'date' && [mart, lake].every((value) => WHOLE_SECONDS.test(value));
  if (isWhole && isZoneShift(Number(lake) - Number(mart))) return 'timezone_shift';
  const shift = new Exact(lake).minus(mart);
  const isCutTo = (unit: number): boolean =>
    Number(lake) % unit === 0 && wholeSeconds(mart) - Number(lake) >= 0 && shift.abs().lt(unit);
  if (lakeType.kind === 'date' && isCutTo(DAY_SECONDS)) return 'precision_loss';
  if (shift.isInteger() && isZoneShift(shift.toNumber())) return 'timezone_shift';
  const martPlaces = new Exact(mart).decimalPlaces();
  const lakePlaces = new Exact(lake).decimalPlaces();
  if (
    (lakePlaces < martPlaces && shift.abs().lt(`1e-${lakePlaces}`)) ||
    (lakePlaces === 0 && [60, DAY_SECONDS].some(isCutTo))
  )
    return 'precision_loss';
  const wraps = Math.round(shift.toNumber() / NANOSECOND_WRAP.toNumber());
  return wraps !== 0 && NANOSECOND_WRAP.times(wraps).minus(shift).abs().lt('0.001') ? 'overflow' : undefined;
}
