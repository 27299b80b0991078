import type { Lineage } from './lineage/graph.ts';
import type { Pairing, PlannedPair } from './pairing.ts';
import type { ColumnClass } from './pii/classification.ts';
import type { Look } from './pii/looks.ts';
import type { PiiSign } from './pii/signs.ts';
import type { Raw } from './raw.ts';
import type { Column, Table } from './table.ts';

/** Figures of a column's sampled values. */
export interface Profile<Value = string> {
  count: number;
  nulls: number;
  distinct: number;
  min?: Value;
  max?: Value;
  /** At a quarter, a half and three quarters. */
  quantiles?: Value[];
  frequent: { value: Value; count: number }[];
  patterns: { pattern: string; count: number }[];
}

export interface ColumnSample {
  profile: Profile<Raw>;
  /** Its largest value is a whole number of at most four digits. */
  isSmall?: boolean;
  evidence?: PiiSign;
  /** What its values look like, where that tells only together with its name or its table. */
  looks?: Look[];
  /** The smallest hashes of its distinct values, in order. */
  sketch: number[];
}

export const SAMPLE_ROWS = 1000;
export const SKETCH_SIZE = 128;

export interface SurveyedColumn extends ColumnClass {
  id: string;
  connection: string;
  tableId: string;
  table: Table;
  column: Column;
  /** Absent until the column's values have been looked at. */
  sample?: ColumnSample;
  /** For a column of a view or a query that was traced: whether all its sources were found. */
  isTraced?: boolean;
}

/** A column's id, and that of its table. */
export interface ColumnRef {
  table: string;
  id: string;
}

/** The columns from which the value of one side of a comparison comes. */
export interface Operand {
  columns: ColumnRef[];
  /** It can come from nowhere else. */
  isTraced: boolean;
}

/** One catalog over all connections. */
export interface Survey {
  columns: Map<string, SurveyedColumn>;
  lineage: Lineage;
  plan: Pairing;
  /** By their ids, the plan's pairs that have a `query`, with a view in its place. */
  queryPairs?: ReadonlyMap<string, PlannedPair>;
  /** What each column `expression` is made from, by its `expressionKey`. */
  expressions?: ReadonlyMap<string, Operand>;
  /** The connections that are only ever a target. */
  lakes: Set<string>;
}

/** The share of the smaller sample's distinct values that the other has too. */
export function overlap(a: ColumnSample | undefined, b: ColumnSample | undefined): number {
  if (!a || !b) return 0;
  // A full sketch says nothing about hashes above its last.
  const limit = Math.min(...[a, b].map(({ sketch }) => sketch[SKETCH_SIZE - 1] ?? Infinity));
  const first = a.sketch.filter((hash) => hash <= limit);
  const second = b.sketch.filter((hash) => hash <= limit);
  const other = new Set(second);
  return first.filter((hash) => other.has(hash)).length / (Math.min(first.length, second.length) || 1);
}
