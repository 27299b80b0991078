import type { TablePattern } from '../../catalog/rules.ts';
import type { Sentence } from '../../catalog/sentence.ts';
import type { Column, Harvest, Table } from '../../catalog/table.ts';
import type { Identity } from '../identity.ts';

/** The least that an engine must do: list tables and stream rows. `StreamedEngine` makes a whole engine of it. */
export interface Transport {
  /** As `Snapshot.family`. */
  family: string;
  list(signal: AbortSignal, named: TablePattern[]): Promise<Harvest>;
  /** It throws `Unverifiable` for what it cannot read, such as a query. The text of any other error is withheld. */
  read(request: ReadRequest): Promise<Reading>;
  close?(): Promise<void>;
}

export interface ReadRequest {
  /** A listed table, or the text of a query. */
  subject: Table | string;
  /** No more rows than these are needed, and they will not be counted. */
  limit?: number;
  /** It must end whatever the reading waits for. */
  signal: AbortSignal;
}

/** One pass over a table. */
export interface Reading {
  /** As they are now, in the order of the cells. */
  columns: Column[];
  identity: Identity;
  /** Names the snapshot that is read. Without one, the result says that there was none. */
  pin?: string;
  /** A string must quote nothing that was read. */
  notes?: (Sentence | string)[];
  /** Lines in the format of `lines.ts`, cut anywhere. Each cell is exact text, as docs/extending.md spells it. */
  rows(): AsyncIterable<Buffer>;
  /** Asked after the rows. It must come from the source and not from them, or it would not show that some were lost. */
  count(): Promise<number>;
  close?(): Promise<void>;
}
