import type { DuckDBInstance } from '@duckdb/node-api';
import { say, words } from '../../../catalog/sentence.ts';
import { Unverifiable } from '../../errors.ts';
import { disk } from './disk.ts';
import type { ConfiguredStore, ObjectStore, OpenStore } from './object-store.ts';
import { objectStoreOf } from './registry.ts';
import { isUrl, type Storage, type StorageOf } from './storage.ts';

/** All the storage that one connection reaches. */
export interface Stores {
  /** Storage whose requests end when the signal does. */
  until(signal: AbortSignal): StorageOf;
  close(): void;
}

export async function openStores(
  root: string | undefined,
  configured: Map<ObjectStore, ConfiguredStore>,
  database: DuckDBInstance,
): Promise<Stores> {
  const opened = new Map<ObjectStore, OpenStore>();
  for (const [kind, store] of configured) opened.set(kind, await store.open(database));
  // What a table in a bucket calls a local path was local to its writer.
  const local = root !== undefined && isUrl(root) ? undefined : disk;
  return {
    until: (signal) => {
      const remote = new Map<ObjectStore, Storage>();
      for (const [kind, store] of opened) remote.set(kind, store.until(signal));
      return (path) => {
        const kind = objectStoreOf(path);
        const storage = path.startsWith('/') ? local : kind && remote.get(kind);
        if (storage) return storage;
        const place =
          /^[a-z][a-z\d+.-]*:(\/\/[^/]*)?/i.exec(path.replace(/(?<=:\/\/)[^/]*:[^/]*@/, ''))?.[0] ??
          "its writer's disk";
        const remedy = kind ? `Give the connection \`${kind.key}\` settings.` : 'Read it through Trino.';
        throw new Unverifiable(
          say`The table has files on ${words(place)}, which this connection does not reach. ${words(remedy)}`,
        );
      };
    },
    close: () => {
      for (const store of opened.values()) store.close();
    },
  };
}
