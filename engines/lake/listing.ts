import { Unverifiable } from '../errors.ts';
import { type Format, fileFormat, tableFormat, unsupported } from './formats.ts';
import { contentOf, type Entry, type StoredFile } from './storage/storage.ts';

export interface DataFile extends StoredFile {
  /** The path from the lake's root, for messages. */
  name: string;
  format: Format;
  partition: Map<string, string | null>;
}

/** A table that is every file in its folder. */
export interface Listing {
  kind: 'plain';
  files: DataFile[];
  /** Names of what looks like data, but was left out. */
  hidden: string[];
}

const HOLDS_NO_ROWS = /\.(crc|md|md5|sha256)$|^(readme|license|notice|thumbs\.db|desktop\.ini)|\$folder\$$/i;
const DEEPEST_FOLDER = 40;

export const holdsNoRows = ({ name, bytes }: Entry): boolean => bytes === 0 || HOLDS_NO_ROWS.test(name);
export const isPartition = (name: string): boolean => name.indexOf('=') > 0;
export const isHidden = (name: string): boolean => /^[._]/.test(name) && !isPartition(name);

export function unescapePath(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes;
    }
  });
}

/** Hive and Trino write files without an extension. */
async function formatByContent(file: Entry, name: string): Promise<Format> {
  const magic = file.kind === 'file' ? (await contentOf(file, { start: 0, end: 4 })).toString('latin1') : '';
  if (magic === 'PAR1') return 'parquet';
  if (magic.startsWith('ORC') || /\.orc$/i.test(name)) throw unsupported(`${name} is in ORC format`);
  if (magic === 'Obj\x01' || /\.avro$/i.test(name)) throw unsupported(`${name} is in Avro format`);
  throw new Unverifiable(`${name} is not Parquet, CSV, TSV or JSONL, so its rows cannot be read.`);
}

/** Every data file of a table. A file that may hold rows but cannot be read is an error, never left out. */
export async function listFiles(table: Entry, tableName: string): Promise<Listing> {
  const listing: Listing = { kind: 'plain', files: [], hidden: [] };
  const list = table.kind === 'folder' ? await table.storage.tree(table.path) : undefined;
  const visit = async (entry: Entry, name: string, partition: DataFile['partition'], depth: number): Promise<void> => {
    if (entry.kind === 'broken') throw new Unverifiable(`${name} is a broken link, or was removed just now.`);
    if (!list || entry.kind !== 'folder') {
      const named = fileFormat(entry.name);
      if (!named && holdsNoRows(entry)) return;
      const format = named && entry.kind === 'file' ? named : await formatByContent(entry, name);
      listing.files.push({ ...entry, name, format, partition });
      return;
    }
    const children = await list(entry.path);
    const format = await tableFormat(children, list);
    if (format === 'Delta' || format === 'Iceberg')
      throw new Unverifiable(`${name} is a table of its own, in ${format} format. Name it, not the folder around it.`);
    if (format) throw unsupported(`${name} is a table in ${format} format`);
    if (depth > DEEPEST_FOLDER) throw new Unverifiable(`${tableName} holds folders more than ${DEEPEST_FOLDER} deep.`);
    const inner = depth > 0 && isPartition(entry.name) ? withPartition(partition, entry.name) : partition;
    for (const child of children) {
      if (!isHidden(child.name)) await visit(child, `${name}/${child.name}`, inner, depth + 1);
      else if (fileFormat(child.name)) listing.hidden.push(`${name}/${child.name}`);
    }
  };
  await visit(table, tableName, new Map(), 0);
  if (listing.files.length === 0) throw new Unverifiable(`The folder ${tableName} holds no data files.`);
  return listing;
}

function withPartition(outer: DataFile['partition'], entry: string): DataFile['partition'] {
  const cut = entry.indexOf('=');
  const column = unescapePath(entry.slice(0, cut));
  const value = entry.slice(cut + 1);
  if (outer.has(column)) throw new Unverifiable(`A path gives the partition column ${column} twice.`);
  return new Map([...outer, [column, value === '__HIVE_DEFAULT_PARTITION__' ? null : unescapePath(value)]]);
}
