import type { DuckdbSession } from '../duckdb/session.ts';
import type { StorageOf } from './storage/storage.ts';

/** What one harvest or snapshot reads with. */
export interface Access {
  session: DuckdbSession;
  storageOf: StorageOf;
  /** For copies of objects. It lasts as long as the session. */
  folder: string;
  signal: AbortSignal;
}
