import { Unverifiable } from '../errors.ts';
import { mapConcurrently } from './concurrency.ts';
import { formatByName, hasMagicBytes } from './formats/detection.ts';
import { looksLikeRows } from './formats/text-detection.ts';
import { type FoundFile, holdsNoRows, isBeingCopied, isPartition } from './listing.ts';
import { fileSentence } from './path-sentence.ts';

/** What writers leave beside every file or job. Parquet's summaries have its magic bytes, and no rows. */
const BOOKKEEPING = /^(_SUCCESS|_started_|_committed_|_(common_)?metadata$|\..*\.crc$)/;

interface Sorted {
  data: FoundFile[];
  /** Spark skips these, and they look like data. */
  skipped: FoundFile[];
  /** These are named as notes or checksums, and look like rows of text. */
  misnamed: FoundFile[];
}

/** Tells the files that are read from those that are left out and deserve a warning. Any other is in no list. */
export async function sortFiles(files: FoundFile[]): Promise<Sorted> {
  const kinds = await mapConcurrently(files, kindOf);
  const of = (kind: keyof Sorted): FoundFile[] => files.filter((_, at) => kinds[at] === kind);
  return { data: of('data'), skipped: of('skipped'), misnamed: of('misnamed') };
}

async function kindOf(file: FoundFile): Promise<keyof Sorted | undefined> {
  const { entry, isSkipped } = file;
  const asData = isSkipped ? 'skipped' : 'data';
  const isNamedAsData = isSkipped ? isBeingCopied(entry.name) || isPartition(entry.name) : !holdsNoRows(entry);
  if (isNamedAsData || formatByName(entry.name)) return asData;
  if (entry.kind !== 'file' || entry.bytes === 0 || BOOKKEEPING.test(entry.name)) return undefined;
  try {
    if (await hasMagicBytes(entry)) return asData;
    if (!(await looksLikeRows(entry, fileSentence(file)))) return undefined;
    return isSkipped ? 'skipped' : 'misnamed';
  } catch (error) {
    // A lock file may be gone by now, and a note may be closed to the account.
    if (error instanceof Unverifiable) return undefined;
    throw error;
  }
}
