import type { BigIntStats } from 'node:fs';

/** Changes whenever the content may have. A program can set a file's modification time back, but not its change time. */
export function identityOf(path: string, stats: BigIntStats | undefined): string {
  return [path, stats?.ino, stats?.size, stats?.mtimeNs, stats?.ctimeNs].join(':');
}
