import { closeSync, createWriteStream, openSync, readSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { newFile, type Workspace } from '../../scratch.ts';
import { evenlyChosen, STRETCHES } from '../../spread.ts';
import type { DataFile } from '../listing.ts';
import { disk } from '../storage/disk.ts';
import { isUrl } from '../storage/storage.ts';
import { Widened } from './column.ts';
import type { ReadBytes, Section, Source } from './source.ts';
import { CopyWriter } from './writer.ts';

/** DuckDB gives each thread a row group, and holds all of its pages. */
const GROUP_ROWS = 122_880;
const GROUP_BYTES = 16 * 2 ** 20;
const STEP_ROWS = 4096;
const STEP_BYTES = 2 ** 20;

/** Copies a file to Parquet in the scratch folder: all its rows, or about `mostRows` from all over it. */
export async function copyFile<File extends DataFile>(
  file: File,
  source: Source,
  { folder, signal }: Workspace,
  mostRows = Number.POSITIVE_INFINITY,
): Promise<File> {
  const path = newFile(folder);
  const write = async (sections: Section[]): Promise<number> => {
    try {
      return await writeSections(path, source, sections, signal);
    } catch (error) {
      if (error instanceof Widened) return write(sections);
      throw error;
    }
  };
  const bytes =
    mostRows === 0
      ? await write([])
      : await whileOpen(file, folder, (read) => write(cutDown(source.sections(read), mostRows)));
  return { ...file, path, bytes, storage: disk };
}

/** The decoders read each stream in small pieces, which would be too many requests to a store. */
async function whileOpen<T>(file: DataFile, folder: string, work: (read: ReadBytes) => Promise<T>): Promise<T> {
  if (isUrl(file.path)) {
    const path = newFile(folder);
    await pipeline(file.storage.stream(file), createWriteStream(path));
    return whileOpen({ ...file, path, storage: disk }, folder, work).finally(() => rm(path));
  }
  const descriptor = openSync((await disk.scannable(file, folder)).path, 'r');
  const read: ReadBytes = (start, end) => {
    if (start < 0 || end > file.bytes) throw new RangeError('beyond the file');
    const bytes = Buffer.allocUnsafe(end - start);
    if (readSync(descriptor, bytes, 0, bytes.length, start) < bytes.length) throw new RangeError('cut short');
    return bytes;
  };
  try {
    return await work(read);
  } finally {
    closeSync(descriptor);
  }
}

function cutDown(sections: Section[], mostRows: number): Section[] {
  const rows = sections.reduce((sum, section) => sum + section.rows, 0);
  if (rows <= mostRows) return sections;
  const count = Math.max(STRETCHES, Math.ceil((sections.length * mostRows) / rows));
  const chosen = evenlyChosen(sections, count, (section) => section.rows);
  return chosen.map((section) => ({ ...section, rows: Math.min(section.rows, Math.ceil(mostRows / chosen.length)) }));
}

async function writeSections(path: string, source: Source, sections: Section[], signal: AbortSignal): Promise<number> {
  const writer = await CopyWriter.create(path, source.columns);
  const size = (): number => source.columns.reduce((sum, column) => sum + column.size, 0);
  let waiting = 0;
  // It starts small and follows the rows' size, since a row may be many megabytes.
  let step = 1;
  for (const section of sections) {
    const addRows = section.open();
    for (let left = section.rows; left > 0; ) {
      const count = Math.min(step, left);
      const before = size();
      addRows(count);
      const after = size();
      step = Math.min(STEP_ROWS, step * 2, Math.ceil((count * STEP_BYTES) / (after - before)));
      left -= count;
      waiting += count;
      if (waiting < GROUP_ROWS && after < GROUP_BYTES) continue;
      await writer.writeGroup(waiting);
      signal.throwIfAborted();
      waiting = 0;
    }
  }
  if (waiting > 0) await writer.writeGroup(waiting);
  return writer.finish(source.metadata);
}
