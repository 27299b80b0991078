import { QUICK_TO_SCAN } from '../../spread.ts';
import type { FormatReader } from '../formats/format.ts';
import { type DataFile, enoughForSample } from '../listing.ts';
import { describeCopies, openCopies } from './parts.ts';
import { withPartnersNames } from './positions.ts';
import type { SourceFormat } from './source.ts';

/** For a folder of plain files. */
export function copyingReader(format: SourceFormat): FormatReader {
  return {
    async describe(access, files, reading) {
      return withPartnersNames(await describeCopies(format, access, files), reading, []);
    },

    async open(access, all, request, notes) {
      const isSample = request.sampleRows !== undefined;
      const files = isSample ? enoughForSample(all) : all;
      const bytes = files.reduce((sum, file) => sum + file.bytes, 0);
      const share = (file: DataFile): number => Math.ceil((QUICK_TO_SCAN * file.bytes) / bytes);
      const parts = await openCopies(format, access, files, notes, { mostRows: isSample ? share : undefined });
      return withPartnersNames(parts, request, notes);
    },
  };
}
