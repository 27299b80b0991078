import { someOf } from '../../cutover/wording.ts';
import type { PinRequest, Snapshot } from '../engine.ts';
import type { Access } from './access.ts';
import type { DataFile, Listing } from './listing.ts';
import type { ManagedTable } from './managed/table.ts';
import type { ParquetReader } from './parquet.ts';
import type { Part } from './part.ts';
import { partitionsOf, requirePathsToAgree, withPathColumns } from './partitions.ts';
import { isOnS3 } from './storage/storage.ts';

/** A table, made ready to be scanned. */
export interface Mounted {
  /** Present for a table that has a log. `home` is its folder. */
  log?: Pick<ManagedTable, 'version' | 'revision' | 'tableId'> & { home: string };
  parts: Part[];
  /** Every file on which the rows depend. */
  files: Pick<DataFile, 'path' | 'identity' | 'bytes'>[];
  notes: string[];
  partitions: Snapshot['partitions'];
  /** Changes whenever the rows that a file of one of the parts gives may have. */
  markOf(file: DataFile): string;
  /** The identities that `files` have now. */
  identitiesNow(): Promise<(string | undefined)[]>;
}

const SAMPLE_BYTES = 32 * 2 ** 20;
const SAMPLE_FILES = 200;

/** The first files, for a sample that should not fetch a whole table. */
export function enoughForSample<File extends { bytes: number }>(files: File[]): File[] {
  let before = 0;
  return files.slice(0, SAMPLE_FILES).filter(({ bytes }) => {
    before += bytes;
    return before - bytes < SAMPLE_BYTES;
  });
}

export async function mountListing(
  { files, hidden }: Listing,
  access: Access,
  parquet: ParquetReader,
  request: PinRequest,
): Promise<Omit<Mounted, 'identitiesNow'>> {
  const notes: string[] = [];
  if (hidden.length > 0)
    notes.push(`Files whose names start with _ or . were left out, as Spark and Hive do: ${someOf(hidden)}.`);
  const isSample = request.sampleRows !== undefined;
  const stored = files.filter((file) => file.format === 'parquet');
  const wanted = isSample && stored.some(({ path }) => isOnS3(path)) ? enoughForSample(stored) : stored;
  const parts: Part[] = await parquet.open(access, wanted, isSample);
  const texts = files.filter((file) => file.format !== 'parquet');
  if (texts.length > 0) {
    const { textParts } = await import('./text-files.ts');
    const inPath = new Set(partitionsOf(texts)?.columns.map((name) => name.toLowerCase()));
    const expectedColumns = request.expectedColumns.filter(({ name }) => !inPath.has(name.toLowerCase()));
    parts.push(...(await textParts(texts, { ...request, expectedColumns }, notes)));
  }
  for (const part of isSample ? [] : parts) await requirePathsToAgree(access.session, part);
  return {
    parts: withPathColumns(parts),
    files,
    notes,
    partitions: partitionsOf(files),
    markOf: (file) => file.identity,
  };
}
