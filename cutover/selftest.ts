import type { Finding } from './results.ts';

export type FaultName =
  | 'dropped_row'
  | 'doubled_row'
  | 'dropped_filtered_row'
  | 'one_cent'
  | 'one_unit'
  | 'one_microsecond'
  | 'one_day'
  | 'null_to_empty'
  | 'other_text'
  | 'value_to_null';

/** One fault that was injected, or could not be. It holds no values. */
export interface Trial {
  fault: FaultName;
  column?: string;
  outcome: 'caught' | 'missed' | 'untested';
  /** The checks that caught it. */
  by?: Finding['check'][];
  /** The options that may have let it pass, or why it is untested. */
  reason?: string;
}

export interface TableSelftest {
  id: string;
  source: string;
  target: string;
  trials: Trial[];
  /** What the trials do not show. */
  notes: string[];
  /** Why the table could not be tested. */
  problem?: string;
}

export interface SelftestReport {
  /** `unverified` when a table could not be tested, or no fault at all could be injected. */
  outcome: 'caught' | 'missed' | 'unverified';
  tables: TableSelftest[];
}

export function selftestOutcome(tables: TableSelftest[]): SelftestReport['outcome'] {
  const outcomes = new Set(tables.flatMap(({ trials }) => trials.map(({ outcome }) => outcome)));
  if (tables.some(({ problem }) => problem !== undefined)) return 'unverified';
  return (['missed', 'caught'] as const).find((outcome) => outcomes.has(outcome)) ?? 'unverified';
}
