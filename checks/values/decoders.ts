import { type Encoding, TIME_UNITS, type TimeUnit } from '../../catalog/encodings.ts';
import { type Json, jsonAsText, parseUnambiguousJson } from '../../catalog/exact-json.ts';
import type { Sides } from '../../catalog/rules.ts';
import { bitLengthOf, familyOf, isUntyped, type LogicalType, meaningOf } from '../../catalog/types.ts';
import { Zone } from '../../catalog/zones.ts';
import { fromBase64, fromHex } from './bytes.ts';
import { parseGeometry } from './geometry/reader.ts';
import { readInstant, showInstant, wholeSeconds } from './instants.ts';
import type { Read } from './nested.ts';
import { Exact, exactNumber, isFiniteForm } from './numbers.ts';
import { parsePostgresLiteral } from './postgres-literal.ts';

/** Undoes an `encoding`. The lake's column is then compared as if it had been of `type`. */
export interface Decoder {
  type: LogicalType;
  /** Gives the text that an engine would send for the value, or undefined if the cell is not in this encoding. */
  decode: Read;
  /** Gives the canonical form of an instant at once, which spares printing a date and parsing it again. */
  instant?: Read;
  /** Columns of the mart's type are seldom encoded like this, so a glob or a type passes them over. */
  isUnusual?: boolean;
}

const BYTES: LogicalType = { kind: 'binary' };
const DURATION: LogicalType = { kind: 'interval' };

const isText = (type: LogicalType): boolean => type.kind === 'text';
const isNumber = (type: LogicalType): boolean => familyOf(type) === 'number' && type.kind !== 'boolean';
const hasFields = (type: LogicalType): boolean => ['struct', 'json', 'text'].includes(type.kind);

/** Undefined where the encoding cannot lead from the lake's type to the mart's. `timezone` is the column's option. */
export function decoderFor(encoding: Encoding, types: Sides<LogicalType>, timezone?: string): Decoder | undefined {
  const { source: mart, target: lake } = types;
  if (mart.kind === 'array') return arrayDecoder(encoding, mart.element, lake, timezone);
  switch (encoding.name) {
    case 'base64':
      return bytesDecoder(fromBase64, types);
    case 'hex':
      return bytesDecoder(fromHex, types);
    case 'time_on_1970':
      return timeOn1970Decoder(types, timezone);
    case 'interval_struct':
      return intervalDecoder(types);
    case 'debezium_bits':
      return isText(lake) || lake.kind === 'binary' ? bitsDecoder((text) => bytesIn(text)?.reverse(), mart) : undefined;
    case 'debezium_decimal':
      return decimalDecoder(types, encoding.scale);
    case 'debezium_geometry':
      return geometryDecoder(types);
    default:
      return countDecoder(encoding.name, types);
  }
}

function arrayDecoder(
  encoding: Encoding,
  martElement: LogicalType,
  lake: LogicalType,
  timezone: string | undefined,
): Decoder | undefined {
  if (lake.kind !== 'array' && !isText(lake)) return undefined;
  // An array of any number of dimensions is decoded at its innermost elements.
  let lakeElement: LogicalType = lake;
  while (lakeElement.kind === 'array') lakeElement = lakeElement.element;
  const element = decoderFor(encoding, { source: martElement, target: lakeElement }, timezone);
  if (!element) return undefined;
  const decodeNode = (node: Json, type: LogicalType): unknown => {
    if (node === null) return null;
    // A struct travels as an array too.
    if (!Array.isArray(node) || type.kind === 'struct') return element.decode(jsonAsText(node) as string);
    const items = node.map((item) => decodeNode(item, type.kind === 'array' ? type.element : type));
    return items.includes(undefined) ? undefined : items;
  };
  return {
    type: { kind: 'array', element: element.type },
    isUnusual: element.isUnusual,
    decode: (text) => {
      const tree = text[0] === '[' ? parseUnambiguousJson(text) : parsePostgresLiteral(text);
      return Array.isArray(tree) ? JSON.stringify(decodeNode(tree, lake)) : undefined;
    },
  };
}

function bytesDecoder(
  read: (text: string) => Buffer | undefined,
  { source: mart, target: lake }: Sides<LogicalType>,
): Decoder | undefined {
  if (isText(lake) && bitLengthOf(mart)) return bitsDecoder(read, mart);
  const isBytes = mart.kind === 'binary' || mart.kind === 'uuid' || meaningOf(mart)?.is === 'geometry';
  if (!isText(lake) || !(isBytes || familyOf(mart) === 'text' || mart.kind === 'json')) return undefined;
  return { type: BYTES, isUnusual: !isBytes, decode: (text) => asSent(read(text)) };
}

