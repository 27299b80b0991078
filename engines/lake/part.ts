import type { Column } from '../../catalog/table.ts';
import { literal } from '../duckdb/dialect.ts';
import type { RivalDialect } from '../rivals.ts';
import type { DataFile } from './listing.ts';
import { isUrl } from './storage/storage.ts';

/** Files of one schema. They can be scanned together without any value being cast. */
export interface Part {
  files: DataFile[];
  /** What follows FROM. It yields a `file_index` when there is more than one file. */
  scan: string;
  columns: (Column & { sql: string })[];
  /** Where the scan yields the values of the paths: for each partition column, the name under which it does. */
  pathColumns?: ReadonlyMap<string, string>;
  /** The files do not name their columns, so the names depend on the table's partner. */
  followsPartner?: boolean;
  /** For text files. */
  rivals?: RivalDialect[];
  /** For text files: the keys of their columns' `spelling`. */
  layouts?: string[];
}

/** What a scan of Parquet files calls a row's position in its file. */
export const ROW_NUMBER = 'file_row_number';

/** SQL for the position, among the part's files, of the one that a row is in. */
export function fileNumber({ files }: Part): string {
  return files.length > 1 ? 'CAST(file_index AS BIGINT)' : '0';
}

/** DuckDB reads every local path as a glob. */
export function pathLiteral(path: string): string {
  return literal(isUrl(path) ? path : path.replace(/[*?[]/g, '[$&]'));
}
