import type { FormatReader } from './formats/format.ts';
import type { DataFile } from './listing.ts';
import { partitionsOf } from './partitions.ts';
import { textColumns, textParts } from './text-files.ts';

export const textReader: FormatReader = {
  /** A failure here settles nothing: the comparison reads the files with the entry's options, and reports its own. */
  async describe({ signal }, files) {
    const columns = await textColumns(files[0] as DataFile, signal).catch(() => []);
    return [{ files, scan: '', columns: columns.map((column) => ({ ...column, sql: '' })) }];
  },

  open(_access, files, request, notes) {
    const inPath = new Set(partitionsOf(files)?.columns.map((name) => name.toLowerCase()));
    const expectedColumns = request.expectedColumns.filter(({ name }) => !inPath.has(name.toLowerCase()));
    return textParts(files, { ...request, expectedColumns }, notes);
  },
};
