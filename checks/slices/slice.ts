import type { Sides } from '../../catalog/rules.ts';
import type { DifferingKeysData } from '../live/differing.ts';
import type { KeptProducts } from '../reuse/products.ts';
import type { AbsorbedByColumn, Products } from '../reuse/saved-work.ts';
import type { Segment } from '../reuse/segments.ts';
import type { DifferencesData } from '../rows/differences.ts';
import type { RowStrategy } from '../rows/planner.ts';

/* Both are plain JSON, so that any worker can take a slice. Both hold raw values, so they travel only encrypted. */

/** A part of a table that is compared by itself. Rows that could pair are always in the same one. */
export interface Slice {
  /** The conditions that choose its rows. Absent for the whole table. */
  where?: Sides<string>;
  /** How its rows are compared, if they are. */
  rows?: RowsTask;
  gathersStatistics: boolean;
  /** Set where the work is to be saved, segment by segment. */
  segmentWidth?: string;
  kept: KeptProducts;
  /** Its place among several, from 1. Like `estimatedRows`, it only serves to show progress. */
  place?: { number: number; of: number };
  estimatedRows?: number;
}

export interface RowsTask extends RowStrategy {
  /** Set for fingerprints: the width or number of their buckets. */
  bucketSize?: string;
  collectsKeys: boolean;
  /** No other slice has cells that could join a pattern, so the causes need not wait for the merge. */
  isOnly?: boolean;
}

/** What was found in one slice. */
export interface PartialResult {
  rows?: PartialRows;
  products: Sides<Record<Segment, Products>>;
  /** The segments of which no row was read. */
  reused: Sides<Segment[]>;
}

export interface PartialRows {
  totals: Sides<number>;
  /** Absent where none could be found. */
  differences?: DifferencesData;
  differingKeys?: DifferingKeysData;
  differingSegments: Segment[];
  absorbed: Record<Segment, AbsorbedByColumn | undefined>;
  transferredBytes: Sides<number>;
}
