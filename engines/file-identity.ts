import { type BigIntStats, statSync } from 'node:fs';

/** Undefined for a path that leads nowhere, or cannot be followed. */
export function statsOf(path: string): BigIntStats | undefined {
  try {
    return statSync(path, { bigint: true, throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** The same for every path to one file or folder, through links and mounts. */
export function inodeOf(path: string): string | undefined {
  const stats = statsOf(path);
  return stats && `${stats.dev}:${stats.ino}`;
}

/** Changes whenever the content may have. A program can set a file's modification time back, but not its change time. */
export function identityOf(path: string, stats: BigIntStats | undefined): string {
  return [path, stats?.ino, stats?.size, stats?.mtimeNs, stats?.ctimeNs].join(':');
}
