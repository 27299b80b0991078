import { isDeepStrictEqual } from 'node:util';
import type { Field, LogicalType } from '../../../catalog/types.ts';

const PLAIN: Record<string, LogicalType> = {
  boolean: { kind: 'boolean' },
  tinyint: { kind: 'integer', bits: 8, signed: true },
  smallint: { kind: 'integer', bits: 16, signed: true },
  int: { kind: 'integer', bits: 32, signed: true },
  bigint: { kind: 'integer', bits: 64, signed: true },
  float: { kind: 'float', bits: 32 },
  double: { kind: 'float', bits: 64 },
  string: { kind: 'text' },
  binary: { kind: 'binary' },
  date: { kind: 'date' },
  timestamp: { kind: 'timestamp', digits: 6, zoned: true },
  timestamp_ntz: { kind: 'timestamp', digits: 6, zoned: false },
  variant: { kind: 'json' },
  void: { kind: 'null' },
};

const OTHER: LogicalType = { kind: 'other' };

/** From a type as DESCRIBE and `typeof` print it. */
export function fromName(written: string): LogicalType {
  const [, container, inner = ''] = /^(array|map|struct)<(.*)>$/s.exec(written) ?? [];
  if (container === 'array') return { kind: 'array', element: fromName(inner) };
  if (container === 'struct') return { kind: 'struct', fields: splitList(inner).map(toField) };
  if (container === 'map') {
    const [key = OTHER, value = OTHER] = splitList(inner).map(fromName);
    return { kind: 'map', key, value };
  }
  if (/^interval \w/.test(written)) return { kind: 'interval' };
  const [, name = '', size, scale] = /^(\w+)(?:\((\d+)(?:, ?(\d+))?\))?(?: collate .*)?$/.exec(written) ?? [];
  if (name === 'decimal') return { kind: 'decimal', precision: Number(size), scale: Number(scale) };
  if (name === 'varchar') return { kind: 'text', length: Number(size) };
  if (name === 'char') return { kind: 'text', length: Number(size), padded: true };
  if (name === 'time') return { kind: 'time', digits: Number(size) };
  return Object.hasOwn(PLAIN, name) ? (PLAIN[name] as LogicalType) : OTHER;
}

/** Spark prints the names of fields without quotes. One that is misread is not found, and its statement fails. */
function toField(item: string): Field {
  const colon = item.indexOf(':');
  return { name: item.slice(0, colon), type: fromName(item.slice(colon + 1)) };
}

function splitList(list: string): string[] {
  const items = list === '' ? [] : [''];
  let depth = 0;
  for (const mark of list) {
    depth += Number('<('.includes(mark)) - Number('>)'.includes(mark));
    if (mark === ',' && depth === 0) items.push('');
    else items[items.length - 1] += mark;
  }
  return items;
}

/** Of a type that is not nested. */
export function nameOf(type: LogicalType): string {
  if (type.kind === 'decimal') return `decimal(${type.precision},${type.scale})`;
  if (type.kind === 'time') return `time(${type.digits})`;
  return Object.keys(PLAIN).find((name) => isDeepStrictEqual(PLAIN[name], type)) ?? 'string';
}
