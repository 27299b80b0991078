import type { DuckDBInstance } from '@duckdb/node-api';
import { Unverifiable } from '../../errors.ts';
import type { LakeSettings, S3Settings } from '../settings.ts';
import { disk } from './disk.ts';
import { isOnS3, type Storage } from './storage.ts';

/** The storage that holds a path. It throws for a place that the connection does not reach. */
export type StorageOf = (path: string) => Storage;

export interface Stores {
  /** Storage whose requests end when the signal does. */
  until(signal: AbortSignal): StorageOf;
  close(): void;
}

export async function openStores({ root, s3: settings }: LakeSettings, database: DuckDBInstance): Promise<Stores> {
  const s3 = settings && (await openS3(settings, database));
  // What a table in a bucket calls a local path was local to its writer.
  const local = root !== undefined && isOnS3(root) ? undefined : disk;
  return {
    until: (signal) => {
      const remote = s3?.until(signal);
      return (path) => {
        const storage = isOnS3(path) ? remote : path.startsWith('/') ? local : undefined;
        if (storage) return storage;
        const place = /^[a-z][a-z\d+.-]*:(\/\/[^/]*)?/i.exec(path)?.[0] ?? "its writer's disk";
        const remedy = isOnS3(path) ? 'Give the connection `s3` settings.' : 'Read it through Trino.';
        throw new Unverifiable(`The table has files on ${place}, which this connection does not reach. ${remedy}`);
      };
    },
    close: () => s3?.close(),
  };
}

async function openS3(
  settings: S3Settings,
  database: DuckDBInstance,
): Promise<{ until(signal: AbortSignal): Storage; close(): void }> {
  const [{ s3Client }, { S3Storage }, { admission }] = await Promise.all([
    import('./s3-client.ts'),
    import('./s3.ts'),
    import('./httpfs.ts'),
  ]);
  const client = s3Client(settings);
  const admitDuckdb = settings.httpfs === undefined ? undefined : admission(database, client, settings);
  return {
    until: (signal) => new S3Storage(client, settings.endpoint, signal, admitDuckdb),
    close: () => client.destroy(),
  };
}
