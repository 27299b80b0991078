import { digestOf } from '../../catalog/digest.ts';
import type { Column } from '../../catalog/table.ts';
import type { Mounted } from './mount.ts';

/**
 * Names one state of a table: a digest of all that its rows depend on, then its revision if it has a log.
 * A file's identity holds its inode and change time, or its ETag, so a copy at the same path gives another digest.
 */
export function tokenOf({ files, parts, markOf, log }: Mounted, columns: Column[]): string {
  // Sorted, since a checkpoint may list a version's files in another order than its commits did.
  const identities = files.map((file) => file.identity).sort();
  const marks = parts.flatMap((part) => part.files.map(markOf)).sort();
  const schema = columns.map(({ name, nativeType }) => [name, nativeType]);
  const digest = digestOf([log?.tableId, log?.home, identities, marks, schema]);
  return log ? `${digest}@${log.revision}` : digest;
}

/** The revision at which to read a table that has a log. */
export function revisionIn(token: string): string | undefined {
  return token.split('@')[1];
}
