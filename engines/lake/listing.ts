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
  /** Names of what looks like data, but was left out. */
  hidden: Sentence[];
}

export const NULL_PARTITION = '__HIVE_DEFAULT_PARTITION__';

const HOLDS_NO_ROWS = /\.(crc|md|md5|sha256)$|^(readme|license|notice|thumbs\.db|desktop\.ini)|\$folder\$$/i;

export const holdsNoRows = ({ name, bytes }: Entry): boolean => bytes === 0 || HOLDS_NO_ROWS.test(name);
export const isPartition = (name: string): boolean => name.indexOf('=') > 0;
export const isHidden = (name: string): boolean => /^[._]/.test(name) && !isPartition(name);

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
