import { type Sentence, say } from '../../catalog/sentence.ts';
import type { DuckdbSession } from '../duckdb/session.ts';
import type { PinRequest, Snapshot } from '../engine.ts';
import type { Layout } from '../layout.ts';
import type { Access } from './access.ts';
import type { Readers } from './formats/readers.ts';
import type { DataFile, Listing } from './listing.ts';
import type { ManagedTable } from './managed/table.ts';
import { fileNumber, type Part } from './part.ts';
import { partitionsOf, requirePathsToAgree, withPathColumns } from './partitions.ts';
import { fileSentence, someSentences } from './path-sentence.ts';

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
  if (!isSample) notes.push(...(await rowCountNotes(access.session, parts, listing)));
  return {
    formats: [...new Set(files.map((file) => file.format))].sort(),
    parts: withPathColumns(parts),
    files,
    notes,
    partitions: partitionsOf(files),
    markOf: (file) => file.identity,
  };
}

/** Says which files have another number of rows than a manifest lists. */
async function rowCountNotes(session: DuckdbSession, parts: Part[], { listedRows }: Listing): Promise<Sentence[]> {
  const contradicted: Sentence[] = [];
  for (const part of parts.filter(({ files }) => files.some(({ name }) => listedRows?.has(name)))) {
    const counts = await session.rows(`SELECT ${fileNumber(part)} AS file, count(*) FROM ${part.scan} GROUP BY 1`);
    const found = new Map(counts.map(([at, rows]) => [Number(at), Number(rows)]));
    for (const [at, file] of part.files.entries()) {
      const rows = found.get(at) ?? 0;
      const listed = listedRows?.get(file.name) ?? rows;
      // Redshift counts a header as a row.
      const mayCountHeader = file.format === 'csv' || file.format === 'tsv';
      if (listed !== rows && !(mayCountHeader && listed === rows + 1))
        contradicted.push(say`${fileSentence(file)} has ${rows}, not ${listed}`);
    }
  }
  return contradicted.length > 0 ? [say`A manifest lists other numbers of rows: ${someSentences(contradicted)}.`] : [];
}
