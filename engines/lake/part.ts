import type { Column } from '../../catalog/table.ts';
import { literal } from '../duckdb/dialect.ts';
import type { DataFile } from './listing.ts';

/** Files of one schema. They can be scanned together without any value being cast. */
export interface Part {
  files: DataFile[];
  /** What follows FROM. It yields a `file_index` when there is more than one file. */
  scan: string;
  columns: (Column & { sql: string })[];
}

/** DuckDB reads every path as a glob. */
export function pathLiteral(path: string): string {
  return literal(path.replace(/[*?[]/g, '[$&]'));
}
