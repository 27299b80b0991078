import type { ResolvedOptions } from '../../catalog/column-options.ts';
import { type Encoding, parseEncoding } from '../../catalog/encodings.ts';
import { type ColumnOptions, onBothSides, type Sides } from '../../catalog/rules.ts';
import { say, words } from '../../catalog/sentence.ts';
import { familyOf, type LogicalType, meaningOf } from '../../catalog/types.ts';
import { Unverifiable } from '../../engines/errors.ts';
import { type Decoder, decoderFor } from './decoders.ts';
import { type Domain, domainOf } from './readers.ts';

export const MAPPED: LogicalType = { kind: 'text', untyped: true };

/** A side that holds dates in a spelling of its own: text, or a number like 20240131. */
export function spellsDates(type: LogicalType): boolean {
  return familyOf(type) === 'text' || type.kind === 'integer' || type.kind === 'decimal';
}

export function isZoneless(type: LogicalType): boolean {
  return type.kind !== 'timestamp' || !type.zoned;
}

/** The types with a range of timestamps taken for its bounds, which are what a `timezone` applies to. */
export function clockTypes(types: Sides<LogicalType>): Sides<LogicalType> {
  return onBothSides((side) => {
    const meaning = meaningOf(types[side]);
    return meaning?.is === 'range' && meaning.bound.kind === 'timestamp' ? meaning.bound : types[side];
  });
}

export function decoderOf(types: Sides<LogicalType>, { encoding, timezone }: ColumnOptions): Decoder | undefined {
  if (!encoding) return undefined;
  // A column of nothing but NULL may be in any encoding.
  const target = types.target.kind === 'null' ? MAPPED : types.target;
  return decoderFor(parseEncoding(encoding) as Encoding, { ...types, target }, timezone);
}

/** Drops the options that do not fit the column's types. One that was set for this very column is an error instead. */
export function fitOptions(
  name: string,
  stored: Sides<LogicalType>,
  { options: given, named }: Pick<ResolvedOptions, 'options' | 'named'>,
): { options: ColumnOptions; domain: Domain } {
  const options = { ...given };
  const require = (key: keyof ColumnOptions, fits: boolean, needs: string): void => {
    if (options[key] === undefined || (fits && options[key] !== false)) return;
    if (named.has(key) && options[key] !== false && needs)
      throw new Unverifiable(say`The option \`${key}\` of ${words(name)} needs ${words(needs)}.`);
    delete options[key];
  };
  // A map replaces whole values, so its codes do not find the elements of an array.
  const findsValues =
    familyOf(stored.source) !== 'nested' || (options.map ?? []).some(([old]) => /^\s*[[{(]/.test(old));
  require('map', findsValues, '');
  const decoder = decoderOf(stored, options);
  const isEncoded = decoder !== undefined && (named.has('encoding') || !decoder.isUnusual);
  require('encoding', isEncoded, `other types: ${options.encoding} cannot spell the mart's in the lake's`);
  const types = isEncoded ? { ...stored, target: decoder.type } : stored;
  const both = [types.source, types.target];
  const plainDomain = domainOf({ source: options.map ? MAPPED : types.source, target: types.target });
  const holdsDates = both.some((type) => familyOf(type) === 'instant') || named.has('format');
  require('format', holdsDates && both.some(spellsDates), '');
  const domain = options.format === undefined ? plainDomain : 'instant';
  const hasText = [stored.source, stored.target].some((type) => familyOf(type) === 'text' || type.kind === 'json');
  // Types that share no value may only lack their `encoding`, which a refusal would keep the rows from showing.
  const domainFor = (key: keyof ColumnOptions): string =>
    domain === 'none' && named.has(key) ? familyOf(types.source) : domain;
  const isTime = ['instant', 'duration'].includes(domainFor('tolerance'));
  const isNumber = domainFor('tolerance') === 'number';
  const isDuration = options.tolerance?.kind === 'duration';
  const needed = isTime
    ? 'a duration, such as 1s or 1d'
    : isNumber
      ? 'a number or a percentage'
      : 'a column of numbers or times';
  require('tolerance', isTime ? isDuration || options.tolerance?.amount === '0' : isNumber && !isDuration, needed);
  const isOn1970 =
    options.encoding === 'time_on_1970' || (domainFor('timezone') === 'duration' && types.target.kind === 'timestamp');
  const clocks = clockTypes(types);
  const isTimeRange = domain === 'range' && named.has('timezone') && domainOf(clocks) === 'instant';
  require('timezone', domainFor('timezone') === 'instant' ||
    isOn1970 ||
    isTimeRange, 'a column of dates or timestamps');
  const hasClock = both.some((type) => type.kind !== 'date') && (types.source.kind !== 'date' || named.has('timezone'));
  require('timezone', hasClock &&
    (isZoneless(clocks.source) || (named.has('timezone') && isZoneless(clocks.target))), '');
  require('srid', domain === 'geometry', 'a column of geometries');
  require('decimal', domain === 'number' && hasText, '');
  require('trim', hasText, '');
  require('ignore_case', domain === 'text', '');
  require('empty_is_null', hasText || domain === 'binary', '');
  return { options, domain };
}

/** The options as a result lists them. */
export function describeOptions(name: string, options: ColumnOptions): string[] {
  const { ignore: _, expression, tolerance, map, ...plain } = options;
  return [
    ...Object.entries(expression ?? {}).map(([side, sql]) => `${side} expression: ${sql}`),
    ...(tolerance ? [`tolerance: ${tolerance.written}`] : []),
    ...(map ? [`map: ${JSON.stringify(Object.fromEntries(map))}`] : []),
    ...Object.entries(plain).map(([key, value]) => `${key}: ${Array.isArray(value) ? JSON.stringify(value) : value}`),
  ].map((option) => `${name}: ${option}`);
}
