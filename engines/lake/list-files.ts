import { Unverifiable } from '../errors.ts';
import { formatByContent, formatByName, tableFormat } from './formats/detection.ts';
import { type DataFile, holdsNoRows, isHidden, isPartition, type Listing, unescapePath } from './listing.ts';
import type { Entry } from './storage/storage.ts';
import { unsupported } from './unsupported.ts';

const DEEPEST_FOLDER = 40;

/** Every data file of a table. A file that may hold rows but cannot be read is an error, never left out. */
export async function listFiles(table: Entry, tableName: string): Promise<Listing> {
  const listing: Listing = { kind: 'plain', files: [], hidden: [] };
  const list = table.kind === 'folder' ? await table.storage.tree(table.path) : undefined;
  const visit = async (entry: Entry, name: string, partition: DataFile['partition'], depth: number): Promise<void> => {
    if (entry.kind === 'broken') throw new Unverifiable(`${name} is a broken link, or was removed just now.`);
    if (!list || entry.kind !== 'folder') {
      const named = formatByName(entry.name);
      if (!named && holdsNoRows(entry)) return;
      const format = named && entry.kind === 'file' ? named : await formatByContent(entry, name);
      listing.files.push({ ...entry, name, format: format.name, partition });
      return;
    }
    const children = await list(entry.path);
    const format = await tableFormat(children, list);
    if (format?.open)
      throw new Unverifiable(
        `${name} is a table of its own, in ${format.label} format. Name it, not the folder around it.`,
      );
    if (format) throw unsupported(`${name} is a table in ${format.label} format`);
    if (depth > DEEPEST_FOLDER) throw new Unverifiable(`${tableName} holds folders more than ${DEEPEST_FOLDER} deep.`);
    const inner = depth > 0 && isPartition(entry.name) ? withPartition(partition, entry.name) : partition;
    for (const child of children) {
      if (!isHidden(child.name)) await visit(child, `${name}/${child.name}`, inner, depth + 1);
      else if (formatByName(child.name)) listing.hidden.push(`${name}/${child.name}`);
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
