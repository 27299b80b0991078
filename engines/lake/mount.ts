import type { Sentence } from '../../catalog/sentence.ts';
import type { PinRequest, Snapshot } from '../engine.ts';
import type { Layout } from '../layout.ts';
import type { Access } from './access.ts';
import type { Readers } from './formats/readers.ts';
import type { DataFile, Listing } from './listing.ts';
import type { ManagedTable } from './managed/table.ts';
import type { Part } from './part.ts';
import { partitionsOf, requirePathsToAgree, withPathColumns } from './partitions.ts';

/** A table, made ready to be scanned. */
export interface Mounted {
  /** Present for a table that has a log. `home` is its folder. */
  log?: Pick<ManagedTable, 'version' | 'revision' | 'tableId'> & { home: string };
  formats: Layout['formats'];
  parts: Part[];
  /** Every file on which the rows depend. */
  files: Pick<DataFile, 'path' | 'identity' | 'bytes'>[];
  notes: Sentence[];
  partitions: Snapshot['partitions'];
  /** Changes whenever the rows that a file of one of the parts gives may have. */
  markOf(file: DataFile): string;
  /** The identities that `files` have now. */
  identitiesNow(): Promise<(string | undefined)[]>;
}

export async function mountListing(
  listing: Listing,
  access: Access,
  readers: Readers,
  request: PinRequest,
): Promise<Omit<Mounted, 'identitiesNow'>> {
  const { files } = listing;
  const notes = [...listing.notes];
  const parts = await readers.parts(files, (reader, share) => reader.open(access, share, request, notes));
  const isSample = request.sampleRows !== undefined;
  for (const part of isSample ? [] : parts) await requirePathsToAgree(access.session, part);
  return {
    formats: [...new Set(files.map((file) => file.format))].sort(),
    parts: withPathColumns(parts),
    files,
    notes,
    partitions: partitionsOf(files),
    markOf: (file) => file.identity,
  };
}
