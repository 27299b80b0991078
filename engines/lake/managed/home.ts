import { withoutPartitionValues } from '../storage/storage.ts';

/** A table's folder. */
export interface Home {
  path: string;
  /** For messages. */
  name: string;
}

export function nameWithin(home: Home, path: string): string {
  return withoutPartitionValues(
    path.startsWith(`${home.path}/`) ? `${home.name}${path.slice(home.path.length)}` : path,
  );
}
