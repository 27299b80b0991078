import { digestOf } from './digest.ts';
import type { DuplicateSettings } from './linkage.ts';
import type { Sides, Span } from './rules.ts';

export const CALENDAR_STEPS = ['hour', 'day', 'weekday', 'week', 'month'] as const;

export type RuleTest =
  | { kind: 'not_null' | 'not_empty' | 'unique' }
  | { kind: 'range'; min?: string; max?: string }
  | { kind: 'pattern'; matches: string }
  | { kind: 'allowed'; values: string[] }
  | { kind: 'outliers'; method: 'z' | 'iqr'; factor: number }
  /** `every` is a calendar step or a whole number. */
  | { kind: 'gaps'; every?: string }
  | { kind: 'freshness'; within: Span }
  | { kind: 'condition'; sql: Partial<Sides<string>> }
  | { kind: 'duplicates'; settings: DuplicateSettings };

/** What should hold for the rows of a table, on either side. */
export interface QualityRule<Test = RuleTest> {
  test: Test;
  columns: string[];
  name?: string;
  /** It comes from a wildcard entry, and so passes over tables that lack its columns. */
  optional?: boolean;
}

/** Tells two rules on one column apart, whatever their order in the config. */
export function labelOf({ test: { kind, ...terms }, name }: QualityRule): string {
  return name ?? (Object.keys(terms).length === 0 ? kind : `${kind}_${digestOf(terms).slice(0, 8)}`);
}

/** Keys are spelled as in the config. */
export interface LakeRules {
  table_names?: Convention;
  column_names?: Convention;
  format?: string[];
  uniform_schema?: boolean;
  severity: 'error' | 'warning';
}

export interface Convention {
  written: string;
  /** A regular expression for the whole name. */
  matches: string;
}

export function wholeMatcher(matches: string, ignoreCase = false): RegExp {
  return new RegExp(`^(?:${matches})$`, ignoreCase ? 'isu' : 'su');
}
