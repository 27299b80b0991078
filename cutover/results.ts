import type { CheckName, Expectation, Sides } from '../catalog/rules.ts';

export type Verdict = 'equal' | 'consistent' | 'different' | 'unverified';

export type Cause =
  | 'timezone_shift'
  | 'precision_loss'
  | 'overflow'
  | 'scaled'
  | 'truncation'
  | 'whitespace'
  | 'letter_case'
  | 'encoding'
  | 'null_vs_empty'
  | 'null_as_text'
  | 'null_replaced'
  | 'duplicate_load'
  | 'missing_partition';

export interface Finding {
  /** `access` findings say why a table is unverified. */
  check: CheckName | 'totals' | 'loads' | 'sample' | 'keys' | 'rules' | 'pii' | 'access';
  severity: 'error' | 'warning';
  /** With `check`, `column` and `cause`, identifies the finding from cycle to cycle. */
  kind: string;
  column?: string;
  cause?: Cause;
  message: string;
  count?: number;
  /** For changed numbers: the sum of the sizes of the differences, as exact decimal text. */
  amount?: string;
  /** Of the rows compared, from 0 to 1. */
  share?: number;
  /** The column option that would accept the difference. */
  suggestion?: string;
  location?: RowLocation;
  /** A keyed hash of the very differences, to which a waiver is bound. Absent where they are too many. */
  fingerprint?: string;
  /** Only between a check and the masking, since a hash without a key gives a guessable value away. */
  marks?: Marks;
}

/** Hashes of a finding's differences: the sum of all, and each one if they are few enough. */
export interface Marks {
  sum: string;
  each?: string[];
}

export interface RowLocation {
  partitions?: { name: string; rows: number }[];
  days?: { column: string; day: string; rows: number }[];
  keyRanges?: { from: string; to: string; rows: number }[];
  /** Groups of `group_by` or `totals`, with each side's row count or total. */
  groups?: ({ key: Record<string, string | null> } & Partial<Sides<string>>)[];
}

export interface RowCounts extends Sides<number> {
  missing: number;
  extra: number;
  changed: number;
}

/** One differing cell, or one missing or extra row. */
export interface Difference {
  kind: 'changed' | 'missing' | 'extra';
  /** The key's columns; every column when the table has no key. */
  key: Record<string, string | null>;
  column?: string;
  source?: string | null;
  target?: string | null;
  cause?: Cause;
}

/** Exact figures are text, since they may exceed what a JSON number holds. */
export interface ColumnStatistics {
  nulls: number;
  empties?: number;
  /** Values that could not be read as the partner's type. */
  unparsed?: number;
  distinct?: number;
  min?: string;
  max?: string;
  sum?: string;
  mean?: number;
  deviation?: number;
  length?: { min: number; max: number; total: number };
}

export interface TableStatistics {
  rows: Sides<number>;
  /** Distinct counts look at no more than this many rows of each side. */
  distinctSample: number;
  columns: Record<string, Sides<ColumnStatistics> & { holds: string }>;
  groups?: { by: string[]; count: number; differing: number };
}

export interface Totals {
  by: string[];
  groups: number;
  differing: number;
  sums: Record<string, Sides<string>>;
}

/** What a tolerance let through. Amounts are lake minus mart; for times, in seconds. */
export interface Absorbed {
  cells: number;
  net: string;
  gross: string;
}

export interface Method {
  strategy: 'fingerprint' | 'stream';
  reason: string;
  /** Bytes that crossed the network from each side. */
  transferredBytes: Sides<number>;
  /** Set where there were several. */
  slices?: number;
}

/** How much of a table this cycle read, and how much it took over from earlier ones. */
export interface Reading {
  /** `changes` proves the rest unchanged; `watermark` trusts that it is; `sample` says nothing of it. */
  scope: 'full' | 'changes' | 'watermark' | 'sample';
  reason: string;
  rowsRead: Sides<number>;
  rowsReused: Sides<number>;
}

/** What became of the keys that differed at first and were looked at again. */
export interface Lag {
  allowedMs: number;
  rechecked: number;
  /** Of those, the keys that were updated after the watermark's cut-off. */
  setAside?: number;
  arrived: number;
  late: number;
  looks: number;
  /** From the first difference to the look that saw the last arrival. */
  measuredMs?: number;
}

/** Days of one column. The lists hold the latest ones first, and may be shorter than the counts. */
export interface Holes {
  column: string;
  /** Days that the mart has and the lake lacks. */
  lacking: number;
  days: { day: string; rows: number }[];
  /** Expected days that neither side has. */
  missed: number;
  missedDays: string[];
}

export interface Sample {
  passed: boolean;
  size: number;
  seed: number;
  rows: RowCounts;
  /** The column whose values name the strata. Otherwise their conditions do. */
  by?: string;
  strata: { name: string | null; rows: number; wanted: number; drawn: number }[];
  expectations: (Omit<Expectation, 'within'> & Sides<string | null> & { within: string; holds: boolean })[];
}

/** The pairs that `match` made of rows that are only alike. */
export interface FuzzyPairs {
  column: string;
  count: number;
  /** Of all of them. `applied` names it, so an acceptance lapses when it changes. */
  digest: string;
  /** The least certain first. It may be shorter than the count. */
  weakest: (Sides<string> & { score: number })[];
}

export interface TableResult {
  id: string;
  source: string;
  target: string;
  verdict: Verdict;
  checks: CheckName[];
  findings: Finding[];
  /** Every filter and loosening option that applied. */
  applied: string[];
  key?: string[];
  /** Those that were compared, by the mart's names. */
  columns?: string[];
  /** The kinds of finding for which its foreign keys would have been blamed, had they been broken. */
  foreignKeys?: string[];
  rows?: RowCounts;
  /** For each side that has a `where`, the rows that it left out; null if the engine would not count them. */
  leftOut?: Partial<Sides<number | null>>;
  /**
   * Neither side had a row to compare. With `tables` there are none, which is proof. With `selection` a filter on
   * `:as_of` or a query chose none, which proves nothing about the tables.
   */
  empty?: 'tables' | 'selection';
  changedCells?: Record<string, number>;
  examples?: Difference[];
  absorbed?: Record<string, Absorbed>;
  statistics?: TableStatistics;
  totals?: Totals;
  method?: Method;
  reading?: Reading;
  lag?: Lag;
  holes?: Holes;
  sample?: Sample;
  /** Some of its keys were mapped by `match`, so it counts only once a lead has accepted it. */
  restsOnMatch?: boolean;
  fuzzyPairs?: FuzzyPairs;
  snapshots?: Sides<{ pin: string; sql: string[] }>;
  durationMs?: number;
}

export interface CycleReport {
  verdict: Verdict;
  /** It ran under `--only`, and left tables out. */
  partial?: true;
  tables: TableResult[];
  /** The business date on which the connections' `ready` queries agreed. */
  asOf?: string;
  /** A connection that had answered before did not, so what is missing from this report may still be there. */
  partlySurveyed?: true;
  /** Findings that belong to no compared table. */
  findings: Finding[];
  excluded: { table: string; reason: string }[];
  /** The flagged columns of the compared mart tables, with their categories. */
  personalColumns: Record<string, string>;
}

const WORST_FIRST: Verdict[] = ['unverified', 'different', 'consistent', 'equal'];

/** Nothing compared is not a pass. */
export function worstVerdict(verdicts: readonly Verdict[]): Verdict {
  return WORST_FIRST.find((verdict) => verdicts.includes(verdict)) ?? 'unverified';
}

export function unverifiedFinding(message: string): Finding {
  return { check: 'access', severity: 'error', kind: 'unverified', message };
}
