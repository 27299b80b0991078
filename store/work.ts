import type { PlannedPair } from '../catalog/pairing.ts';
import type { Sides } from '../catalog/rules.ts';
import type { CycleReport, TableResult } from '../cutover/results.ts';
import type { MarkSet } from './marks.ts';

export interface CycleRef {
  migration: number;
  cycle: number;
  /** Globs over table ids. The cycle compares no others. */
  only?: string[];
  /** The business date that it was asked to compare. */
  asOf?: string;
}

/** The part of a cycle's report that is known before any table is read. */
export interface PlannedReport extends Omit<CycleReport, 'tables' | 'verdict'> {
  /** The cycle was asked for a business date that is older than `max_age`. */
  backfill?: true;
}

/** One table to compare, and where its connections pointed when that was planned. */
export interface Work {
  position: number;
  batch: number;
  pair: PlannedPair;
  locations: Partial<Sides<string>>;
  /** The columns whose values may be kept and shown unmasked. */
  visible: string[];
  /** Only workers on it may compare the table. A batch has one. */
  taskQueue?: string;
}

export interface Outcome {
  result: TableResult;
  /** Of the rules and locations under which the table was compared. */
  rulesDigest: string;
  readInFull: boolean;
  markSets?: MarkSet[];
}
