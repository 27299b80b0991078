import { z } from 'zod';
import { type Sentence, say } from '../../catalog/sentence.ts';
import { Unverifiable } from '../errors.ts';
import { mapConcurrently } from './concurrency.ts';
import { type FoundFile, folderOf } from './listing.ts';
import { parseJson, shaped } from './managed/documents.ts';
import { fileSentence } from './path-sentence.ts';
import { contentOf } from './storage/storage.ts';

/*
 * A Databricks job writes `_started_ID` into each folder, then its files, and then `_committed_ID`, which lists what it
 * added and removed there. Replaced files, and those of failed attempts, stay until they are vacuumed.
 */

const STARTED = /^_started_([\w-]+)$/;
const COMMITTED = /^_committed_([\w-]+)$/;
const WRITTEN_BY_JOB = /-tid-([a-z\d]+)-/;

const changes = z.object({ added: z.array(z.string()), removed: z.array(z.string()) });

/** Names a job within one folder. */
function jobOf({ entry, name }: FoundFile, pattern: RegExp): string | undefined {
  const id = pattern.exec(entry.name)?.[1];
  return id && `${folderOf(name)}/${id}`;
}

/** The markers' ids are nobody's data, but too long for `fileSentence` to show. */
function markerSentence({ name, folder }: FoundFile, kind: Sentence): Sentence {
  return say`A ${kind} marker in ${fileSentence({ name: folderOf(name), folder })}`;
}

interface Commits {
  /** The files that Databricks does not read. */
  uncommitted: Set<FoundFile>;
  /** The names of those that it would read, and that are not there. */
  absent: string[];
}

/** It throws if a job has not committed. */
export async function readJobMarkers(files: FoundFile[]): Promise<Commits> {
  // An empty marker is what a cancelled commit leaves.
  const commits = files.filter(({ entry }) => COMMITTED.test(entry.name) && entry.bytes > 0);
  const committed = new Set(commits.map((file) => jobOf(file, COMMITTED)));
  const open = files.find((file) => STARTED.test(file.entry.name) && !committed.has(jobOf(file, STARTED)));
  if (open)
    throw new Unverifiable(
      say`${markerSentence(open, say`\`_started_\``)} has no \`_committed_\`, so a Databricks job is still writing or has failed. Wait for it, or VACUUM the folder.`,
    );

  const added = new Set<string>();
  const removed = new Set<string>();
  await mapConcurrently(commits, async (file) => {
    const said = markerSentence(file, say`\`_committed_\``);
    const listed = shaped(changes, parseJson((await contentOf(file.entry)).toString(), said), said);
    for (const name of listed.added) added.add(`${folderOf(file.name)}/${name}`);
    for (const name of listed.removed) removed.add(`${folderOf(file.name)}/${name}`);
  });
  const isFailedAttempt = (file: FoundFile): boolean =>
    committed.has(jobOf(file, WRITTEN_BY_JOB)) && !added.has(file.name);
  const present = new Set(files.map(({ name }) => name));
  return {
    uncommitted: new Set(files.filter((file) => removed.has(file.name) || isFailedAttempt(file))),
    absent: [...added].filter((name) => !removed.has(name) && !present.has(name)).sort(),
  };
}
