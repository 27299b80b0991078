import { randomUUID } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import type { ProgressNote } from '../store/progress-notes.ts';
import type { Resources } from './resources.ts';

const EVERY_MS = 1000;
/** A table that ends sooner causes no write. */
const LONG_MS = 2000;

/** Tells the server, through the store, how far this worker is with its long tables. It never fails. */
export async function publishProgress({ atWork, store }: Resources, stop: AbortSignal): Promise<void> {
  const worker = randomUUID();
  let mayHaveNotes = false;
  while (!stop.aborted) {
    await setTimeout(EVERY_MS, undefined, { signal: stop, ref: false }).catch(() => undefined);
    const tables = stop.aborted ? [] : atWork.list(LONG_MS);
    const notes = tables.filter((table): table is ProgressNote => table.ref !== undefined);
    try {
      if (notes.length > 0) {
        mayHaveNotes = true;
        await store.progressNotes.post(worker, notes);
      } else if (mayHaveNotes) {
        await store.progressNotes.withdraw(worker);
        mayHaveNotes = false;
      }
    } catch {
      // The activities report a store that does not answer, and old notes run out by themselves.
    }
  }
}