/** `read` gives the number that the bits spell, with its highest byte first. */
function bitsDecoder(read: (text: string) => Buffer | undefined, mart: LogicalType): Decoder | undefined {
  const length = bitLengthOf(mart);
  if (!length) return undefined;
  const decode: Read = (text) => {
    const bytes = read(text);
    if (!bytes?.length || bytes.length > Math.ceil(length / 8)) return undefined;
    const number = BigInt(`0x${bytes.toString('hex')}`);
    return isNumber(mart) ? number.toString() : number.toString(2).padStart(length, '0');
  };
  return { type: { kind: isNumber(mart) ? 'decimal' : 'text' }, decode };
}

function asSent(bytes: Buffer | undefined): string | undefined {
  return bytes && `\\x${bytes.toString('hex')}`;
}

/** Beyond the last date of any engine, and still a whole number to JavaScript. */
const MOST_SECONDS = 2e14;

/** The microseconds that Debezium writes for PostgreSQL's infinite timestamps. */
const INFINITIES = new Map([
  ['9223372036825200000', 'Infinity'],
  ['-9223372036832400000', '-Infinity'],
]);

/** A count of units since 1970; against a time or an interval, its length. */
function countDecoder(unit: TimeUnit, { source: mart, target: lake }: Sides<LogicalType>): Decoder | undefined {
  if (!isNumber(lake) && !isText(lake)) return undefined;
  const exponent = /e.*/.exec(TIME_UNITS[unit])?.[0] ?? '';
  const secondsOf = (text: string): string | undefined => {
    const count = exactNumber(isUntyped(lake) ? text.trim() : text) ?? null;
    if (!isFiniteForm(count) || count.includes('e')) return undefined;
    // Moving the point is much faster than multiplying.
    const seconds = unit === 'days' ? new Exact(count).times(TIME_UNITS.days).toFixed() : exactNumber(count + exponent);
    return Math.abs(Number(seconds)) < MOST_SECONDS && !seconds?.includes('e') ? seconds : undefined;
  };
  if (familyOf(mart) === 'duration') return { type: DURATION, decode: (text) => durationText(0, secondsOf(text)) };
  if (familyOf(mart) !== 'instant' && !isText(mart)) return undefined;
  const infinityOf: Read = (text) => (unit === 'microseconds' ? INFINITIES.get(text) : undefined);
  return {
    type: unit === 'days' ? { kind: 'date' } : { kind: 'timestamp', digits: 9, zoned: false },
    isUnusual: isText(mart),
    decode: (text) => infinityOf(text) ?? instantText(secondsOf(text)),
    instant: (text) => infinityOf(text) ?? secondsOf(text),
  };
}

function durationText(months: number | string, seconds: string | undefined): string | undefined {
  return seconds && `P${months}MT${seconds}S`;
}

function instantText(seconds: string | undefined): string | undefined {
  // The year before 1 is 0 in ISO 8601, and 1 BC to an engine.
  const asBc = (_: string, year: string, rest: string): string =>
    `${String(Number(year) + 1).padStart(4, '0')}${rest} BC`;
  return seconds && showInstant(seconds).replace(/^-(\d+)(.*)/, asBc);
}

/** A JDBC reader makes a time into that time on 1970-01-01 in its own zone. A longer time runs into the next days. */
function timeOn1970Decoder(
  { source: mart, target: lake }: Sides<LogicalType>,
  timezone: string | undefined,
): Decoder | undefined {
  if (familyOf(mart) !== 'duration' || (lake.kind !== 'timestamp' && !isText(lake))) return undefined;
  const zone = timezone === undefined ? undefined : new Zone(timezone);
  return {
    type: DURATION,
    decode: (text) => {
      const instant = readInstant(isUntyped(lake) ? text.trim() : text, {}) ?? null;
      if (!isFiniteForm(instant)) return undefined;
      return durationText(0, new Exact(instant).plus(zone?.offsetAt(wholeSeconds(instant)) ?? 0).toFixed());
    },
  };
}

/** The fields of a struct, or of a JSON object, by their names in lower case. A NULL field is left in. */
function fieldsOf(text: string, type: LogicalType): Map<string, string | null> | undefined {
  const tree = parseUnambiguousJson(text);
  const named: [string, Json][] | undefined =
    type.kind === 'struct' && Array.isArray(tree)
      ? type.fields.map(({ name }, at) => [name, tree[at] ?? null])
      : tree instanceof Map
        ? [...tree]
        : undefined;
  const fields = new Map(named?.map(([name, value]) => [name.toLowerCase(), jsonAsText(value)]));
  return fields.size === named?.length ? fields : undefined;
}

