import type { Memories } from '../store/memories.ts';
import type { Store } from '../store/store.ts';
import type { Connections } from './connections.ts';

/** What the steps of a cycle work with. */
export interface Resources {
  store: Store;
  connections: Connections;
  memories: Memories;
  /** The key of the hash that masks values. */
  maskingSecret: string;
  /** Aborts when the worker is to begin no further table. */
  draining?: AbortSignal;
}
