import { Unverifiable } from '../errors.ts';
import type { Entry, ListFolder } from './storage/storage.ts';

export type Format = 'parquet' | 'csv' | 'tsv' | 'jsonl';
export type TableFormat = 'Delta' | 'Iceberg' | 'Hudi' | 'Hive ACID' | 'Paimon' | 'Spark streaming';

const READABLE = /\.(?:(?:(?:snappy|zstd|gz|gzip|lz4)\.)?(parquet|parq|pq)|(csv|tsv|jsonl|ndjson)(?:\.gz|\.gzip)?)$/i;
const UNREADABLE = /\.(orc|avro|xlsx?|arrow|feather|(?:csv|tsv|jsonl)\.(?:zip|bz2|zst|xz))$/i;
const ACID_FOLDER = /^(base_\d{7}|(delete_)?delta_\d{7}_\d{7})(_\d{4})?(_v\d+)?$/;

export function fileFormat(name: string): Format | undefined {
  const [, parquet, text] = READABLE.exec(name) ?? [];
  return parquet ? 'parquet' : (text?.toLowerCase().replace('ndjson', 'jsonl') as Format | undefined);
}

export function withoutExtension(name: string): string {
  return name.replace(READABLE, '').replace(UNREADABLE, '');
}

export function startsAsGzip(bytes: Buffer): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

export function isMetadataFile(name: string): boolean {
  return /^[^.].*\.metadata\.json(\.gz)?$/.test(name);
}

/** What, other than the folder's listing, decides which of its files count. */
export async function tableFormat(entries: Entry[], list: ListFolder): Promise<TableFormat | undefined> {
  const has = (wanted: string): boolean => entries.some(({ name }) => name === wanted);
  const inside = async (folder: string): Promise<string[]> => {
    const found = entries.find(({ name, kind }) => name === folder && kind === 'folder');
    return found ? (await list(found.path)).map(({ name }) => name) : [];
  };
  // A table may carry a second format's metadata for other readers, which lags behind its own.
  if (entries.some(({ name }) => name === '.hoodie' || name.startsWith('.hoodie_partition_metadata'))) return 'Hudi';
  if (has('_delta_log')) return 'Delta';
  if (has('manifest') && (await inside('schema')).includes('schema-0')) return 'Paimon';
  if ((await inside('metadata')).some((name) => isMetadataFile(name) || name === 'version-hint.text')) return 'Iceberg';
  if (has('_orc_acid_version') || entries.some(({ name, kind }) => kind === 'folder' && ACID_FOLDER.test(name)))
    return 'Hive ACID';
  return has('_spark_metadata') ? 'Spark streaming' : undefined;
}

/** `fact` is a sentence, without its full stop, that ends in the name of the feature. */
export function unsupported(fact: string): Unverifiable {
  return new Unverifiable(`${fact}, which the embedded reader does not support. Read it through Trino.`);
}
