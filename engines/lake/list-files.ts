import { type Sentence, say, words } from '../../catalog/sentence.ts';
import { Unverifiable } from '../errors.ts';
import { formatOfFile, tableFormat } from './formats/detection.ts';
import { readJobMarkers } from './job-markers.ts';
import { sortFiles } from './left-out.ts';
import {
  type DataFile,
  type FoundFile,
  isHidden,
  isPartition,
  type Listing,
  NULL_PARTITION,
  unescapePath,
} from './listing.ts';
import { pathSentence, someSentences } from './path-sentence.ts';
import type { Entry } from './storage/storage.ts';
import { heldToManifests, manifestsAmong, SYMLINK_FOLDER } from './unload-manifests.ts';
import { unsupported } from './unsupported.ts';

const DEEPEST_FOLDER = 40;

/** Every data file of a table. A file that may hold rows but cannot be read is an error, never left out. */
export async function listFiles(table: Entry, tableName: string): Promise<Listing> {
  const found = await walk(table, tableName);
  const { uncommitted, absent } = await readJobMarkers(found);
  const manifests = table.kind === 'folder' ? await manifestsAmong(found) : [];
  const manifestFiles = new Set(manifests.map(({ file }) => file));
  const { data: visible, skipped, misnamed } = await sortFiles(found.filter((file) => !manifestFiles.has(file)));
  const data = visible.filter((file) => !uncommitted.has(file));
  if (data.length === 0) throw new Unverifiable(say`The folder ${words(tableName)} holds no data files.`);

  const files: DataFile[] = [];
  for (const { entry, name, partition } of data) {
    const format = await formatOfFile(entry, name, tableName);
    files.push({ ...entry, name, folder: tableName, format: format.name, partition });
  }
  const namesOf = (some: FoundFile[]): string[] => some.map(({ name }) => name);
  const replaced = namesOf(visible.filter((file) => uncommitted.has(file)));
  const subfolders = [...new Set(data.flatMap(({ subfolder }) => subfolder ?? []))];
  const note = (fact: Sentence, names: string[]): Sentence[] =>
    names.length > 0 ? [say`${fact}: ${someSentences(names.map((name) => pathSentence(name, tableName)))}.`] : [];
  const listed = heldToManifests(manifests, data);
  const notes = [
    ...note(
      say`Files whose names start with _ or . or end in ._COPYING_ were left out, as Spark does`,
      namesOf(skipped),
    ),
    ...note(
      say`Files named as notes or checksums were left out, but they seem to hold rows, and Spark reads them`,
      namesOf(misnamed),
    ),
    ...note(say`A \`_committed_\` marker names files that are absent`, absent),
    ...note(
      say`Files that Databricks has replaced or never committed were left out. Other engines read them`,
      replaced,
    ),
    ...note(say`Subfolders that are no partitions were read, but Spark and Trino would skip them`, subfolders),
    ...listed.notes,
  ];
  return { kind: 'plain', files, notes, listedRows: listed.rows };
}

/** Every file below a table's folder. A folder that is skipped counts as one, and is not entered. */
async function walk(table: Entry, tableName: string): Promise<FoundFile[]> {
  const found: FoundFile[] = [];
  const list = table.kind === 'folder' ? await table.storage.tree(table.path) : undefined;
  const visit = async (here: FoundFile, depth: number): Promise<void> => {
    const { entry, name, isSkipped } = here;
    const said = (): Sentence => pathSentence(name, tableName);
    if (entry.kind === 'broken' && !isSkipped)
      throw new Unverifiable(say`${said()} is a broken link, or was removed just now.`);
    const holdsManifests = name.split('/').includes(SYMLINK_FOLDER);
    if (!list || entry.kind !== 'folder' || (isSkipped && !holdsManifests)) {
      found.push(here);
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
    const inner = { ...here };
    if (depth > 0 && isPartition(entry.name)) inner.partition = withPartition(here.partition, entry.name);
    else if (depth > 0) inner.subfolder ??= name;
    for (const child of children)
      await visit(
        { ...inner, entry: child, name: `${name}/${child.name}`, isSkipped: isSkipped || isHidden(child.name) },
        depth + 1,
      );
  };
  await visit({ entry: table, name: tableName, folder: tableName, partition: new Map(), isSkipped: false }, 0);
  return found;
}

function withPartition(outer: DataFile['partition'], entry: string): DataFile['partition'] {
  const cut = entry.indexOf('=');
  const column = unescapePath(entry.slice(0, cut));
  const value = entry.slice(cut + 1);
  if (outer.has(column)) throw new Unverifiable(say`A path gives the partition column ${pathSentence(column)} twice.`);
  return new Map([...outer, [column, value === NULL_PARTITION ? null : unescapePath(value)]]);
}
