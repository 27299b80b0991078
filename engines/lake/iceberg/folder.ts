import { gunzipSync } from 'node:zlib';
import { z } from 'zod';
import { type Sentence, say, words } from '../../../catalog/sentence.ts';
import { Interrupted, Unverifiable } from '../../errors.ts';
import type { Access } from '../access.ts';
import { mapConcurrently } from '../concurrency.ts';
import { startsAsGzip } from '../gzip.ts';
import { Damaged, damaged, parseJson, shaped } from '../managed/documents.ts';
import { type Home, nameWithin } from '../managed/home.ts';
import { chosenNote, type ManagedTable, type WantedState } from '../managed/table.ts';
import { pathSentence, someSentences } from '../path-sentence.ts';
import { baseName, below, contentOf, type Entry } from '../storage/storage.ts';
import { isMetadataFile, VERSION_HINT } from './file-names.ts';
import { parseMetadataJson, toMetadata } from './metadata.ts';
import { icebergTable } from './table.ts';

const lineage = z.object({
  'table-uuid': z.string().nullish(),
  'metadata-log': z.array(z.object({ 'metadata-file': z.string() })).nullish(),
});

/** Only its content says whether such a file is the newest. */
const UNNUMBERED = -1;

interface Read {
  file: Entry;
  name: Sentence;
  document: unknown;
  table?: string | null;
  /** The names of the metadata files that came before it. */
  earlier: Set<string>;
}

/** `v3.metadata.json` and `00003-….metadata.json` are both version 3. A name that is only a UUID has none. */
function versionOf({ name }: Entry): number {
  return Number(/^v(\d+)\.|^(\d+)(?:\.|-(?![\da-f]{4}-))/.exec(name)?.slice(1).find(Boolean) ?? UNNUMBERED);
}

async function read(file: Entry, home: Home): Promise<Read> {
  const name = nameWithin(home, file.path);
  let bytes = await contentOf(file);
  try {
    if (startsAsGzip(bytes)) bytes = gunzipSync(bytes);
  } catch {
    throw damaged(name, say`it is not a whole gzip file`);
  }
  const document = parseJson(bytes.toString(), name, parseMetadataJson);
  const { 'table-uuid': table, 'metadata-log': log } = shaped(lineage, document, name);
  return { file, name, document, table, earlier: new Set(log?.map((entry) => baseName(entry['metadata-file']))) };
}

/** An Iceberg table without its catalog, whose folder must then show which metadata file is current. */
export async function icebergFolder(access: Access, home: Home, wanted: WantedState): Promise<ManagedTable> {
  const { chosen, revision } = wanted;
  const folder = below(home.path, 'metadata');
  const entries = await access.storageOf(folder).entries(folder);
  const files = entries.filter(({ name }) => isMetadataFile(name)).sort((a, b) => versionOf(a) - versionOf(b));
  const newest = files.at(-1);
  if (!newest) throw new Unverifiable(say`${home} is an Iceberg table without a metadata file.`);
  if (chosen === undefined || !isMetadataFile(chosen)) {
    const { current, notes } = await currentOf(files, await hintOf(entries, files, home), home);
    const table = await icebergTable(access, home, toMetadata(current.document, current.name, home.name), wanted);
    return { ...table, notes: [...table.notes, ...notes] };
  }
  const named = files.find(({ name }) => name === chosen);
  if (!named) throw new Unverifiable(say`${home} has no metadata file ${words(chosen)}.`);
  const { document, name } = await read(named, home);
  const table = await icebergTable(access, home, toMetadata(document, name, home.name), { revision });
  return {
    ...table,
    version: `${table.version} of ${chosen}`,
    notes: [chosenNote(home.name, chosen, pathSentence(newest.name))],
  };
}

/** The files that `version-hint.text` may mean. It holds a version, or a file's name without its extension. */
async function hintOf(entries: Entry[], files: Entry[], home: Home): Promise<Entry[]> {
  const file = entries.find(({ name }) => name === VERSION_HINT);
  const hint = file ? (await contentOf(file)).toString().trim() : '';
  const meant = files.filter((one) =>
    /^\d+$/.test(hint) ? versionOf(one) === Number(hint) : one.name === hint || one.name.startsWith(`${hint}.`),
  );
  const isAhead = Number(/^v?(\d+)($|[.-])/.exec(hint)?.[1]) > versionOf(files.at(-1) as Entry);
  if (meant.length === 0 && isAhead)
    throw new Interrupted(say`The version hint of ${home} names a metadata file that is missing.`);
  return meant;
}

async function currentOf(files: Entry[], hinted: Entry[], home: Home): Promise<{ current: Read; notes: Sentence[] }> {
  const undecided = (why: Sentence): Unverifiable =>
    new Unverifiable(
      say`${why}, so only its catalog knows its state. Use \`catalog\`, or name the metadata file in \`versions\`.`,
    );
  const highest = versionOf(files.at(-1) as Entry);
  const rivals = await mapConcurrently(
    files.filter((file) => [highest, UNNUMBERED].includes(versionOf(file))),
    (file) => read(file, home),
  );
  const latest = rivals.filter(({ file }) => !rivals.some(({ earlier }) => earlier.has(file.name)));
  const [current, other] =
    latest.length > 1 && hinted.length === 1 ? latest.filter(({ file }) => file === hinted[0]) : latest;
  if (!current || other)
    throw undecided(
      say`${home} has rival metadata files (${someSentences(latest.map(({ file }) => pathSentence(file.name)))})`,
    );
  if (hinted.length === 1 && hinted[0] === current.file) return { current, notes: [] };

  // A table that was dropped and made again in the same folder starts its numbers anew.
  const unrelated = files.filter((file) => file !== current.file && !current.earlier.has(file.name));
  for (const file of new Set([unrelated[0], unrelated.at(-1), ...hinted].filter((one) => one !== undefined))) {
    const table = await read(file, home).then((one) => one.table, orNothingIfDamaged);
    if (table && table !== current.table)
      throw undecided(say`The folder ${home} holds the metadata of more than one table`);
  }
  const isBehind = hinted.length > 0 && !hinted.includes(current.file);
  return {
    current,
    notes: isBehind
      ? [say`The version hint of ${home} is out of date. ${pathSentence(current.file.name)} was read.`]
      : [],
  };
}

/** What a failed commit left behind says nothing about the table. */
function orNothingIfDamaged(error: unknown): undefined {
  if (!(error instanceof Damaged)) throw error;
}
