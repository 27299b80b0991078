import type { FileFormat, FormatReader } from './format.ts';

async function loadReader(): Promise<FormatReader> {
  return (await import('../text-reader.ts')).textReader;
}

export const csv: FileFormat = { name: 'csv', label: 'CSV', extension: /\.csv(\.gz|\.gzip)?$/i, loadReader };
export const tsv: FileFormat = { name: 'tsv', label: 'TSV', extension: /\.tsv(\.gz|\.gzip)?$/i, loadReader };
export const jsonl: FileFormat = {
  name: 'jsonl',
  label: 'JSONL',
  extension: /\.(jsonl|ndjson)(\.gz|\.gzip)?$/i,
  loadReader,
};
