import type { DataFile } from '../listing.ts';

/** A file as a log names it. */
export interface ListedFile {
  path: string;
  bytes: number;
  /** In lower case: `parquet`, `orc` or `avro`. Parquet unless the log says otherwise. */
  format?: string;
}

export interface LiveFile extends ListedFile, Pick<DataFile, 'partition'> {
  /** Values that all its rows share, by the log's word. */
  constants: Map<string, string | null>;
}
