import { setMaxListeners } from 'node:events';
import { AtWork } from '../activities/at-work.ts';
import { Connections } from '../activities/connections.ts';
import type { Resources } from '../activities/resources.ts';
import { Scratch } from '../engines/scratch.ts';
import { EncryptedCache, inFolder, inStore } from '../store/cache.ts';
import { isShared } from '../store/database.ts';
import { Leases } from '../store/leases.ts';
import { requireSameKey } from '../store/settings.ts';
import { SliceBoard } from '../store/slice-board.ts';
import { openStore, type Store } from '../store/store.ts';
import { UsageError } from './errors.ts';
import type { Home } from './home.ts';

export const STORE_FILE = 'lakeproof.db';
/** Names the database that the home folder's store has gone to. */
export const MOVED_MARK = 'store.moved';

/** The store's file, or its URL. */
export function storeOf(home: Home): string {
  const shared = process.env.LAKEPROOF_STORE;
  const moved = home.read(MOVED_MARK);
  if (shared && !isShared(shared)) throw new UsageError('LAKEPROOF_STORE must be a postgres:// URL.');
  if (!shared && moved) throw new UsageError(`The store of ${home.path} has moved to ${moved}. Set LAKEPROOF_STORE.`);
  return shared || home.file(STORE_FILE);
}

export async function withStore<T>(home: Home, work: (store: Store) => Promise<T>): Promise<T> {
  const store = await openStore(storeOf(home.create()));
  return work(store).finally(store.close);
}

export function openScratch(home: Home): Scratch {
  return new Scratch(process.env.LAKEPROOF_SCRATCH || home.file('scratch'));
}

/** Opens what cycles need, and closes it after the work, however that ends. */
export function withResources<T>(
  home: Home,
  work: (resources: Resources) => Promise<T>,
  taskQueues?: string[],
): Promise<T> {
  return withStore(home, async (store) => {
    const shared = isShared(storeOf(home));
    const maskingSecret = process.env.LAKEPROOF_MASKING_KEY?.trim() || home.secret('masking.key');
    if (maskingSecret.length < 32) throw new UsageError('LAKEPROOF_MASKING_KEY must have at least 32 characters.');
    if (shared) await requireSameKey(store.database, maskingSecret);
    const scratch = openScratch(home);
    const leases = shared ? new Leases(store.database) : undefined;
    const connections = new Connections(scratch, { leases, taskQueues });
    const cache = new EncryptedCache(shared ? inStore(store.database) : inFolder(home.file('reuse')), maskingSecret);
    const board = leases && new SliceBoard(store.database, leases, cache);
    try {
      return await work({ store, connections, maskingSecret, cache, board, atWork: new AtWork() });
    } finally {
      await connections.close();
      scratch.remove();
    }
  });
}

/** Aborts at the first Ctrl-C or SIGTERM, so that running SQL is cancelled. A second one ends the process. */
export function stopSignal(): AbortSignal {
  const controller = new AbortController();
  setMaxListeners(0, controller.signal);
  for (const name of ['SIGINT', 'SIGTERM'] as const) {
    process.on(name, () => (controller.signal.aborted ? process.exit(2) : controller.abort(new Error('Stopped.'))));
  }
  return controller.signal;
}
