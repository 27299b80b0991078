import {
  DuckDBArrayLogicalType,
  DuckDBListLogicalType,
  type DuckDBLogicalType,
  DuckDBMapLogicalType,
  DuckDBStructLogicalType,
  type DuckDBType,
  DuckDBTypeId,
} from '@duckdb/node-api';
import { sridOf } from '../../catalog/crs.ts';
import type { Column } from '../../catalog/table.ts';
import type { Field, LogicalType } from '../../catalog/types.ts';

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

/** Asks DuckDB for the name of an expression's type. */
type NameOf = (sql: string) => Promise<string>;

/** The type of the value `sql`. The driver knows fewer types than DuckDB does, so the others are told by their names. */
export async function describeType(
  type: DuckDBLogicalType,
  sql: string,
  nameOf: NameOf,
): Promise<Pick<Column, 'nativeType' | 'type'>> {
  const known = knownToDriver(type);
  if (known) return { nativeType: known.alias ?? known.toString(), type: logicalType(known) };
  const nativeType = await nameOf(sql);
  const part = async (partType: DuckDBLogicalType, partSql: string): Promise<LogicalType> =>
    (await describeType(partType, partSql, nameOf)).type;

  if (type instanceof DuckDBListLogicalType || type instanceof DuckDBArrayLogicalType)
    return { nativeType, type: { kind: 'array', element: await part(type.valueType, `(${sql})[1]`) } };
  if (type instanceof DuckDBMapLogicalType) {
    const key = await part(type.keyType, `map_keys(${sql})[1]`);
    return { nativeType, type: { kind: 'map', key, value: await part(type.valueType, `map_values(${sql})[1]`) } };
  }
  if (!(type instanceof DuckDBStructLogicalType)) return { nativeType, type: typeNamed(nativeType) };
  const fields: Field[] = [];
  for (const [at, name] of type.entryNames().entries())
    fields.push({ name, type: await part(type.entryLogicalType(at), `struct_extract_at(${sql}, ${at + 1})`) });
  return { nativeType, type: { kind: 'struct', fields } };
}

function knownToDriver(type: DuckDBLogicalType): DuckDBType | undefined {
  try {
    return type.asType();
  } catch {
    return undefined;
  }
}

function typeNamed(name: string): LogicalType {
  if (name === 'VARIANT') return { kind: 'json', variant: true };
  const [isGeometry, crs] = /^GEOMETRY(?:\('(.*)'\))?$/s.exec(name) ?? [];
  if (!isGeometry) return { kind: 'other' };
  return { kind: 'other', meaning: { is: 'geometry', srid: crs && sridOf(crs.replaceAll("''", "'")) } };
}
