import type { SideName } from '../../catalog/rules.ts';
import { type ComparedColumn, type Comparison, narrowed, type Side } from '../comparison.ts';
import { isPlainInteger, rangeBuckets, rangeWidth } from '../rows/buckets.ts';

/** A range of an integer column, named by its quotient. Rows in which the column is NULL are the segment `null`. */
export type Segment = string;

/** The name of the one segment of a table that is not divided. */
export const WHOLE: Segment = '0';

/** Keys may grow this far beyond their first range before the table is divided anew. */
export const MOST_SEGMENTS = 4096;
const SEGMENTS = 200;

/** The position of the column that divides the rows, and the width of a segment. */
export interface Segmenting {
  at: number;
  width: bigint;
}

export function segmentOf(cell: string | null, width: bigint): Segment {
  return String(cell === null ? null : BigInt(cell) / width);
}

function segmentColumn({ key, columns }: Comparison): ComparedColumn | undefined {
  return (key.length > 0 ? key : columns).find(isPlainInteger);
}

/** Divides a table into ranges of the first integer of its key. Rows pair only within one. */
export class Segments {
  /** Without one, the table is one segment. */
  readonly column?: ComparedColumn;

  constructor(
    private readonly comparison: Comparison,
    readonly width?: string,
  ) {
    this.column = width === undefined ? undefined : segmentColumn(comparison);
  }

  /** Of a width that suits the values that the table has now. */
  static async fitting(comparison: Comparison): Promise<Segments> {
    const column = segmentColumn(comparison);
    return new Segments(comparison, String(column ? await rangeWidth(comparison, column, SEGMENTS) : 1));
  }

  /** SQL for a row's segment. */
  sql(name: SideName): string {
    if (!this.column) return '(0 + 0)';
    return rangeBuckets(this.column, this.step).of(name, this.comparison.sides[name]);
  }

  /** Undefined where the table is one segment. */
  get segmenting(): Segmenting | undefined {
    return this.column && { at: this.comparison.columns.indexOf(this.column), width: this.step };
  }

  /** A condition for the rows of these segments. */
  holding(name: SideName, segments: Segment[]): string {
    if (!this.column) return segments.length > 0 ? '1 = 1' : '1 = 0';
    const buckets = segments.map((segment) => (segment === 'null' ? null : segment));
    return rangeBuckets(this.column, this.step).holding(buckets, name, this.comparison.sides[name]);
  }

  /** One side, cut down to some segments. */
  side(name: SideName, segments: Segment[]): Side {
    return narrowed(this.comparison.sides[name], this.holding(name, segments));
  }

  private get step(): bigint {
    return BigInt(this.width ?? 1);
  }
}
