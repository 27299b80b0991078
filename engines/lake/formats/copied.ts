import { SOURCE_FORMATS } from '../copies/formats.ts';
import type { FileFormat, FormatReader } from './format.ts';

/* Formats that DuckDB cannot scan, so that their files are copied to Parquet first. */

async function loadReader(name: keyof typeof SOURCE_FORMATS): Promise<FormatReader> {
  return (await import('../copies/reader.ts')).copyingReader(await SOURCE_FORMATS[name]());
}

const PACKAGES = ['fzstd', 'hysnappy', 'hyparquet-writer'];

export const orc: FileFormat = {
  name: 'orc',
  label: 'ORC',
  extension: /\.((snappy|zlib|zstd|lz4|lzo|brotli)\.)?orc$/i,
  magic: 'ORC',
  packages: [...PACKAGES, 'protobufjs', 'lz4js'],
  loadReader: () => loadReader('orc'),
};

export const avro: FileFormat = {
  name: 'avro',
  label: 'Avro',
  extension: /\.((snappy|deflate|zstandard|zstd|bz2|bzip2|xz)\.)?avro$/i,
  magic: 'Obj\x01',
  packages: [...PACKAGES, 'avsc'],
  loadReader: () => loadReader('avro'),
};
