import type { FileFormat, FormatReader } from './format.ts';

async function loadReader(): Promise<FormatReader> {
  return (await import('../text-reader.ts')).textReader;
}

export const COMPRESSION_ENDING = /\.(gz|gzip|zstd?|bz2|deflate)$/i;

function textFormat(name: string, label: string, endings: string): FileFormat {
  const extension = new RegExp(`\\.(${endings})(${COMPRESSION_ENDING.source}|$)`, 'i');
  return { name, label, extension, packages: ['fzstd', 'unbzip2-stream'], loadReader };
}

export const csv = textFormat('csv', 'CSV', 'csv');
export const tsv = textFormat('tsv', 'TSV', 'tsv');
export const jsonl = textFormat('jsonl', 'JSON', 'jsonl|ndjson|json');
