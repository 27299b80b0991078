import { Decimal } from 'decimal.js';
import { literal, quote } from '../../duckdb/dialect.ts';
import { type Constant, type FieldType, scalar } from './fields.ts';

/*
 * Values that a log holds travel as text that DuckDB casts without rounding, and that the checks read as they read
 * a scanned value: booleans as 1 and 0, instants in UTC without a zone, bytes as \x and hex.
 */

export const ZONED = 'TIMESTAMP WITH TIME ZONE';
export const NANOSECONDS = 'TIMESTAMP_NS';
export const ALWAYS_NULL = '"NULL"';

const SECOND_NANOS = 1_000_000_000n;
const DAY_MICROS = 86_400_000_000n;
/** The Gregorian calendar repeats after 400 years. */
const CYCLE_DAYS = 146_097;
const INSTANT =
  /^([+-]?\d{4,6})-(\d\d)-(\d\d)(?:[ T](\d\d):(\d\d)(?::(\d\d)(?:\.(\d{1,6})0*)?)?(?:Z|([+-]\d\d)(?::?(\d\d))?)?)?$/;

const two = (value: number | bigint): string => String(value).padStart(2, '0');

export function dateText(days: number): string {
  const cycles = Math.floor(days / CYCLE_DAYS);
  const date = new Date((days - cycles * CYCLE_DAYS) * 86_400_000);
  const year = date.getUTCFullYear() + cycles * 400;
  const text = `${String(year > 0 ? year : 1 - year).padStart(4, '0')}-${two(date.getUTCMonth() + 1)}-${two(date.getUTCDate())}`;
  return year > 0 ? text : `${text} (BC)`;
}

export function timeText(micros: bigint): string {
  const seconds = micros / 1_000_000n;
  const fraction = String(micros % 1_000_000n).padStart(6, '0');
  return `${two(seconds / 3600n)}:${two((seconds / 60n) % 60n)}:${two(seconds % 60n)}${`.${fraction}`.replace(/\.?0*$/, '')}`;
}

export function timestampText(micros: bigint): string {
  const sinceMidnight = ((micros % DAY_MICROS) + DAY_MICROS) % DAY_MICROS;
  return `${dateText(Number((micros - sinceMidnight) / DAY_MICROS))} ${timeText(sinceMidnight)}`;
}

export function nanosecondText(nanos: bigint): string {
  const fraction = ((nanos % SECOND_NANOS) + SECOND_NANOS) % SECOND_NANOS;
  const digits = `.${String(fraction).padStart(9, '0')}`.replace(/\.?0*$/, '');
  return `${timestampText((nanos - fraction) / 1000n)}${digits}`;
}

export function bytesText(bytes: Buffer): string {
  return `\\x${bytes.toString('hex')}`;
}

function microsOf(text: string): bigint | undefined {
  const [, year, month, day, hour = 0, minute = 0, second = 0, fraction = '', zone = '+00', zoneMinutes = 0] =
    INSTANT.exec(text) ?? [];
  const date = new Date(0);
  date.setUTCFullYear(Number(year), Number(month) - 1, Number(day));
  if (date.getUTCMonth() !== Number(month) - 1 || Number(hour) > 23 || Number(minute) > 59 || Number(second) > 59)
    return undefined;
  const offset = Number(zone) * 60 + Number(zoneMinutes) * (zone.startsWith('-') ? -1 : 1);
  const millis = date.setUTCHours(Number(hour), Number(minute) - offset, Number(second));
  return BigInt(millis) * 1000n + BigInt(fraction.padEnd(6, '0'));
}

function readNanoseconds(text: string): string | undefined {
  const [fraction = '', digits = ''] = /\.(\d{1,9})/.exec(text) ?? [];
  const micros = microsOf(text.replace(fraction, ''));
  return micros === undefined ? undefined : nanosecondText(micros * 1000n + BigInt(digits.padEnd(9, '0')));
}

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,4})?$/i;

