import { enoughForSample } from '../listing.ts';
import type { Part } from '../part.ts';
import { isUrl } from '../storage/storage.ts';
import type { FileFormat, FormatReader } from './format.ts';

export const parquet: FileFormat = {
  name: 'parquet',
  label: 'Parquet',
  extension: /\.((snappy|zstd|gz|gzip|lz4)\.)?(parquet|parq|pq)$/i,
  magic: 'PAR1',
  packages: ['hyparquet', 'hyparquet-compressors'],
  loadReader,
};

async function loadReader(): Promise<FormatReader> {
  const reader = new (await import('../parquet.ts')).ParquetReader();
  const { gathered } = await import('../small-files.ts');
  return {
    readAhead: (access, files) => reader.parts(access, files),
    describe: (access, files) => reader.parts(access, files),
    open: async (access, files, { sampleRows }) => {
      const isSample = sampleRows !== undefined;
      const wanted = isSample && files.some(({ path }) => isUrl(path)) ? enoughForSample(files) : files;
      const parts: Part[] = [];
      for (const part of await reader.open(access, wanted, isSample)) parts.push(await gathered(access, part));
      return parts;
    },
  };
}
