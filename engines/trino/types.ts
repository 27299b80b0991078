import type { LogicalType } from '../../catalog/types.ts';

/** A type as the protocol describes a result column. */
export interface Signature {
  rawType: string;
  arguments: { value: number | Signature | { fieldName?: { name: string }; typeSignature: Signature } }[];
}

interface Part {
  name?: string;
  type: LogicalType;
}

const INTEGER_BITS: Record<string, number> = { tinyint: 8, smallint: 16, integer: 32, bigint: 64 };
const UNBOUNDED = 2 ** 31 - 1;
const DEFAULT_DIGITS = 3;
const OTHER: LogicalType = { kind: 'other' };

function typeOf(name: string, [size, scale]: number[], parts: Part[]): LogicalType {
  const [first = OTHER, second = OTHER] = parts.map(({ type }) => type);
  const bits = INTEGER_BITS[name];
  if (bits) return { kind: 'integer', bits, signed: true };
  switch (name) {
    case 'decimal':
      return { kind: 'decimal', precision: size, scale: scale ?? 0 };
    case 'real':
    case 'double':
      return { kind: 'float', bits: name === 'real' ? 32 : 64 };
    case 'varchar':
      return { kind: 'text', length: size === UNBOUNDED ? undefined : size };
    case 'char':
      return { kind: 'text', length: size, padded: true };
    case 'varbinary':
      return { kind: 'binary' };
    case 'timestamp':
    case 'timestamp with time zone':
      return { kind: 'timestamp', digits: size ?? DEFAULT_DIGITS, zoned: name !== 'timestamp' };
    case 'time':
    case 'time with time zone':
      return { kind: 'time', digits: size ?? DEFAULT_DIGITS };
    case 'interval day to second':
    case 'interval year to month':
      return { kind: 'interval' };
    case 'array':
      return { kind: 'array', element: first };
    case 'map':
      return { kind: 'map', key: first, value: second };
    case 'row':
      return { kind: 'struct', fields: parts.map(({ name: own, type }, at) => ({ name: own ?? `field${at}`, type })) };
    case 'unknown':
      return { kind: 'null' };
    case 'boolean':
    case 'date':
    case 'json':
    case 'uuid':
      return { kind: name };
    default:
      return OTHER;
  }
}

export function fromSignature({ rawType, arguments: given }: Signature): LogicalType {
  const values = given.map(({ value }) => value);
  const parts = values
    .filter((value) => typeof value !== 'number')
    .map(
      (value): Part =>
        'rawType' in value
          ? { type: fromSignature(value) }
          : { name: value.fieldName?.name, type: fromSignature(value.typeSignature) },
    );
  return typeOf(
    rawType.toLowerCase(),
    values.filter((value) => typeof value === 'number'),
    parts,
  );
}

/** Only for the catalog: `information_schema` may leave the names of a row's fields unquoted, which can be misread. */
export function fromName(written: string): LogicalType {
  const [, head = written, inner = '', tail = ''] = /^([^(]*)\((.*)\)([^)]*)$/s.exec(written) ?? [];
  const items = inner === '' ? [] : splitList(inner);
  if (head === 'row') return typeOf(head, [], items.map(toField));
  if (head !== 'array' && head !== 'map') return typeOf(head + tail, items.map(Number), []);
  return typeOf(
    head,
    [],
    items.map((item) => ({ type: fromName(item) })),
  );
}

function toField(item: string): Part {
  const [, quoted, bare, type = item] = /^(?:"((?:[^"]|"")*)"|(\S+)) (.*)$/s.exec(item) ?? [];
  return { name: quoted?.replaceAll('""', '"') ?? bare, type: fromName(type) };
}

function splitList(list: string): string[] {
  const items = [''];
  let depth = 0;
  for (const [token] of list.matchAll(/"[^"]*"|./gs)) {
    depth += Number(token === '(') - Number(token === ')');
    if (token === ',' && depth === 0) items.push('');
    else items[items.length - 1] += token;
  }
  return items.map((item) => item.trim());
}
