import type { Column } from '../../catalog/table.ts';
import type { LogicalType } from '../../catalog/types.ts';
import { type Reader, readerFor } from './readers.ts';

/** A column as a driver describes it. */
export interface Field {
  name: string;
  /** Of `java.sql.Types`. */
  code: number;
  typeName: string;
  precision?: number;
  scale?: number;
  /** Of the values in Java. The catalog does not tell it. */
  className?: string;
}

/** As `java.sql.Types` numbers them. */
export const CODES = {
  ...{ BIT: -7, BOOLEAN: 16, TINYINT: -6, SMALLINT: 5, INTEGER: 4, BIGINT: -5 },
  ...{ REAL: 7, FLOAT: 6, DOUBLE: 8, NUMERIC: 2, DECIMAL: 3 },
  ...{ CHAR: 1, NCHAR: -15, VARCHAR: 12, NVARCHAR: -9, LONGVARCHAR: -1, LONGNVARCHAR: -16, CLOB: 2005, NCLOB: 2011 },
  ...{ BINARY: -2, VARBINARY: -3, LONGVARBINARY: -4, BLOB: 2004 },
  ...{ DATE: 91, TIME: 92, TIME_WITH_TIMEZONE: 2013, TIMESTAMP: 93, TIMESTAMP_WITH_TIMEZONE: 2014 },
  ...{ NULL: 0, ARRAY: 2003, OTHER: 1111 },
} as const;

const INTEGER_BITS: Record<number, number> = {
  [CODES.TINYINT]: 8,
  [CODES.SMALLINT]: 16,
  [CODES.INTEGER]: 32,
  [CODES.BIGINT]: 64,
};

/** Drivers give the largest number that they have for a length or a precision that is not declared. */
const LONGEST_DECLARED = 10_485_760;
const MOST_DECLARED_DIGITS = 1000;

const OTHER: LogicalType = { kind: 'other' };

/** What a driver's description of a column means. */
export class JdbcTypes {
  constructor(
    /** The code of each type that the driver lists, by its name in lower case. */
    private readonly codes: Map<string, number>,
    private readonly vendors?: (field: Field) => LogicalType | undefined,
  ) {}

  column(field: Field): Column {
    const type = this.logical(field);
    return { name: field.name, nativeType: nativeType(field, type), type };
  }

  /** For a result whose types are known only from the driver. */
  readers(fields: Field[]): Reader[] {
    return fields.map((field) => readerFor(this.logical(field)));
  }

  private logical(field: Field): LogicalType {
    return this.vendors?.(field) ?? (field.code === CODES.ARRAY ? this.array(field) : standardType(field));
  }

  private array(field: Field): LogicalType {
    const typeName = elementTypeName(field.typeName);
    const code = this.codes.get(typeName.toLowerCase());
    if (code === undefined || code === CODES.ARRAY) return OTHER;
    return { kind: 'array', element: this.logical({ name: field.name, code, typeName }) };
  }
}

/** JDBC tells an element's type only by the array's name: `_int4`, `INTEGER ARRAY` or `integer[]`. */
export function elementTypeName(arrayTypeName: string): string {
  return arrayTypeName.replace(/^_|(\(.*\))?( ARRAY|\[\])$/i, '');
}

function standardType(field: Field): LogicalType {
  const { code, typeName, precision = 0, scale } = field;
  // The name goes first, since drivers give these whatever code is nearest.
  if (/^(uuid|uniqueidentifier)$/i.test(typeName)) return { kind: 'uuid' };
  if (/^jsonb?$/i.test(typeName)) return { kind: 'json' };
  if (/^decfloat/i.test(typeName)) return { kind: 'decimal' };
  if (/^(decimal|numeric|number)\b/i.test(typeName)) return decimal(field);
  if (/unsigned/i.test(typeName) && /int/i.test(typeName))
    return { kind: 'integer', bits: INTEGER_BITS[code] ?? 64, signed: false };
  const bits = INTEGER_BITS[code];
  // PostgreSQL's `oid` has the code of an integer, and no arithmetic.
  if (bits) return /^oid$/.test(typeName) ? OTHER : { kind: 'integer', bits, signed: true };
  const length = precision > 0 && precision < LONGEST_DECLARED ? precision : undefined;
  // A driver that does not know says nothing, and the proof then asks for every digit.
  const digits = scale ?? 9;
  switch (code) {
    case CODES.BIT:
    case CODES.BOOLEAN:
      return code === CODES.BIT && precision > 1 ? OTHER : { kind: 'boolean' };
    case CODES.NUMERIC:
    case CODES.DECIMAL:
      return decimal(field);
    case CODES.REAL:
      // SQLite's REAL has eight bytes.
      return { kind: 'float', bits: /^java.lang.(Double|Object)$/.test(field.className ?? '') ? 64 : 32 };
    case CODES.FLOAT:
    case CODES.DOUBLE:
      return { kind: 'float', bits: 64 };
    case CODES.CHAR:
    case CODES.NCHAR:
      return { kind: 'text', length, padded: /char|graphic/i.test(typeName) };
    case CODES.VARCHAR:
    case CODES.NVARCHAR:
    case CODES.LONGVARCHAR:
    case CODES.LONGNVARCHAR:
    case CODES.CLOB:
    case CODES.NCLOB:
      return { kind: 'text', length };
    case CODES.BINARY:
    case CODES.VARBINARY:
    case CODES.LONGVARBINARY:
    case CODES.BLOB:
      return { kind: 'binary' };
    case CODES.DATE:
      return { kind: 'date' };
    case CODES.TIME:
    case CODES.TIME_WITH_TIMEZONE:
      return { kind: 'time', digits };
    case CODES.TIMESTAMP:
    case CODES.TIMESTAMP_WITH_TIMEZONE:
      return {
        kind: 'timestamp',
        digits,
        zoned: code !== CODES.TIMESTAMP || /with (local )?time ?zone|tz$/i.test(typeName),
      };
    case CODES.NULL:
      return { kind: 'null' };
    default:
      return OTHER;
  }
}

function decimal({ precision = 0, scale = 0 }: Field): LogicalType {
  const isDeclared = precision > 0 && precision <= MOST_DECLARED_DIGITS && scale >= 0 && scale <= precision;
  return isDeclared ? { kind: 'decimal', precision, scale } : { kind: 'decimal' };
}

/** The name with its size, as a CAST would take it. */
function nativeType({ code, typeName, precision }: Field, type: LogicalType): string {
  const sized = (size: number | string | undefined): string =>
    size === undefined || typeName.includes('(')
      ? typeName
      : typeName.replace(/( with(out)? | for bit | unsigned|$)/i, `(${size})$1`);
  if (type.kind === 'decimal' && /^(dec|num)/i.test(typeName))
    return sized(type.precision && `${type.precision},${type.scale}`);
  if (type.kind === 'text' && /char/i.test(typeName) && !/long/i.test(typeName)) return sized(type.length);
  if (
    type.kind === 'binary' &&
    (code === CODES.BINARY || code === CODES.VARBINARY) &&
    /binary|char|raw|byte$/i.test(typeName)
  )
    return sized(precision && precision < LONGEST_DECLARED ? precision : undefined);
  if ('digits' in type && /^(time|datetime[2o])/i.test(typeName)) return sized(type.digits);
  return typeName;
}
