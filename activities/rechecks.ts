import { setTimeout } from 'node:timers/promises';
import type { TableRules } from '../catalog/entry.ts';
import type { Pending } from '../checks/live/pending.ts';
import { isRestless } from '../checks/live/recheck.ts';
import type { Checked } from '../checks/table.ts';
import type { TableResult } from '../cutover/results.ts';
import { Unverifiable } from '../engines/errors.ts';
import type { Resources } from './resources.ts';

/** A table that waits for rows to arrive. It is kept in Temporal's history, so it holds only times and counts. */
export interface Waiting {
  startedAt: number;
  dueAt: number;
  /** How often its keys were lost, and it was compared anew. */
  losses: number;
}

/** Where a table's keys wait. What another `owner` left under the name is never used. */
export interface Shelf {
  name: string[];
  owner: string;
}

type Look = (pending: Pending | undefined) => Promise<Checked>;

const MOST_LOSSES = 2;
const SHORTEST_WAIT_MS = 200;
const SHORTEST_WATCH_MS = 1000;
const LONGEST_BLINK_MS = 1000;

/** Decides when a table's differing keys are looked at again, and keeps them in between. Lag is real time, on the real clock. */
export class Rechecks {
  constructor(
    private readonly cache: Resources['cache'],
    private readonly shelf: Shelf,
    private readonly rules: TableRules,
  ) {}

  async advance(waiting: Waiting | undefined, signal: AbortSignal, look: Look): Promise<TableResult | Waiting> {
    const startedAt = waiting?.startedAt ?? Date.now();
    const { name, owner } = this.shelf;
    const kept = this.rules.lag ? await this.cache.get<{ owner: string; pending: Pending }>(name) : undefined;
    const pending = kept?.owner === owner ? kept.pending : undefined;
    const losses = (waiting?.losses ?? 0) + Number(waiting !== undefined && !pending);
    if (losses > MOST_LOSSES)
      throw new Unverifiable(
        'The keys kept for a recheck were lost again and again. Can every worker write and read them?',
      );
    const forget = async (): Promise<void> => kept && this.cache.set(name, undefined);
    const checked = await watch(pending, signal, look).catch(async (error: unknown) => {
      // After a cancellation another worker may go on from here.
      if (!signal.aborted) await forget();
      throw error;
    });
    if (!checked.pending) return forget().then(() => checked.result);
    await this.cache.set(name, { owner, pending: checked.pending });
    return { startedAt, dueAt: nextLookAt(checked.pending), losses };
  }
}

const watchMs = ({ lag }: Pending): number => Math.max(SHORTEST_WATCH_MS, lag.allowedMs / 200);

/**
 * Looks once; but rows that the mart keeps rewriting are read again and again for a while, since the lake can only
 * be seen to catch up with a state that was read.
 */
async function watch(first: Pending | undefined, signal: AbortSignal, look: Look): Promise<Checked> {
  const started = Date.now();
  let checked = await look(first);
  for (let blinkMs = 0; checked.pending; checked = await look(checked.pending)) {
    const { pending } = checked;
    if (pending.lag.allowedMs === 0) continue;
    if (!pending.keys.some(isRestless) || Date.now() - started > watchMs(pending)) break;
    blinkMs = pending.hasMoved ? 0 : Math.min(LONGEST_BLINK_MS, 2 * blinkMs + 10);
    await setTimeout(blinkMs, undefined, { signal });
  }
  return checked;
}

/** Soon at first, which measures a short lag well, and at last when `lag` runs out. */
function nextLookAt(pending: Pending): number {
  const { since, lag, keys } = pending;
  const now = Date.now();
  const backOff = Math.min(lag.allowedMs / 8, Math.max(lag.allowedMs / 256, (now - since) / 2));
  // Pauses shorter than the watches leave no delay of the lake unobserved.
  const waitMs = keys.some(isRestless) ? Math.min(backOff, watchMs(pending) / 2) : backOff;
  return Math.min(since + lag.allowedMs, now + Math.ceil(Math.max(SHORTEST_WAIT_MS, waitMs)));
}
