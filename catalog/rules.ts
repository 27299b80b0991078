import type { TableName } from './table.ts';

export const CHECKS = ['schema', 'statistics', 'rows'] as const;
export type CheckName = (typeof CHECKS)[number];

export type SideName = 'source' | 'target';
export type Sides<T> = Record<SideName, T>;
export const SIDES = ['source', 'target'] as const;

export function otherSide(side: SideName): SideName {
  return side === 'source' ? 'target' : 'source';
}

export function onBothSides<T>(make: (side: SideName) => T): Sides<T> {
  return { source: make('source'), target: make('target') };
}

/** Amounts are decimal text, so that no tolerance is rounded on its way. A duration's amount is in nanoseconds. */
export interface Tolerance {
  kind: 'absolute' | 'percent' | 'duration';
  amount: string;
  written: string;
}

/** Keys are spelled as in the config, because results list them back to the user. */
export interface ColumnOptions {
  target?: string;
  /** `false` takes back what a glob or an earlier layer set. */
  ignore?: string | false;
  tolerance?: Tolerance;
  trim?: boolean;
  timezone?: string;
  ignore_case?: boolean;
  empty_is_null?: boolean;
  null_values?: string[];
  default?: string;
  map?: [string, string | null][];
  format?: string;
  decimal?: '.' | ',';
  /** One of `ENCODINGS`, as it was written. `false` takes back what a glob or an earlier layer set. */
  encoding?: string | false;
  srid?: number;
  expression?: Partial<Sides<string>>;
  /** The dimension through whose key map the column is compared. `false` takes back a foreign key's. */
  references?: string | false;
}

export const TYPE_GROUPS = [
  'number',
  'integer',
  'decimal',
  'float',
  'boolean',
  'text',
  'char',
  'date',
  'timestamp',
  'time',
  'interval',
  'uuid',
  'json',
  'binary',
] as const;
export type TypeGroup = (typeof TYPE_GROUPS)[number];

/** Options from one place in the config. Later layers override earlier ones. */
export interface OptionLayer {
  types: [TypeGroup, ColumnOptions][];
  columns: [string, ColumnOptions][];
  /** Names or globs of columns that only the lake has, each with its reason. They never reach a column of the mart. */
  lakeColumns?: [string, string][];
  /** The layer speaks of one table, so a column that it names must exist. */
  forOneTable: boolean;
}

export const TOLERATED_STATISTICS = ['rows', 'nulls', 'empties', 'min', 'max', 'sum', 'length'] as const;
export type ToleratedStatistic = (typeof TOLERATED_STATISTICS)[number];

export type { CsvOptions } from './table.ts';

export interface Span {
  ms: number;
  written: string;
}

export const WEEKDAYS = ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun'] as const;

/** The days for which a table is expected to have rows. Dates are YYYY-MM-DD. */
export interface Loads {
  by: string;
  on: (typeof WEEKDAYS)[number][];
  from?: string;
  except: string[];
}

export const SAMPLE_STATISTICS = ['mean', 'min', 'max', 'null_share'] as const;

export interface Expectation {
  statistic: (typeof SAMPLE_STATISTICS)[number];
  column: string;
  within: Tolerance;
  /** A number, or `mart`. */
  of: string;
}

export interface SampleRules {
  size: number;
  seed: number;
  /** A row belongs to the first whose condition it meets. */
  strata?: { where: string; weight: number }[];
  stratify_by?: string;
  /** How many of the sampled rows may differ. */
  allow?: Tolerance;
  expect: Expectation[];
}

export const DEFAULT_SAMPLE: SampleRules = { size: 1000, seed: 0, expect: [] };

/** A table name or glob from the config. Without a schema it means the connection's default one. */
export interface TablePattern {
  connection: string;
  schema?: string;
  name: string;
}

export interface TableRef extends TableName {
  connection: string;
}

export function patternText(pattern: TablePattern): string {
  return [pattern.connection, pattern.schema, pattern.name].filter((part) => part).join('.');
}
