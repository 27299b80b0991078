import { createReadStream, readdirSync, realpathSync } from 'node:fs';
import { dirname } from 'node:path';
import { say, words } from '../../../catalog/sentence.ts';
import { codeOf, Unverifiable } from '../../errors.ts';
import { identityOf, inodeOf, statsOf } from '../../file-identity.ts';
import { unlessLocked } from '../../locked-files.ts';
import { pathSentence } from '../path-sentence.ts';
import { baseName, below, type Entry, inNaturalOrder, type Storage } from './storage.ts';

function entryAt(path: string): Entry {
  const stats = statsOf(path);
  const kind = !stats ? 'broken' : stats.isDirectory() ? 'folder' : stats.isFile() ? 'file' : 'special';
  const bytes = Number(stats?.size ?? 0);
  return { path, name: baseName(path), kind, bytes, identity: identityOf(path, stats), storage: disk };
}

async function entries(folder: string, root?: string): Promise<Entry[]> {
  try {
    return inNaturalOrder(readdirSync(folder).map((name) => entryAt(below(folder, name))));
  } catch (error) {
    const cause = codeOf(error) === 'ENOENT' ? 'does not exist' : `cannot be read (${codeOf(error)})`;
    throw new Unverifiable(say`The folder ${pathSentence(folder, root)} ${words(cause)}.`);
  }
}

/** The real path, but for the folder, which may be mounted in two places. A hard link outlives its twin, so it is another file. */
const identify: Storage['identify'] = async ({ path }) => {
  const inode = inodeOf(path);
  const real = inode ? realpathSync.native(path) : path;
  return { names: [`${inodeOf(dirname(real)) ?? dirname(real)}/${baseName(real)}`], likeness: inode ?? path };
};

export const disk: Storage = {
  entries: (folder) => entries(folder, folder),
  identify,
  tree: async (table) => (folder) => entries(folder, table),
  entry: async (path) => [entryAt(path)].find(({ kind }) => kind !== 'broken'),
  find: async (paths) => new Map(paths.map(entryAt).flatMap((one) => (one.kind === 'file' ? [[one.path, one]] : []))),
  stream: ({ path }, range) =>
    createReadStream(unlessLocked(path), {
      highWaterMark: 256 * 1024,
      ...(range && { start: range.start, end: range.end - 1 }),
    }),
  scannable: async (file) => {
    unlessLocked(file.path);
    return file;
  },
  footer: async ({ path }) => unlessLocked(path),
};
