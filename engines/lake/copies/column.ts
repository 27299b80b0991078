import type { SchemaElement } from 'hyparquet-writer';
import type { LogicalType } from '../../../catalog/types.ts';
import { Bytes } from './bytes.ts';

/** A scalar's type, in Parquet's terms. */
export type Scalar = Pick<SchemaElement, 'type' | 'type_length' | 'converted_type' | 'logical_type'> &
  Pick<SchemaElement, 'precision' | 'scale'>;

type Unit = 'MILLIS' | 'MICROS' | 'NANOS';

export const SCALARS = {
  null: { type: 'INT32', logical_type: { type: 'NULL' } },
  boolean: { type: 'BOOLEAN' },
  tinyint: { type: 'INT32', converted_type: 'INT_8' },
  smallint: { type: 'INT32', converted_type: 'INT_16' },
  int: { type: 'INT32' },
  bigint: { type: 'INT64' },
  float: { type: 'FLOAT' },
  double: { type: 'DOUBLE' },
  text: { type: 'BYTE_ARRAY', converted_type: 'UTF8' },
  binary: { type: 'BYTE_ARRAY' },
  date: { type: 'INT32', converted_type: 'DATE' },
  interval: { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 12, converted_type: 'INTERVAL' },
  uuid: { type: 'FIXED_LEN_BYTE_ARRAY', type_length: 16, logical_type: { type: 'UUID' } },
} satisfies Record<string, Scalar>;

export function timeScalar(unit: Unit): Scalar {
  return { type: unit === 'MILLIS' ? 'INT32' : 'INT64', logical_type: { type: 'TIME', isAdjustedToUTC: false, unit } };
}

export function timestampScalar(unit: Unit, isZoned: boolean): Scalar {
  return { type: 'INT64', logical_type: { type: 'TIMESTAMP', isAdjustedToUTC: isZoned, unit } };
}

/**
 * A column, or a part of a nested one, with the values that wait to be written. As in ORC and Parquet, it has a place
 * only where its parent is not NULL, and a value or a length only where it is not NULL itself.
 */
export class CopiedColumn {
  /** For each place, 1 or else 0 for NULL. */
  readonly present = new Bytes();
  /** Of lists and maps, in four bytes each. */
  readonly lengths = new Bytes();
  /** In Parquet's plain encoding, but with a whole byte for a boolean. */
  readonly values = new Bytes();
  /** Iceberg's id of the field. */
  id?: number;
  /** What the values are, where they are copied as text because no type of DuckDB holds them. */
  spelled?: LogicalType;

  constructor(
    readonly name: string,
    public shape: Scalar | 'struct' | 'list' | 'map',
    readonly children: CopiedColumn[] = [],
  ) {}

  get size(): number {
    const own = this.present.length + this.lengths.length + this.values.length;
    return this.children.reduce((sum, child) => sum + child.size, own);
  }

  clear(): void {
    for (const bytes of [this.present, this.lengths, this.values]) bytes.length = 0;
    for (const child of this.children) child.clear();
  }
}

/** A column has met a value that its type cannot hold, and has taken a wider one. The copy must start again. */
export class Widened extends Error {}
