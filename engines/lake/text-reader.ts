import type { FormatReader } from './formats/format.ts';
import { withoutPathColumns } from './partitions.ts';
import { textColumns, textParts } from './text-files.ts';

export const textReader: FormatReader = {
  /** A failure here settles nothing: the comparison reads the files with the entry's options, and reports its own. */
  async describe({ signal }, files, reading) {
    const request = withoutPathColumns({ ...reading, signal }, files);
    const columns = await textColumns(files, request).catch(() => []);
    return [{ files, scan: '', columns: columns.map((column) => ({ ...column, sql: '' })) }];
  },

  open(_access, files, request, notes) {
    return textParts(files, withoutPathColumns(request, files), notes);
  },
};
