import { type Sentence, say, words } from '../../../catalog/sentence.ts';
import type { TableField } from './fields.ts';
import type { FileReader } from './files.ts';
import type { Home } from './home.ts';
import type { LiveFile } from './logged-file.ts';
import type { Projection } from './projection.ts';

/** The rows of the live files that no longer count. Files are known by their number among those that were asked for. */
export interface Deletes {
  /** A table of `file` and `position`. */
  positions?: string;
  /** Anti-joins that drop more rows from a scan. */
  joins?(projection: Projection): string[];
  /** Changes whenever the rows deleted from a file may have. */
  markOf(file: number): unknown;
}

/** One state of a table whose log decides which files count, and what their columns mean. */
export interface ManagedTable<File extends LiveFile = LiveFile> {
  kind: 'managed';
  /** The name of its `TableFormat`. */
  format: string;
  home: Home;
  /** The id that the log gives the table. One that is dropped and made again gets another. */
  tableId?: string;
  /** Names this state for people. */
  version: string;
  /** Names this state for `WantedState`, in digits and colons. */
  revision: string;
  /** Its engines take dates and timestamps as they are stored, whatever calendar a file's footer names. */
  ignoresCalendar?: boolean;
  fields: TableField[];
  files: File[];
  notes: Sentence[];
  deletes(files: File[], reader: FileReader): Promise<Deletes>;
}

/** Which state of a table to read. With neither of these, it is the latest. */
export interface WantedState {
  /** The table's entry in the config's `versions`. */
  chosen?: string;
  /** The `revision` that another worker read. It wins, since a chosen branch or tag may have moved. */
  revision?: string;
}

export function chosenNote(name: string, chosen: string, latest: Sentence | string): Sentence {
  const now = typeof latest === 'string' ? words(latest) : latest;
  return say`\`versions\` holds ${words(name)} at ${words(chosen)}. Its latest state is ${now}.`;
}
