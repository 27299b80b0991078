import type { Raw } from '../catalog/raw.ts';
import type { CheckName, Expectation, Sides } from '../catalog/rules.ts';
import type { Quote, Sentence, Words } from '../catalog/sentence.ts';

/*
 * `Value` is the type of whatever was read from a table or gives it away, and `Text` that of a message. The checks make
 * them raw, and the masker makes them strings.
 */

export type Message = Sentence | Words;
export type RawFinding = Finding<Raw, Message>;

export interface RawResult extends TableResult<Raw, Message> {
  /** For a column of the lake, the other columns whose values it was seen to hold. */
  borrowed?: Record<string, string[]>;
  /** What a streak is bound to, in place of `applied`: it does not depend on whether an entry's key took effect. */
  settings?: string[];
}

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
  | 'encoded'
  | 'date_format'
  | 'decimal_mark'
  | 'srid'
  | 'null_vs_empty'
  | 'null_as_text'
  | 'null_replaced'
  | 'duplicate_load'
  | 'missing_partition';

export interface Finding<Value = string, Text = string> {
  /** `access` findings say why a table is unverified. */
  check: CheckName | 'totals' | 'loads' | 'sample' | 'keys' | 'rules' | 'pii' | 'access';
  severity: 'error' | 'warning';
  /** With `check`, `column` and `cause`, identifies the finding from cycle to cycle. */
  kind: string;
  column?: string;
  cause?: Cause;
  message: Text;
  /** Only in the store: where the message shows values, so that a later flag can hide them. */
  quotes?: QuoteAt[];
  count?: number;
  /** For changed numbers: the sum of the sizes of the differences, as exact decimal text. */
  amount?: Value;
  /** Of the rows compared, from 0 to 1. */
  share?: number;
  /** YAML that would accept the difference: an option of `column`, or without one, of the table's entry. */
  suggestion?: string;
  /** Only before the masking: a suggestion that holds values of `column`, which its message quotes. */
  rawSuggestion?: Value;
  location?: RowLocation<Value>;
  /** The findings of rows that were shown to bring it about. */
  follows?: RowsLink[];
  /** Of a lost partition: the rows of other tables that refer to its rows, and are missing too. */
  leadsTo?: RowsLink[];
  /** Of orphans: their foreign key, named alike by the tables at both its ends. */
  foreignKey?: string;
  /** A keyed hash of the very differences, to which a waiver is bound. Absent where they are too many. */
  fingerprint?: string;
  /** Only between a check and the masking, since a hash without a key gives a guessable value away. */
  marks?: Marks;
}

/** Names a finding of the `rows` check in the same cycle. */
export interface RowsLink extends Pick<Finding, 'kind' | 'column' | 'cause'> {
  table: string;
  /** How many rows of the consequence it explains. Without one, a finding's links explain all of it together. */
  count?: number;
}

export type QuoteAt = Omit<Quote, 'text'> & { from: number; to: number };

/** Hashes of a finding's differences: the sum of all, and each one if they are few enough. */
export interface Marks {
  sum: string;
  each?: string[];
}

export interface RowLocation<Value = string> {
  /** `derivedFrom` gives the mart's column for each partition column that only the lake has. */
  partitions?: { name: Value; rows: number; derivedFrom?: Record<string, string> }[];
  days?: { column: string; day: Value; rows: number }[];
  keyRanges?: { from: Value; to: Value; rows: number }[];
  /** Groups of `group_by` or `totals`, with each side's row count or total. `isLakeOnly` is for the masker alone. */
  groups?: ({ key: Record<string, Value | null>; isLakeOnly?: boolean } & Partial<Sides<Value>>)[];
}

export interface RowCounts extends Sides<number> {
  missing: number;
  extra: number;
  changed: number;
}

/** One differing cell, or one missing or extra row. */
export interface Difference<Value = string> {
  kind: 'changed' | 'missing' | 'extra';
  /** The key's columns; every column when the table has no key. */
  key: Record<string, Value | null>;
  column?: string;
  source?: Value | null;
  target?: Value | null;
  cause?: Cause;
}

/** Exact figures are text, since they may exceed what a JSON number holds. */
export interface ColumnStatistics<Value = string> {
  nulls: number;
  empties?: number;
  /** Values that could not be read as the partner's type. */
  unparsed?: number;
  distinct?: number;
  min?: Value;
  max?: Value;
  sum?: Value;
  mean?: number;
  deviation?: number;
  length?: { min: number; max: number; total: number };
}

export interface TableStatistics<Value = string> {
  rows: Sides<number>;
  /** Distinct counts look at no more than this many rows of each side. */
  distinctSample: number;
  columns: Record<string, Sides<ColumnStatistics<Value>> & { holds: string }>;
  groups?: { by: string[]; count: number; differing: number };
}

export interface Totals<Value = string> {
  by: string[];
  groups: number;
  differing: number;
  sums: Record<string, Sides<Value>>;
}

/** What a tolerance let through. Amounts are lake minus mart; for times, in seconds. */
export interface Absorbed<Value = string> {
  cells: number;
  net: Value;
  gross: Value;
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
export interface Holes<Value = string> {
  column: string;
  /** Days that the mart has and the lake lacks. */
  lacking: number;
  days: { day: Value; rows: number }[];
  /** Expected days that neither side has. */
  missed: number;
  missedDays: Value[];
}

export interface Sample<Value = string> {
  passed: boolean;
  size: number;
  seed: number;
  rows: RowCounts;
  /** The column whose values name the strata. Otherwise their conditions do. */
  by?: string;
  strata: { name: Value | null; rows: number; wanted: number; drawn: number }[];
  expectations: (Omit<Expectation, 'within'> & Sides<Value | null> & { within: string; holds: boolean })[];
}

/** The pairs that `match` made of rows that are only alike. */
export interface FuzzyPairs<Value = string> {
  column: string;
  count: number;
  /** Of all of them. `applied` names it, so an acceptance lapses when it changes. */
  digest: string;
  /** The least certain first. It may be shorter than the count. */
  weakest: (Sides<Value> & { score: number })[];
}

export interface TableResult<Value = string, Text = string> {
  id: string;
  source: string;
  target: string;
  verdict: Verdict;
  checks: CheckName[];
  findings: Finding<Value, Text>[];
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
  examples?: Difference<Value>[];
  absorbed?: Record<string, Absorbed<Value>>;
  statistics?: TableStatistics<Value>;
  totals?: Totals<Value>;
  method?: Method;
  reading?: Reading;
  lag?: Lag;
  holes?: Holes<Value>;
  sample?: Sample<Value>;
  /** Some of its keys were mapped by `match`, so it counts only once a lead has accepted it. */
  restsOnMatch?: boolean;
  fuzzyPairs?: FuzzyPairs<Value>;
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

export function unverifiedFinding<Text>(message: Text): Finding<never, Text> {
  return { check: 'access', severity: 'error', kind: 'unverified', message };
}
