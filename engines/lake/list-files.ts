import { type Sentence, say, words } from '../../catalog/sentence.ts';
import { Unverifiable } from '../errors.ts';
import { formatByContent, formatByName, tableFormat } from './formats/detection.ts';
import {
  type DataFile,
  holdsNoRows,
  isHidden,
  isPartition,
  type Listing,
  NULL_PARTITION,
  unescapePath,
} from './listing.ts';
import { pathSentence } from './path-sentence.ts';
import type { Entry } from './storage/storage.ts';
import { unsupported } from './unsupported.ts';

const DEEPEST_FOLDER = 40;

/** Every data file of a table. A file that may hold rows but cannot be read is an error, never left out. */
export async function listFiles(table: Entry, tableName: string): Promise<Listing> {
  const listing: Listing = { kind: 'plain', files: [], hidden: [] };
  const list = table.kind === 'folder' ? await table.storage.tree(table.path) : undefined;
  const visit = async (entry: Entry, name: string, partition: DataFile['partition'], depth: number): Promise<void> => {
    const said = (): Sentence => pathSentence(name, tableName);
    if (entry.kind === 'broken') throw new Unverifiable(say`${said()} is a broken link, or was removed just now.`);
    if (!list || entry.kind !== 'folder') {
      const named = formatByName(entry.name);
      if (!named && holdsNoRows(entry)) return;
      const format = named && entry.kind === 'file' ? named : await formatByContent(entry, name, tableName);
      listing.files.push({ ...entry, name, folder: tableName, format: format.name, partition });
      return;
    }
    const children = await list(entry.path);
    const format = await tableFormat(children, list);
    if (format?.open)
      throw new Unverifiable(
        say`${said()} is a table of its own, in ${words(format.label)} format. Name it, not the folder around it.`,
      );
    if (format) throw unsupported(say`${said()} is a table in ${words(format.label)} format`);
    if (depth > DEEPEST_FOLDER)
      throw new Unverifiable(say`${words(tableName)} holds folders more than ${DEEPEST_FOLDER} deep.`);
    const inner = depth > 0 && isPartition(entry.name) ? withPartition(partition, entry.name) : partition;
    for (const child of children) {
      if (!isHidden(child.name)) await visit(child, `${name}/${child.name}`, inner, depth + 1);
      else if (formatByName(child.name)) listing.hidden.push(pathSentence(`${name}/${child.name}`, tableName));
    }
  };
  await visit(table, tableName, new Map(), 0);
  if (listing.files.length === 0) throw new Unverifiable(say`The folder ${words(tableName)} holds no data files.`);
  return listing;
}

function withPartition(outer: DataFile['partition'], entry: string): DataFile['partition'] {
  const cut = entry.indexOf('=');
  const column = unescapePath(entry.slice(0, cut));
  const value = entry.slice(cut + 1);
  if (outer.has(column)) throw new Unverifiable(say`A path gives the partition column ${pathSentence(column)} twice.`);
  return new Map([...outer, [column, value === NULL_PARTITION ? null : unescapePath(value)]]);
}
