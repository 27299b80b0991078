export const SCALINGS = ['z_score', 'min_max', 'ratio', 'offset'] as const;

/** One change to an extract. With `as`, the result is a new column. */
export type Step = { column: string; as?: string } & (
  | { kind: 'scale'; method: (typeof SCALINGS)[number]; by?: number }
  | { kind: 'replace'; values: Record<string, string | null> }
  | { kind: 'fill'; default?: string; regression?: string[] }
  | { kind: 'relative'; group_by: string[] }
);

export interface ExtractSettings {
  /** By default, all. */
  columns?: string[];
  /** The columns that are looked at; all where the list is empty. */
  drop_empty?: string[];
  drop_duplicates?: string[];
  rows?: number;
  fraction?: number;
  seed: string;
  stratify: string[];
  /** The share of the rows that are for training. */
  split?: number;
  prepare: Step[];
  /** Columns to protect although they are not flagged. */
  personal: string[];
}