function exactText(text: string, scale: number): string | undefined {
  const value = NUMBER.test(text) ? new Decimal(text) : undefined;
  return value && value.decimalPlaces() <= scale ? value.toFixed(scale) : undefined;
}

/** Reads a value as Delta's partition values and Iceberg's defaults spell it. Undefined if the type cannot hold it. */
export function readScalar(text: string, sql: string): string | undefined {
  if (sql === 'VARCHAR') return text;
  if (sql === 'BOOLEAN') return { true: '1', false: '0' }[text.toLowerCase()];
  if (sql === 'FLOAT' || sql === 'DOUBLE')
    return NUMBER.test(text) || /^[+-]?(nan|inf|infinity)$/i.test(text) ? text : undefined;
  if (/INT/.test(sql)) return exactText(text, 0);
  if (sql.startsWith('DECIMAL')) return exactText(text, Number(/,(\d+)/.exec(sql)?.[1]));
  if (sql === 'UUID') return /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text) ? text.toLowerCase() : undefined;
  if (sql === 'BLOB') return /^([\da-f]{2})*$/i.test(text) ? `\\x${text.toLowerCase()}` : undefined;
  if (sql === NANOSECONDS) return readNanoseconds(text);
  const micros = microsOf(sql === 'TIME' ? `1970-01-01 ${text}` : text);
  if (micros === undefined) return undefined;
  if (sql === 'DATE') return micros % DAY_MICROS === 0n ? dateText(Number(micros / DAY_MICROS)) : undefined;
  return sql === 'TIME' ? timeText(micros) : timestampText(micros);
}

export function typeSql(type: FieldType): string {
  if (type.kind === 'array') return `${typeSql(type.element)}[]`;
  if (type.kind === 'map') return `MAP(${typeSql(type.key)}, ${typeSql(type.value)})`;
  if (type.kind === 'struct')
    return `STRUCT(${type.fields.map((field) => `${quote(field.name)} ${typeSql(field.type)}`).join(', ')})`;
  return type.kind === 'scalar' ? type.sql : 'VARCHAR';
}

/** `from` gives SQL for the value as a type that text can be cast to. */
function scalarSql(sql: string, from: (type: string) => string): string {
  if (sql === 'BLOB') return `unhex(substr(${from('VARCHAR')}, 3))`;
  return sql === ZONED ? `make_timestamptz(epoch_us(${from('TIMESTAMP')}))` : from(sql);
}

export function constantSql(value: Constant, type: FieldType): string {
  if (typeof value !== 'string') return `CAST(${value === null ? 'NULL' : nestedSql(value, type)} AS ${typeSql(type)})`;
  const text = value.includes('\0') ? `decode(unhex('${Buffer.from(value).toString('hex')}'))` : literal(value);
  return scalarSql(typeSql(type), (as) => `CAST(${text} AS ${as})`);
}

/** The value at a position, which counts from 0. The values travel as one literal, since thousands are slow to bind. */
export function pickedSql(values: (string | null)[], position: string, sql: string): string {
  const [first = null] = values;
  if (values.every((value) => value === first)) return constantSql(first, scalar(sql));
  const texts = `from_json(${literal(JSON.stringify(values))}, '["VARCHAR"]')`;
  return scalarSql(sql, (as) => `CAST(${texts} AS ${as}[])[${position} + 1]`);
}

function nestedSql(items: Constant[], type: FieldType): string {
  if (type.kind === 'struct') {
    const fields = type.fields.map(
      (field, at) => `${quote(field.name)} := ${constantSql(items[at] ?? null, field.type)}`,
    );
    return `struct_pack(${fields.join(', ')})`;
  }
  if (type.kind === 'array') return `[${items.map((item) => constantSql(item, type.element)).join(', ')}]`;
  if (type.kind !== 'map') return 'NULL';
  const pairs = (items as [Constant, Constant][]).map(
    ([key, value]) => `${constantSql(key, type.key)}: ${constantSql(value, type.value)}`,
  );
  return `MAP {${pairs.join(', ')}}`;
}
