import type { KeyValue } from 'hyparquet-writer';
import type { DataFile } from '../listing.ts';
import type { CopiedColumn } from './column.ts';

/** The bytes of a file from `start` up to, but without, `end`. It throws if the file ends before that. */
export type ReadBytes = (start: number, end: number) => Buffer;

/** Rows that can be decoded without those before them: a stripe of ORC, or a block of Avro. */
export interface Section {
  rows: number;
  /** Gives a function that adds so many further rows to the columns. */
  open(): (count: number) => void;
}

/** A file in a format that DuckDB cannot scan. Its decoders may throw any error at damage. */
export interface Source {
  columns: CopiedColumn[];
  /** For the copy's footer. */
  metadata: KeyValue[];
  sections(read: ReadBytes): Section[];
  /** What a reader of the result should know, once the rows are read. Each follows the names of files. */
  warnings: Set<string>;
}

export interface SourceFormat {
  label: string;
  /** Reads only the schema. `isLogged` is for a file of an Iceberg table. */
  open(file: DataFile, isLogged: boolean): Promise<Source>;
}
