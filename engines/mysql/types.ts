import type { FieldPacket } from 'mysql2';
import type { LogicalType } from '../../catalog/types.ts';

const INTEGER_BITS: Record<string, number> = { tinyint: 8, smallint: 16, mediumint: 24, int: 32, bigint: 64 };
const GEOMETRIES = /^(geom|point|linestring|polygon|multi)/;

/** Reads a type as `information_schema.columns.column_type` spells it. */
export function logicalType(nativeType: string): LogicalType {
  const [, name = '', first, second] = /^(\w+)(?:\((\d+)(?:,(\d+))?\))?/.exec(nativeType) ?? [];
  const size = Number(first ?? 0);
  const bits = INTEGER_BITS[name];
  if (bits) return { kind: 'integer', bits, signed: !nativeType.includes('unsigned') };
  if (/binary$|blob$|^vector$/.test(name)) return { kind: 'binary' };
  if (/text$|^enum$/.test(name)) return { kind: 'text' };
  if (GEOMETRIES.test(name)) return { kind: 'other', meaning: { is: 'geometry' } };
  switch (name) {
    case 'bit':
      return { kind: 'integer', bits: size || 1, signed: false, bitField: true };
    case 'year':
      return { kind: 'integer', bits: 12, signed: false };
    case 'decimal':
      return { kind: 'decimal', precision: size, scale: Number(second ?? 0) };
    case 'float':
      return { kind: 'float', bits: 32 };
    case 'double':
      return { kind: 'float', bits: 64 };
    case 'char':
      return { kind: 'text', length: size, padded: true };
    case 'varchar':
      return { kind: 'text', length: size || undefined };
    case 'set':
      return { kind: 'text', labels: true };
    case 'datetime':
    case 'timestamp':
      return { kind: 'timestamp', digits: size, zoned: name === 'timestamp' };
    case 'time':
      return { kind: 'time', digits: size };
    case 'date':
    case 'json':
    case 'uuid':
      return { kind: name };
    default:
      return { kind: 'other' };
  }
}

const BINARY_CHARSET = 63;
const FLAGS = { unsigned: 32, enum: 256, set: 2048 };
const FIXED_NAMES: Record<number, string> = {
  ...{ 1: 'tinyint', 2: 'smallint', 3: 'int', 8: 'bigint', 9: 'mediumint', 4: 'float', 5: 'double', 13: 'year' },
  ...{ 10: 'date', 14: 'date', 242: 'vector', 245: 'json', 247: 'enum', 248: 'set', 255: 'geometry' },
};
const TIME_NAMES: Record<number, string> = { 7: 'timestamp', 11: 'time', 12: 'datetime' };

/** Spells the type of a result column as the catalog would. */
export function nativeTypeOf(field: FieldPacket & { extendedTypeName?: string; extendedFormat?: string }): string {
  const { columnType: code = 0, columnLength: length = 0, decimals } = field;
  const has = (flag: keyof typeof FLAGS): boolean => (Number(field.flags) & FLAGS[flag]) !== 0;
  // MariaDB sends JSON, UUID and INET6 as text, and names the real type beside it.
  const named = field.extendedTypeName ?? field.extendedFormat ?? FIXED_NAMES[code];
  if (named) return INTEGER_BITS[named] && has('unsigned') ? `${named} unsigned` : named;
  if (TIME_NAMES[code]) return `${TIME_NAMES[code]}(${Math.min(decimals, 6)})`;
  if (code === 16) return `bit(${length})`;
  if (code === 0 || code === 246)
    return `decimal(${length - Number(decimals > 0) - Number(!has('unsigned'))},${decimals})`;
  if (has('enum') || has('set')) return has('set') ? 'set' : 'enum';
  if (field.characterSet === BINARY_CHARSET && code !== 6) return 'varbinary';
  if (code === 254) return `char(${Math.floor(length / 4)})`;
  return code === 253 || code === 15 ? `varchar(${Math.floor(length / 4)})` : 'text';
}
