import type { EncryptedCache } from '../store/cache.ts';
import type { SliceBoard } from '../store/slice-board.ts';
import type { Store } from '../store/store.ts';
import type { AtWork } from './at-work.ts';
import type { Connections } from './connections.ts';
import type { Harvested } from './harvest.ts';
import type { ReadyAnswer } from './ready-query.ts';

/** What a worker near a connection has read there, for the worker that plans the cycle. Samples go by way of the cache. */
export interface RemoteHarvest {
  harvested: Harvested;
  answer?: ReadyAnswer;
}

export type RemoteHarvests = ReadonlyMap<string, RemoteHarvest>;

/** What the steps of a cycle work with. */
export interface Resources {
  store: Store;
  connections: Connections;
  cache: EncryptedCache;
  atWork: AtWork;
  /** Set where workers share a store. */
  board?: SliceBoard;
  /** The key of the hash that masks values. */
  maskingSecret: string;
  /** Aborts when the worker is to begin no further table. */
  draining?: AbortSignal;
  /** While a recorded cycle is planned: what other workers have read from the connections that only they may touch. */
  remoteHarvests?: RemoteHarvests;
}
