import type { DataFile } from '../listing.ts';
import { withoutPartitionValues } from '../storage/storage.ts';
import type { FileReader } from './files.ts';
import type { Projection } from './projection.ts';

export type FieldType =
  | { kind: 'scalar'; sql: string }
  | { kind: 'array'; element: FieldType }
  | { kind: 'map'; key: FieldType; value: FieldType }
  | { kind: 'struct'; fields: TableField[] }
  | { kind: 'unsupported'; name: string };

/** A scalar in the spelling of `spelling.ts`; a list of items, of a struct's fields, or of a map's pairs. */
export type Constant = string | null | Constant[];

/** A column or struct field of a table's schema, and how it is found in a file. */
export interface TableField {
  name: string;
  type: FieldType;
  comment?: string;
  id?: number;
  /** With an `id`, these count only for stored fields that have none. */
  storedNames: string[];
  /** Its name among a file's `constants`. */
  constant?: string;
  /** Its value in a file that neither stores it nor has a constant for it. */
  initial?: Constant;
}

/** A file as a log names it. */
export interface ListedFile {
  path: string;
  bytes: number;
}

export interface LiveFile extends ListedFile, Pick<DataFile, 'partition'> {
  /** Values that all its rows share, by the log's word. */
  constants: Map<string, string | null>;
}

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
  home: Home;
  /** The id that the log gives the table. One that is dropped and made again gets another. */
  tableId?: string;
  /** Names this state for people. */
  version: string;
  /** Names this state for `WantedState`, in digits and colons. */
  revision: string;
  fields: TableField[];
  files: File[];
  notes: string[];
  deletes(files: File[], reader: FileReader): Promise<Deletes>;
}

/** Which state of a table to read. With neither of these, it is the latest. */
export interface WantedState {
  /** The table's entry in the config's `versions`. */
  chosen?: string;
  /** The `revision` that another worker read. It wins, since a chosen branch or tag may have moved. */
  revision?: string;
}

/** A table's folder. */
export interface Home {
  path: string;
  /** For messages. */
  name: string;
}

export function nameWithin(home: Home, path: string): string {
  return withoutPartitionValues(
    path.startsWith(`${home.path}/`) ? `${home.name}${path.slice(home.path.length)}` : path,
  );
}

export function scalar(sql: string): FieldType {
  return { kind: 'scalar', sql };
}

const WIDEST_DECIMAL = 38;

/** Delta and Iceberg spell decimals alike. `names` holds the format's other types. */
export function primitiveType(written: string, names: Record<string, string>): FieldType {
  const [, precision, scale] = /^decimal\(\s*(\d+)\s*,\s*(\d+)\s*\)$/i.exec(written) ?? [];
  if (Number(precision) <= WIDEST_DECIMAL && Number(scale) <= Number(precision))
    return scalar(`DECIMAL(${precision},${scale})`);
  const name = written.toLowerCase().replace(/\s*[([]\s*\d+\s*[)\]]$/, '');
  return Object.hasOwn(names, name) ? scalar(names[name] as string) : { kind: 'unsupported', name: written };
}

export function chosenNote(name: string, chosen: string, latest: string): string {
  return `\`versions\` holds ${name} at ${chosen}. Its latest state is ${latest}.`;
}
