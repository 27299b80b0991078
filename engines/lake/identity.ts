import { digestOf } from '../../catalog/digest.ts';
import { type Identity, partsOfQuery } from '../identity.ts';
import type { Mounted } from './mount.ts';
import type { StorageOf } from './storage/storage.ts';

/** A table with a log is its folder, whatever files it lists. Any other table is its files. */
export async function identifyInLake(tables: Mounted[], storageOf: StorageOf, query?: string): Promise<Identity> {
  const parts: string[][] = [];
  const beneath: string[] = [];
  for (const { log, files } of tables) {
    const home = log?.home;
    const own = home === undefined ? files : [{ path: home, identity: digestOf(files.map((file) => file.identity)) }];
    for (const entry of own) {
      const { names, likeness } = await storageOf(entry.path).identify(entry);
      parts.push(names);
      beneath.push(likeness);
    }
    // Adopting a folder's files is a way to migrate. Sharing them with another log, as a shallow clone does, is not.
    for (const file of home === undefined ? [] : files)
      beneath.push(`logged ${(await storageOf(file.path).identify(file)).likeness}`);
  }
  return { place: '', parts: query === undefined ? parts : partsOfQuery(parts, query, ''), beneath };
}
