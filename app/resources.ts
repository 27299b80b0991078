import { setMaxListeners } from 'node:events';
import { Connections } from '../activities/connections.ts';
import type { Resources } from '../activities/resources.ts';
import { Scratch } from '../engines/scratch.ts';
import { Memories } from '../store/memories.ts';
import { openStore } from '../store/store.ts';
import type { Home } from './home.ts';

/** Opens what cycles need, and closes it after the work, however that ends. */
export async function withResources<T>(home: Home, work: (resources: Resources) => Promise<T>): Promise<T> {
  const store = await openStore(home.create().file('lakeproof.db'));
  const scratch = new Scratch(process.env.LAKEPROOF_SCRATCH || home.file('scratch'));
  const connections = new Connections(scratch);
  try {
    const maskingSecret = home.secret('masking.key');
    return await work({ store, connections, maskingSecret, memories: new Memories(home.file('reuse'), maskingSecret) });
  } finally {
    await connections.close();
    scratch.remove();
    await store.close();
  }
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
