/** A `compare` entry as it will be written. */
export interface ImportedEntry {
  source: string;
  target?: string;
  key?: string[];
  checks?: string[];
  where?: { source: string; target: string };
  query?: { source: string; target: string };
  group_by?: string[];
  statistics_tolerance?: Record<string, string>;
  types?: Record<string, Record<string, unknown>>;
  columns?: Record<string, Record<string, unknown>>;
}

export interface Imported {
  entries: ImportedEntry[];
  /** What could not be carried over, and what will now behave differently. */
  notes: string[];
}

export function setColumnOption(entry: ImportedEntry, column: string, options: Record<string, unknown>): void {
  entry.columns = { ...entry.columns, [column]: { ...entry.columns?.[column], ...options } };
}

export function tableName(...parts: (string | null | undefined)[]): string {
  return parts
    .flatMap((part) => (part ? [/[."]/.test(part) ? `"${part.replaceAll('"', '""')}"` : part] : []))
    .join('.');
}
