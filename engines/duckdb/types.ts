import { type DuckDBType, DuckDBTypeId } from '@duckdb/node-api';
import type { LogicalType } from '../../catalog/types.ts';

const integer = (bits: number, signed: boolean): LogicalType => ({ kind: 'integer', bits, signed });
const timestamp = (digits: number, zoned = false): LogicalType => ({ kind: 'timestamp', digits, zoned });

const SCALARS: Partial<Record<keyof typeof DuckDBTypeId, LogicalType>> = {
  BOOLEAN: { kind: 'boolean' },
  TINYINT: integer(8, true),
  SMALLINT: integer(16, true),
  INTEGER: integer(32, true),
  BIGINT: integer(64, true),
  HUGEINT: integer(128, true),
  UTINYINT: integer(8, false),
  USMALLINT: integer(16, false),
  UINTEGER: integer(32, false),
  UBIGINT: integer(64, false),
  UHUGEINT: integer(128, false),
  BIGNUM: { kind: 'decimal', scale: 0 },
  FLOAT: { kind: 'float', bits: 32 },
  DOUBLE: { kind: 'float', bits: 64 },
  VARCHAR: { kind: 'text' },
  ENUM: { kind: 'text' },
  DATE: { kind: 'date' },
  TIMESTAMP_S: timestamp(0),
  TIMESTAMP_MS: timestamp(3),
  TIMESTAMP: timestamp(6),
  TIMESTAMP_NS: timestamp(9),
  TIMESTAMP_TZ: timestamp(6, true),
  TIME: { kind: 'time', digits: 6 },
  TIME_TZ: { kind: 'time', digits: 6 },
  TIME_NS: { kind: 'time', digits: 9 },
  INTERVAL: { kind: 'interval' },
  UUID: { kind: 'uuid' },
  BLOB: { kind: 'binary' },
  SQLNULL: { kind: 'null' },
};

export function logicalType(type: DuckDBType): LogicalType {
  if (type.alias === 'JSON') return { kind: 'json' };
  switch (type.typeId) {
    case DuckDBTypeId.DECIMAL:
      return { kind: 'decimal', precision: type.width, scale: type.scale };
    case DuckDBTypeId.LIST:
    case DuckDBTypeId.ARRAY:
      return { kind: 'array', element: logicalType(type.valueType) };
    case DuckDBTypeId.MAP:
      return { kind: 'map', key: logicalType(type.keyType), value: logicalType(type.valueType) };
    case DuckDBTypeId.STRUCT:
      return {
        kind: 'struct',
        fields: type.entryTypes.map((entry, index) => ({
          name: type.entryNames[index] ?? '',
          type: logicalType(entry),
        })),
      };
    default:
      return SCALARS[DuckDBTypeId[type.typeId] as keyof typeof DuckDBTypeId] ?? { kind: 'other' };
  }
}
