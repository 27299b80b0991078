import { z } from 'zod';
import { type Sentence, say } from '../../catalog/sentence.ts';
import { mapConcurrently } from './concurrency.ts';
import { type FoundFile, folderOf, unescapePath } from './listing.ts';
import { fileSentence, pathSentence, someSentences } from './path-sentence.ts';
import { baseName, contentOf, type Entry } from './storage/storage.ts';

/** A list of a table's files, which Redshift, Athena, Aurora and Delta leave among them. */
export interface Manifest {
  file: FoundFile;
  entries: ManifestEntry[];
}

/** Delta keeps its lists for Presto here, in folders that mirror the table's. */
export const SYMLINK_FOLDER = '_symlink_format_manifest';

const MANIFEST_NAME = /manifest(\.(csv|json|txt))?$/i;
const FILE_URL = /^(s3[an]?|hdfs|file|dbfs|gs|abfss?|wasbs?):\//;
const JSON_START = /^\s*\{\s*"(entries|schema|meta|author)"\s*:/;
const START_BYTES = 64;

const sizes = z.object({ content_length: z.number().optional(), record_count: z.number().optional() });
const manifestEntry = z.object({ url: z.string(), meta: sizes.optional().catch(undefined) });
const jsonManifest = z.object({ entries: z.array(manifestEntry) });
type ManifestEntry = z.infer<typeof manifestEntry>;

/** Undefined for anything else, since a file of rows may be called `cargo_manifest.csv`. */
async function entriesIn(file: Entry): Promise<ManifestEntry[] | undefined> {
  if (file.bytes === 0) return [];
  const start = (await contentOf(file, { start: 0, end: START_BYTES })).toString();
  if (!FILE_URL.test(start) && !JSON_START.test(start)) return undefined;
  const text = (await contentOf(file)).toString();
  if (FILE_URL.test(start)) {
    const lines = text.split(/\r?\n/).filter(Boolean);
    return lines.every((line) => FILE_URL.test(line)) ? lines.map((url) => ({ url })) : undefined;
  }
  try {
    return jsonManifest.parse(JSON.parse(text)).entries;
  } catch {
    return undefined;
  }
}

export async function manifestsAmong(files: FoundFile[]): Promise<Manifest[]> {
  const candidates = files.filter(({ entry }) => entry.kind === 'file' && MANIFEST_NAME.test(entry.name));
  const read = await mapConcurrently(candidates, async (file) => ({ file, entries: await entriesIn(file.entry) }));
  return read.flatMap(({ file, entries }) => (entries ? [{ file, entries }] : []));
}

/** The table may have been moved since, so only the end of a URL counts: the longest that names a file in `folder`. */
function locate(url: string, folder: string, present: Map<string, FoundFile>): string | undefined {
  const names = url.split('/');
  const ends = names.map((_, from) => names.slice(from).join('/'));
  return ends
    .flatMap((end) => [`${folder}/${end}`, `${folder}/${unescapePath(end)}`])
    .find((name) => present.has(name));
}

/** Says where the manifests and the files that are read disagree. The `rows` that they list are checked once the files are open. */
export function heldToManifests(
  manifests: Manifest[],
  data: FoundFile[],
): { notes: Sentence[]; rows: Map<string, number> } {
  const present = new Map(data.map((file) => [file.name, file]));
  const rows = new Map<string, number>();
  const resized = new Set<FoundFile>();
  const listed = new Set<string>();
  const folders = new Set<string>();
  const absent: Sentence[] = [];
  for (const { file, entries } of manifests) {
    const folder = folderOf(file.name.replace(`/${SYMLINK_FOLDER}/`, '/'));
    folders.add(`${folder}/`);
    for (const { url, meta } of entries) {
      const name = locate(url, folder, present);
      if (name === undefined) {
        absent.push(pathSentence(baseName(url)));
        continue;
      }
      listed.add(name);
      const found = present.get(name) as FoundFile;
      if (meta?.content_length !== undefined && meta.content_length !== found.entry.bytes) resized.add(found);
      if (meta?.record_count !== undefined) rows.set(name, meta.record_count);
    }
  }
  const covered = [...folders];
  const unlisted = data.filter(({ name }) => !listed.has(name) && covered.some((folder) => name.startsWith(folder)));

  const notes: Sentence[] = [];
  if (absent.length > 0) notes.push(say`A manifest names files that are absent: ${someSentences(absent)}.`);
  if (unlisted.length > 0)
    notes.push(
      say`Files that no manifest names were read, and may be left from another load: ${someSentences(unlisted.map(fileSentence))}.`,
    );
  if (resized.size > 0)
    notes.push(
      say`A manifest gives another size than these files have: ${someSentences([...resized].map(fileSentence))}.`,
    );
  return { notes, rows };
}
