import { evenlyChosen, STRETCHES } from '../spread.ts';
import { isUrl } from './storage/storage.ts';

const SAMPLE_BYTES = 32 * 2 ** 20;
const MOST_FETCHED = 200;
/** A remote file may have to be fetched whole, while a local one is read only in part. */
const FEWEST_FETCHED = 3;

/** Files from all over a table, for a sample that should not read all of it. A small table keeps them all. */
export function enoughForSample<File extends { path: string; bytes: number }>(files: File[]): File[] {
  const bytes = files.reduce((sum, file) => sum + file.bytes, 0);
  const affordable = Math.floor((files.length * SAMPLE_BYTES) / Math.max(1, bytes));
  const count = files.some(({ path }) => isUrl(path))
    ? Math.min(MOST_FETCHED, Math.max(FEWEST_FETCHED, affordable))
    : Math.max(STRETCHES, affordable);
  return evenlyChosen(files, count, (file) => file.bytes);
}
