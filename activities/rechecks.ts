import type { Pending } from '../checks/live/pending.ts';
import { isRestless } from '../checks/live/recheck.ts';
import type { TableOutcome } from '../checks/outcome.ts';
import type { SavedWork } from '../checks/reuse/saved-work.ts';
import { Unverifiable } from '../engines/errors.ts';
import type { EncryptedCache } from '../store/cache.ts';
import { packed, unpacked } from '../store/packing.ts';

/* When a table's differing keys are rechecked, and where they are kept in between. Lag is real time, on the real clock. */

/** A table that waits for rows to arrive. It is kept in Temporal's history, so it holds only times and counts. */
export interface Waiting {
  startedAt: number;
  dueAt: number;
  /** How often its keys were lost, and it was compared anew. */
  losses: number;
}

/** Where in the cache a table's keys wait. What another `owner` left under the name is never used. */
export interface RecheckEntry {
  name: string[];
  owner: string;
}

/** As it was kept with store format 2. */
type OlderPending = Omit<Pending, 'outcome'> & {
  evidence: TableOutcome & { memory?: SavedWork; memoryIfClean?: SavedWork };
};

const MOST_LOSSES = 2;
const SHORTEST_WAIT_MS = 200;
const SHORTEST_WATCH_MS = 1000;
const LONGEST_PAUSE_MS = 1000;

export async function loadPending(cache: EncryptedCache, { name, owner }: RecheckEntry): Promise<Pending | undefined> {
  const kept = await cache.get<{ owner: string; pending: Pending | OlderPending }>(name);
  if (kept?.owner !== owner) return undefined;
  if ('outcome' in kept.pending) return { ...kept.pending, outcome: unpacked(kept.pending.outcome) as TableOutcome };
  const { evidence, ...rest } = kept.pending;
  return { ...rest, outcome: { ...evidence, saved: evidence.memory, savedIfClean: evidence.memoryIfClean } };
}

/** `undefined` removes it. */
export function savePending(
  cache: EncryptedCache,
  { name, owner }: RecheckEntry,
  pending: Pending | undefined,
): Promise<void> {
  return cache.set(name, pending && { owner, pending: { ...pending, outcome: packed(pending.outcome) } });
}

/** Counts it as a loss if a table was waiting, and its keys are not there. */
export function countLosses(waiting: Waiting | undefined, pending: Pending | undefined): number {
  const losses = (waiting?.losses ?? 0) + Number(waiting !== undefined && !pending);
  if (losses <= MOST_LOSSES) return losses;
  throw new Unverifiable(
    'The keys kept for a recheck were lost again and again. Can every worker write and read them?',
  );
}

const watchMs = ({ lag }: Pending): number => Math.max(SHORTEST_WATCH_MS, lag.allowedMs / 200);

/**
 * How long to pause before rechecking within the same activity; undefined to leave that to a timer. Rows that the mart
 * keeps rewriting are read again and again for a while, since the lake can only be seen to catch up with a state that
 * was read.
 */
export function pauseBeforeRecheck(pending: Pending, watchedMs: number, lastPauseMs: number): number | undefined {
  if (pending.lag.allowedMs === 0) return 0;
  if (!pending.keys.some(isRestless) || watchedMs > watchMs(pending)) return undefined;
  return pending.hasMoved ? 0 : Math.min(LONGEST_PAUSE_MS, 2 * lastPauseMs + 10);
}

/** Soon at first, which measures a short lag well, and at last when `lag` runs out. */
export function nextRecheckAt(pending: Pending): number {
  const { since, lag, keys } = pending;
  const now = Date.now();
  const backOff = Math.min(lag.allowedMs / 8, Math.max(lag.allowedMs / 256, (now - since) / 2));
  // Pauses shorter than the watches leave no delay of the lake unobserved.
  const waitMs = keys.some(isRestless) ? Math.min(backOff, watchMs(pending) / 2) : backOff;
  return Math.min(since + lag.allowedMs, now + Math.ceil(Math.max(SHORTEST_WAIT_MS, waitMs)));
}
