import { isGlob, looseName } from '../../catalog/names.ts';
import type { TablePattern } from '../../catalog/rules.ts';
import { say } from '../../catalog/sentence.ts';
import { Unverifiable, unlessFailed } from '../errors.ts';
import { formatByName } from './formats/detection.ts';
import { holdsSeveralObjects, textStem } from './formats/text-detection.ts';
import type { Place } from './lake.ts';
import type { Entry } from './storage/storage.ts';

/**
 * Beside the tables, a file such as `t.json`, `t.txt`, `t.gz` or `t` may hold anything. It is a table only if no other
 * has its name, and if the config names it or it is JSON lines.
 */
export async function looseTable(
  entry: Entry,
  schema: string,
  taken: string[],
  named: TablePattern[],
): Promise<Place | undefined> {
  const name = textStem(entry.name);
  const isSame = (other: string): boolean => looseName(other) === looseName(name);
  if (entry.kind !== 'file' || taken.some(isSame)) return undefined;
  const isTable =
    named.some((pattern) => !isGlob(pattern.name) && isSame(pattern.name)) ||
    (formatByName(entry.name) &&
      (await unlessFailed(holdsSeveralObjects(entry, say`A file`), (error) => error instanceof Unverifiable)));
  return isTable ? { schema, name, entries: [entry.name] } : undefined;
}
