import { realpathSync } from 'node:fs';
import { say, words } from '../catalog/sentence.ts';
import { Unverifiable } from './errors.ts';
import { inodeOf } from './file-identity.ts';

/*
 * A process that closes any descriptor of a file loses all its POSIX locks on that file. The next outside reader of
 * an SQLite database then takes itself for the last user and removes the write-ahead log, with every later write.
 */

/** Paths by inode. None is ever taken out, since libsql closes a file only when its statements have been collected. */
const locked = new Map<string, string>();

/** Keeps the engines of this process away from an SQLite database that it has opened. */
export function markLocked(path: string): void {
  const inode = inodeOf(path);
  if (inode) locked.set(inode, realpathSync(path));
}

/** To be called before a file that the config leads to is opened. Gives the path back. */
export function unlessLocked(path: string): string {
  const inode = inodeOf(path);
  const database = inode && (locked.get(inode) ?? locked.get(inodeOf(path.replace(/-(wal|shm)$/, '')) ?? ''));
  // The inode of a database that has been removed may be another file's by now.
  if (database && ['', '-wal', '-shm'].some((ending) => inodeOf(database + ending) === inode))
    throw new Unverifiable(say`${words(path)} is Lakeproof's own store, which cannot be read as data.`);
  return path;
}
