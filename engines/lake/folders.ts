import { isGlob } from '../../catalog/names.ts';
import type { TablePattern } from '../../catalog/rules.ts';
import { type Sentence, say, words } from '../../catalog/sentence.ts';
import { Unverifiable } from '../errors.ts';
import type { Access } from './access.ts';
import { tableFormat, withoutExtension } from './formats/detection.ts';
import type { TableFormat } from './formats/format.ts';
import { isTransactional } from './formats/refused.ts';
import { fitsName, type Lake, type Place } from './lake.ts';
import { listFiles } from './list-files.ts';
import { holdsNoRows, isBeingCopied, isHidden, isPartition, type Listing } from './listing.ts';
import { looseTable } from './loose-files.ts';
import type { ManagedTable, WantedState } from './managed/table.ts';
import { below, type Entry, type Storage } from './storage/storage.ts';

/** Trino gives each table's folder a random ending. */
const UNIQUE_ENDING = /(?<=.)-[\da-f]{32}$/;

/** Tables that are files and folders, on a disk or in a bucket. */
export class Folders implements Lake {
  readonly defaultSchema = '';

  constructor(private readonly root: string) {}

  /** A folder is a table of files or a schema of tables. The config's names decide; without any, its content does. */
  async places({ storageOf }: Access, named: TablePattern[]): Promise<Place[]> {
    const storage = storageOf(this.root);
    const entries = await storage.entries(this.root);
    const format = await formatOf(storage, withoutLookalikes(entries));
    if (format)
      throw new Unverifiable(
        say`${words(this.root)} is itself a table, in ${words(format.label)} format. Set \`path\` to the folder above it.`,
      );
    const folders = new Set(entries.filter(({ kind }) => kind === 'folder').map(({ name }) => name));
    const topLevel = named.filter((pattern) => !pattern.schema);
    const places: Place[] = [];
    for (const place of await placesAmong(storage, entries, '', named)) {
      const asSchema = named.flatMap(({ schema }) => (schema && fitsName(schema, place.name) ? [schema] : []));
      const maybeSchema = folders.has(place.name) && (asSchema.length > 0 || named.length === 0);
      const inner = maybeSchema ? await storage.entries(below(this.root, place.name)) : [];
      const isSchema =
        maybeSchema &&
        !(await formatOf(storage, withoutLookalikes(inner))) &&
        (asSchema.length > 0 || holdsOnlyFolders(inner));
      const alsoTable = topLevel.some(
        ({ name }) => fitsName(name, place.name) && (!isGlob(name) || asSchema.every(isGlob)),
      );
      if (!isSchema || alsoTable) places.push(place);
      if (isSchema) places.push(...(await placesAmong(storage, inner, place.name, named)));
    }
    return places;
  }

  async contents(access: Access, place: Place, wanted: WantedState): Promise<Listing | ManagedTable> {
    const [entryName = '', rival] = place.entries;
    if (rival) throw new Unverifiable(say`The name fits ${words(place.entries.join(' and '))}. Remove one of them.`);
    const storage = access.storageOf(this.root);
    const name = place.schema ? `${place.schema}/${entryName}` : entryName;
    const entry = await storage.entry(below(this.root, name));
    if (!entry) throw new Unverifiable(say`${words(name)} is a broken link, or was removed just now.`);
    const children = entry.kind === 'folder' ? await storage.entries(entry.path) : [];
    const format = await formatOf(storage, children);
    if (format?.open) {
      const table = await format.open(access, { path: entry.path, name }, wanted);
      return { ...table, notes: [...table.notes, ...(await secondLogNotes(storage, children, name))] };
    }
    const listing = await listFiles(entry, name);
    if (wanted.chosen === undefined) return listing;
    throw new Unverifiable(say`\`versions\` names ${words(name)}, which is neither a Delta nor an Iceberg table.`);
  }
}

function formatOf(storage: Storage, entries: Entry[]): Promise<TableFormat | undefined> {
  return tableFormat(entries, (folder) => storage.entries(folder));
}

/** Among other tables, `base_2024` is a table too, and not a transactional folder. Hive's own have seven digits. */
function withoutLookalikes(entries: Entry[]): Entry[] {
  const others = entries.filter(({ name }) => !isTransactional(name) || /\d{7}/.test(name));
  const mayBeTable = ({ name, kind }: Entry): boolean =>
    !isHidden(name) && !isPartition(name) && (kind === 'folder' || withoutExtension(name) !== name);
  return others.some(mayBeTable) ? others : entries;
}

/** One of the two logs may have been left by a conversion, or lag behind the other. */
async function secondLogNotes(storage: Storage, entries: Entry[], name: string): Promise<Sentence[]> {
  const others = entries.filter((entry) => entry.name !== '_delta_log');
  const second = others.length < entries.length ? await formatOf(storage, others) : undefined;
  if (!second?.open) return [];
  return [
    say`${words(name)} has both a Delta log and ${words(second.label)} metadata, and was read as Delta. An engine that reads it as ${words(second.label)} may see other rows.`,
  ];
}

function holdsOnlyFolders(entries: Entry[]): boolean {
  return entries.every(({ name, kind }) => isHidden(name) || (!isPartition(name) && kind === 'folder'));
}

async function placesAmong(
  storage: Storage,
  entries: Entry[],
  schema: string,
  named: TablePattern[],
): Promise<Place[]> {
  const places = new Map<string, Place>();
  const loose: Entry[] = [];
  for (const entry of entries) {
    if (/^(\.|_temporary$|$)/.test(entry.name) || isPartition(entry.name) || isBeingCopied(entry.name)) continue;
    let name = withoutExtension(entry.name);
    if (name === entry.name && entry.kind !== 'folder') {
      if (!isHidden(name) && !holdsNoRows(entry)) loose.push(entry);
      continue;
    }
    const hasEnding =
      entry.kind === 'folder' && UNIQUE_ENDING.test(name) && !named.some((pattern) => pattern.name === name);
    if (hasEnding && (await formatOf(storage, await storage.entries(entry.path))))
      name = name.replace(UNIQUE_ENDING, '');
    places.set(name, { schema, name, entries: [...(places.get(name)?.entries ?? []), entry.name] });
  }
  const taken = [...places.keys()];
  const others: Place[] = [];
  for (const entry of loose) {
    const table = await looseTable(entry, schema, taken, named);
    if (table) places.set(table.name, { ...table, entries: [...(places.get(table.name)?.entries ?? []), entry.name] });
    else others.push({ schema, name: entry.name, entries: [entry.name], isOtherFile: true });
  }
  return [...places.values(), ...others];
}
