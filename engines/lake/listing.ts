import type { Sentence } from '../../catalog/sentence.ts';
import type { Entry, StoredFile } from './storage/storage.ts';

export interface DataFile extends StoredFile {
  /** The path from the lake's root. It may be personal, so messages take `fileSentence`. */
  name: string;
  /** The start of `name` that is the table's own. */
  folder?: string;
  /** The name of a `FileFormat`. */
  format: string;
  partition: Map<string, string | null>;
}

/** A table that is every file in its folder. */
export interface Listing {
  kind: 'plain';
  files: DataFile[];
  /** What was left out, and where other engines would read other files. */
  notes: Sentence[];
  /** How many rows a manifest gives a file, by the file's name. */
  listedRows?: ReadonlyMap<string, number>;
}

/** What a walk through a table's folder comes upon, before it is known to be data. */
export interface FoundFile extends Pick<DataFile, 'name' | 'folder' | 'partition'> {
  entry: Entry;
  /** Spark passes over it for its name. */
  isSkipped: boolean;
  /** The outermost folder around it that is no partition. */
  subfolder?: string;
}

export const NULL_PARTITION = '__HIVE_DEFAULT_PARTITION__';

/** `license_0000_part_00` is a table's file. `.metadata` is where Athena describes a result's columns. */
const HOLDS_NO_ROWS =
  /\.(crc|md|md5|sha256|metadata)$|^((readme|license|notice)(?!.*\d{3})|thumbs\.db|desktop\.ini)|\$folder\$$/i;

export const holdsNoRows = ({ name, bytes }: Entry): boolean => bytes === 0 || HOLDS_NO_ROWS.test(name);
export const isPartition = (name: string): boolean => name.indexOf('=') > 0;
export const isBeingCopied = (name: string): boolean => name.endsWith('._COPYING_');
export const folderOf = (name: string): string => name.slice(0, name.lastIndexOf('/'));

/** Spark's rule. A partition column's name may start with an underscore, but not with a dot. */
export function isHidden(name: string): boolean {
  return name.startsWith('.') || (name.startsWith('_') && !isPartition(name)) || isBeingCopied(name);
}

export function unescapePath(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes;
    }
  });
}

export { enoughForSample } from './sample-files.ts';