/** What one of each field adds to an interval: months and seconds. */
const INTERVAL_FIELDS: [RegExp, number, string][] = [
  [/^years?$/, 12, '0'],
  [/^months?$/, 1, '0'],
  [/^days?$/, 0, TIME_UNITS.days],
  [/^hours?$/, 0, '3600'],
  [/^minutes?$/, 0, '60'],
  [/^seconds?$/, 0, TIME_UNITS.seconds],
  [/^milli(s|seconds?)$/, 0, TIME_UNITS.milliseconds],
  [/^micro(s|seconds?)$/, 0, TIME_UNITS.microseconds],
  [/^nano(s|seconds?)$/, 0, TIME_UNITS.nanoseconds],
];

function intervalDecoder({ source: mart, target: lake }: Sides<LogicalType>): Decoder | undefined {
  if (familyOf(mart) !== 'duration' || !hasFields(lake)) return undefined;
  const decode: Read = (text) => {
    const fields = fieldsOf(text, lake);
    if (!fields?.size) return undefined;
    let months = new Exact(0);
    let seconds = new Exact(0);
    for (const [name, written] of fields) {
      const unit = INTERVAL_FIELDS.find(([pattern]) => pattern.test(name));
      const count = exactNumber(written ?? '') ?? null;
      if (!unit || !isFiniteForm(count)) return undefined;
      months = months.plus(new Exact(count).times(unit[1]));
      seconds = seconds.plus(new Exact(count).times(unit[2]));
    }
    return durationText(months.toFixed(), seconds.toFixed());
  };
  return { type: DURATION, decode };
}

/** Bytes as an engine sends them, or in base64. Base64 has no backslash, so the two are never confused. */
function bytesIn(text: string): Buffer | undefined {
  return text.startsWith('\\x') ? fromHex(text) : fromBase64(text);
}

/** More than the 147,455 digits of PostgreSQL's widest number. */
const MOST_DECIMAL_BYTES = 65_536;

/** The unscaled number as big-endian two's complement, alone or in a struct with its own `scale`. */
function decimalDecoder(
  { source: mart, target: lake }: Sides<LogicalType>,
  given: number | undefined,
): Decoder | undefined {
  if (!(isNumber(mart) || isText(mart)) || !(hasFields(lake) || lake.kind === 'binary')) return undefined;
  const declared = mart.kind === 'decimal' ? (mart.negativeScale ?? mart.scale) : undefined;
  const fixedScale = given ?? (mart.kind === 'integer' ? 0 : declared);
  const numberOf = (value: string, scale: number | undefined): string | undefined => {
    const bytes = bytesIn(value);
    if (!bytes?.length || bytes.length > MOST_DECIMAL_BYTES || scale === undefined) return undefined;
    return exactNumber(`${BigInt.asIntN(8 * bytes.length, BigInt(`0x${bytes.toString('hex')}`))}e${-scale}`);
  };
  const decode: Read = (text) => {
    if (!/^\s*[{[]/.test(text)) return numberOf(text, fixedScale);
    const fields = fieldsOf(text, lake);
    const scale = fields?.get('scale') ?? '';
    return fields?.size === 2 && /^-?\d{1,6}$/.test(scale)
      ? numberOf(fields.get('value') ?? '', Number(scale))
      : undefined;
  };
  return { type: { kind: 'decimal' }, isUnusual: mart.kind !== 'decimal', decode };
}

/** A struct of `wkb` and `srid`. A point also has `x` and `y`, which must say what its `wkb` says. */
function geometryDecoder({ source: mart, target: lake }: Sides<LogicalType>): Decoder | undefined {
  if (meaningOf(mart)?.is !== 'geometry' || !hasFields(lake)) return undefined;
  const decode: Read = (text) => {
    const { wkb, srid, x, y, ...others } = Object.fromEntries(fieldsOf(text, lake) ?? []);
    const shape = asSent(bytesIn(wkb ?? ''));
    if (!wkb || !shape || Object.keys(others).length > 0) return undefined;
    const isPlain = x === undefined && y === undefined;
    if (!isPlain && parseGeometry(`POINT(${x} ${y})`)?.shape !== parseGeometry(shape)?.shape) return undefined;
    return srid ? `SRID=${srid};${shape}` : shape;
  };
  return { type: { kind: 'text' }, decode };
}
