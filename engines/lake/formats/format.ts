import type { Sentence } from '../../../catalog/sentence.ts';
import type { Reading } from '../../../catalog/table.ts';
import type { PinRequest } from '../../engine.ts';
import type { Access } from '../access.ts';
import type { DataFile } from '../listing.ts';
import type { Home } from '../managed/home.ts';
import type { ManagedTable, WantedState } from '../managed/table.ts';
import type { Part } from '../part.ts';

/** What file formats and table formats have in common. Holding one loads no reader. */
export interface Format {
  /** As `lake_rules.format` spells it. */
  name: string;
  /** As messages spell it. */
  label: string;
  /** npm packages that the bundler must leave out. */
  packages?: string[];
}

export interface FileFormat extends Format {
  /** Matches the whole ending of a file's name, with that of its compression. The rest names the table. */
  extension: RegExp;
  /** The bytes that every such file starts with, as Latin-1. They tell a file that has no extension. */
  magic?: string;
  /** Called once for each connection. Formats that share this function have their files read together. */
  loadReader: () => Promise<FormatReader>;
}

/** Turns files into scans for DuckDB that alter no value. It throws `Unverifiable` for a file that it cannot read. */
export interface FormatReader {
  /** Given the files of many tables before each is described, for a reader that learns more cheaply in bulk. */
  readAhead?(access: Access, files: DataFile[]): Promise<unknown>;
  /** For the catalog. It reads as little as it can, and the parts' scans need not work. */
  describe(access: Access, files: DataFile[], reading: Reading): Promise<Part[]>;
  /** What a reader of the result should know is added to `notes`. */
  open(access: Access, files: DataFile[], request: PinRequest, notes: Sentence[]): Promise<Part[]>;
}

/** A folder's content, as far as it is needed to tell its format. */
export interface FolderContent {
  names: string[];
  /** Those of the names that are folders. */
  folders: string[];
  /** The names in one of its folders. None if there is no such folder. */
  inside(folder: string): Promise<string[]>;
}

/** A kind of table in which a log, and not the folder's listing, decides which files count. */
export interface TableFormat extends Format {
  matches(folder: FolderContent): boolean | Promise<boolean>;
  /** Absent for a format that is known only so that it is never read as plain files. */
  open?(access: Access, home: Home, wanted: WantedState): Promise<ManagedTable>;
}
