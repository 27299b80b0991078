import type { LinkSettings } from './linkage.ts';
import type { QualityRule } from './quality.ts';
import type {
  CheckName,
  CsvOptions,
  Loads,
  OptionLayer,
  SampleRules,
  Sides,
  Span,
  TablePattern,
  Tolerance,
  ToleratedStatistic,
} from './rules.ts';

/** Everything that decides how one pair of tables is compared. */
export interface TableRules {
  checks: CheckName[];
  layers: OptionLayer[];
  key?: string[];
  where?: Partial<Sides<string>>;
  query?: Partial<Sides<string>>;
  group_by?: string[];
  statistics_tolerance?: Partial<Record<ToleratedStatistic, Tolerance>>;
  totals?: { by: string[]; sum: string[] };
  latest_by?: string[];
  deleted_when?: string;
  ranges?: number;
  slices?: number;
  watermark?: string;
  lookback?: Tolerance;
  /** `false` takes back a wildcard's. */
  lag?: Span | false;
  loads?: Loads;
  sample?: SampleRules | false;
  /** The queries that give `:as_of` its value, if the table uses it. */
  ready?: string[];
  rules?: QualityRule[];
  /** Whether the mart's foreign keys are checked in every cycle, or never. Otherwise, where they can have failed. */
  foreign_keys?: boolean;
  surrogate?: string;
  validity?: [from: string, to: string] | false;
  match?: LinkSettings;
  csv?: CsvOptions;
  strategy?: 'auto' | 'fingerprint' | 'stream';
}

export interface Entry {
  source: TablePattern;
  target?: TablePattern;
  /** Globs over table names, each with its reason. */
  exclude: [string, string][];
  rules: Partial<TableRules>;
}
