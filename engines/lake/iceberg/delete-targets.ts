import { posix } from 'node:path';
import { groupBy } from '../../../catalog/names.ts';
import { say } from '../../../catalog/sentence.ts';
import { Unverifiable } from '../../errors.ts';
import { isPartition, unescapePath } from '../listing.ts';
import { type Home, nameWithin } from '../managed/home.ts';
import type { IcebergFile } from './partitions.ts';

const SCHEME_AND_HOST = /^[a-z][a-z\d+.-]*:(\/\/[^/]*)?(?=\/)/i;
const UUID = /[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/i;

function fullyUnescaped(text: string): string {
  const once = unescapePath(text);
  return once === text ? text : fullyUnescaped(once);
}

/**
 * What stays of a path when it is spelt otherwise, or its table is moved. A name with a UUID is enough. One such as
 * `000000_0` recurs, and needs its partitions and the folder around them.
 */
function likenessOf(path: string): string {
  const plain = fullyUnescaped(path).replace(SCHEME_AND_HOST, '').replaceAll('+', ' ');
  const folders = posix.normalize(plain.replaceAll('\\', '/')).split('/').filter(Boolean);
  const name = folders.pop() ?? '';
  if (UUID.test(name)) return name;
  const outermost = folders.findLastIndex((folder) => !isPartition(folder));
  return [...folders.slice(Math.max(outermost, 0)), name].join('/');
}

/** Finds the data file that a position delete or a deletion vector names. */
export class DeleteTargets {
  private readonly byPath: Map<string, IcebergFile[]>;
  private byLikeness?: Map<string, IcebergFile[]>;

  constructor(
    private readonly live: IcebergFile[],
    private readonly home: Home,
  ) {
    this.byPath = groupBy(live, ({ recordedPath }) => recordedPath);
  }

  /**
   * None if the file is no longer live, and several only if it was added twice. A delete reaches files up to its own
   * sequence number, so that a commit can delete rows that it adds.
   */
  of(path: string, deletes: IcebergFile): IcebergFile[] {
    const isReached = ({ sequence }: IcebergFile): boolean => sequence <= deletes.sequence;
    // A writer may qualify a path that the manifest leaves to the default file system.
    const named = this.byPath.get(path) ?? this.byPath.get(path.replace(SCHEME_AND_HOST, ''));
    if (named) {
      const reached = named.filter(isReached);
      if (reached.every(({ scope }) => scope === deletes.scope)) return reached;
      throw new Unverifiable(
        say`A position delete of ${this.home} names a file of another partition. Readers differ on whether it counts.`,
      );
    }
    this.byLikeness ??= groupBy(this.live, ({ recordedPath }) => likenessOf(recordedPath));
    const alike = this.byLikeness.get(likenessOf(path))?.find(isReached);
    if (!alike) return [];
    throw new Unverifiable(
      say`A position delete seems to name ${nameWithin(this.home, alike.path)}, but spells its path otherwise than the manifest. Readers differ on whether it counts.`,
    );
  }
}
