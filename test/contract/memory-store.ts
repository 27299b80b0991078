import { hash } from 'node:crypto';
import { writeFile } from 'node:fs/promises';
import { Interrupted } from '../../engines/errors.ts';
import { disk } from '../../engines/lake/storage/disk.ts';
import type { ObjectStore } from '../../engines/lake/storage/object-store.ts';
import {
  baseName,
  below,
  type Entry,
  inNaturalOrder,
  type Storage,
  type StoredFile,
} from '../../engines/lake/storage/storage.ts';
import { newFile } from '../../engines/scratch.ts';
import { subsection } from '../../engines/settings.ts';

/* The object store of docs/extending.md. */

/** By URL. */
export const objects = new Map<string, Buffer>();

export const memory: ObjectStore = {
  key: 'memory',
  settings: subsection({}),
  schemes: ['memory'],
  host: /^\w+$/,
  example: 'memory://bucket/prefix',
  configure: () => ({
    location: {},
    secrets: [],
    open: async () => ({ until: () => storage, close: () => undefined }),
  }),
};

function entryAt(path: string): Entry {
  const content = objects.get(path);
  const identity = content ? `${path} ${hash('sha256', content)}` : path;
  return {
    path,
    name: baseName(path),
    kind: content ? 'file' : 'folder',
    bytes: content?.length ?? 0,
    identity,
    storage,
  };
}

async function entries(folder: string): Promise<Entry[]> {
  const inside = [...objects.keys()].filter((path) => path.startsWith(`${folder}/`));
  const names = new Set(inside.map((path) => path.slice(folder.length + 1).replace(/\/.*/s, '')));
  return inNaturalOrder([...names].map((name) => entryAt(below(folder, name))));
}

function asListed({ path, identity }: StoredFile): Buffer {
  if (entryAt(path).identity !== identity) throw new Interrupted('An object changed while it was being read.');
  return objects.get(path) as Buffer;
}

async function download(file: StoredFile, folder: string): Promise<string> {
  const path = newFile(folder);
  await writeFile(path, asListed(file));
  return path;
}

const storage: Storage = {
  entries,
  tree: async () => entries,
  entry: async (path) => (objects.has(path) || (await entries(path)).length > 0 ? entryAt(path) : undefined),
  find: async (paths) => new Map(paths.filter((path) => objects.has(path)).map((path) => [path, entryAt(path)])),
  identify: async ({ path }) => ({ names: [path], likeness: path }),
  async *stream(file, range) {
    yield asListed(file).subarray(range?.start, range?.end);
  },
  scannable: async (file, folder) => ({ ...file, path: await download(file, folder), storage: disk }),
  footer: download,
};
