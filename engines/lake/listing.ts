import { closeSync, openSync, readdirSync, readSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { globMatcher, isGlob, looseName } from '../../catalog/names.ts';
import type { TablePattern } from '../../catalog/rules.ts';
import type { TableName } from '../../catalog/table.ts';
import { codeOf, Unverifiable } from '../errors.ts';
import { identityOf } from '../file-identity.ts';

export type Format = 'parquet' | 'csv' | 'tsv' | 'jsonl';

export interface DataFile {
  path: string;
  /** The path from the lake's root, for messages. */
  name: string;
  format: Format;
  bytes: number;
  /** Changes whenever the content may have. */
  identity: string;
  partition: Map<string, string | null>;
}

/** A table, and the names in its schema's folder that claim to be it. */
export interface Place extends TableName {
  entries: string[];
}

const READABLE = /\.(?:(?:(?:snappy|zstd|gz|gzip|lz4)\.)?(parquet|parq|pq)|(csv|tsv|jsonl|ndjson)(?:\.gz|\.gzip)?)$/i;
const UNREADABLE = /\.(orc|avro|xlsx?|arrow|feather|(?:csv|tsv|jsonl)\.(?:zip|bz2|zst|xz))$/i;
const HOLDS_NO_ROWS = /\.(crc|md|md5|sha256)$|^(readme|license|notice|thumbs\.db|desktop\.ini)|\$folder\$$/i;
const TABLE_FORMAT_MARKS: Record<string, string> = {
  _delta_log: 'Delta',
  '.hoodie': 'Hudi',
  _spark_metadata: 'Spark streaming',
};
const DEEPEST_FOLDER = 40;
/** part-10 comes after part-9, as its rows probably do. */
const NATURAL_ORDER = new Intl.Collator('en', { numeric: true });

const isPartition = (name: string): boolean => name.indexOf('=') > 0;
const isHidden = (name: string): boolean => /^[._]/.test(name) && !isPartition(name);

function isFolder(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;
}

function entriesOf(folder: string): string[] {
  try {
    return readdirSync(folder).sort(NATURAL_ORDER.compare);
  } catch (error) {
    const cause = codeOf(error) === 'ENOENT' ? 'does not exist' : `cannot be read (${codeOf(error)})`;
    throw new Unverifiable(`The folder ${folder} ${cause}.`);
  }
}

export function placesIn(root: string, schema: string): Place[] {
  const places = new Map<string, Place>();
  for (const entry of entriesOf(join(root, schema))) {
    if (entry.startsWith('.') || isPartition(entry) || /^_(temporary|delta_log|spark_metadata)$/.test(entry)) continue;
    const name = entry.replace(READABLE, '').replace(UNREADABLE, '');
    if (name === entry && !isFolder(join(root, schema, entry))) continue;
    places.set(name, { schema, name, entries: [...(places.get(name)?.entries ?? []), entry] });
  }
  return [...places.values()];
}

/** A folder is a table of files or a schema of tables. The config's names decide; without any, its content does. */
export function listPlaces(root: string, named: TablePattern[]): Place[] {
  const fits = (pattern: string, name: string): boolean =>
    globMatcher(pattern)(name) || looseName(pattern) === looseName(name);
  const topLevel = named.filter((pattern) => !pattern.schema);
  return placesIn(root, '').flatMap((place) => {
    const folder = join(root, place.name);
    if (!isFolder(folder)) return [place];
    const asSchema = named.flatMap(({ schema }) => (schema && fits(schema, place.name) ? [schema] : []));
    if (asSchema.length === 0)
      return named.length === 0 && holdsOnlyTables(folder) ? placesIn(root, place.name) : [place];
    const alsoTable = topLevel.some(({ name }) => fits(name, place.name) && (!isGlob(name) || asSchema.every(isGlob)));
    return [...(alsoTable ? [place] : []), ...placesIn(root, place.name)];
  });
}

function holdsOnlyTables(folder: string): boolean {
  const entries = entriesOf(folder).filter((name) => !isHidden(name));
  return (
    tableFormat(folder) === undefined && entries.every((name) => !isPartition(name) && isFolder(join(folder, name)))
  );
}

function tableFormat(folder: string): string | undefined {
  const entries = entriesOf(folder);
  const metadata =
    entries.includes('metadata') && isFolder(join(folder, 'metadata')) ? entriesOf(join(folder, 'metadata')) : [];
  if (metadata.some((name) => name.includes('.metadata.json'))) return 'Iceberg';
  return Object.entries(TABLE_FORMAT_MARKS).find(([mark]) => entries.includes(mark))?.[1];
}

function startsAsParquet(path: string): boolean {
  const descriptor = openSync(path, 'r');
  const magic = Buffer.alloc(4);
  readSync(descriptor, magic);
  closeSync(descriptor);
  return magic.toString('latin1') === 'PAR1';
}

function formatOf(name: string): Format | undefined {
  const [, parquet, text] = READABLE.exec(name) ?? [];
  return parquet ? 'parquet' : (text?.toLowerCase().replace('ndjson', 'jsonl') as Format | undefined);
}

function unescapePath(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes;
    }
  });
}

/** Every data file of a table. A file that may hold rows but cannot be read is an error, never left out. */
export function listFiles(root: string, place: Place): { files: DataFile[]; hidden: string[] } {
  if (place.entries.length > 1)
    throw new Unverifiable(`The name fits ${place.entries.join(' and ')}. Remove one of them.`);
  const files: DataFile[] = [];
  const hidden: string[] = [];
  const visit = (name: string, entry: string, partition: DataFile['partition'], depth: number): void => {
    const path = join(root, name);
    const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
    if (!stats) throw new Unverifiable(`${name} is a broken link, or was removed just now.`);
    if (!stats.isDirectory()) {
      const named = formatOf(entry);
      if (!named && (stats.size === 0n || HOLDS_NO_ROWS.test(entry))) return;
      const format = stats.isFile() ? (named ?? (startsAsParquet(path) ? 'parquet' : undefined)) : undefined;
      if (!format) throw new Unverifiable(`${name} is not Parquet, CSV, TSV or JSONL, so its rows cannot be read.`);
      const identity = identityOf(path, stats);
      files.push({ path, name, format, bytes: Number(stats.size), identity, partition });
      return;
    }
    const format = tableFormat(path);
    if (format)
      throw new Unverifiable(`${name} is a ${format} table. Its log decides which files count, and is not supported.`);
    if (depth > DEEPEST_FOLDER) throw new Unverifiable(`${place.name} holds folders more than ${DEEPEST_FOLDER} deep.`);
    const inner = depth > 0 && isPartition(entry) ? withPartition(partition, entry) : partition;
    for (const child of entriesOf(path)) {
      if (!isHidden(child)) visit(join(name, child), child, inner, depth + 1);
      else if (formatOf(child)) hidden.push(join(name, child));
    }
  };
  for (const entry of place.entries) visit(join(place.schema, entry), entry, new Map(), 0);
  if (files.length === 0) throw new Unverifiable(`The folder ${join(place.schema, place.name)} holds no data files.`);
  return { files, hidden };
}

function withPartition(outer: DataFile['partition'], entry: string): DataFile['partition'] {
  const cut = entry.indexOf('=');
  const [column, value] = [unescapePath(entry.slice(0, cut)), entry.slice(cut + 1)];
  if (outer.has(column)) throw new Unverifiable(`A path gives the partition column ${column} twice.`);
  return new Map([...outer, [column, value === '__HIVE_DEFAULT_PARTITION__' ? null : unescapePath(value)]]);
}
