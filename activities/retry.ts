import { setTimeout } from 'node:timers/promises';
import { say } from '../catalog/sentence.ts';
import { Interrupted, ServerDown, sentenceOf, Unverifiable } from '../engines/errors.ts';

export interface Patience {
  /** A server that is down may only be restarting. Someone who waits at a terminal would rather hear of it at once. */
  waitsOutOutages?: boolean;
}

const PAUSES_MS = [250, 1000, 2000, 4000];
const OUTAGE_MS = 20_000;
const OUTAGE_PAUSE_MS = 500;

/** By server, so that a thousand tables wait for one outage together and not each in turn. */
const outages = new Map<string, { began: number; lastSeen: number }>();

function isFreshOutage({ server }: ServerDown): boolean {
  const now = Date.now();
  const known = outages.get(server);
  const began = known && now - known.lastSeen < OUTAGE_MS / 4 ? known.began : now;
  outages.set(server, { began, lastSeen: now });
  return now - began < OUTAGE_MS;
}

/** Repeats work that was interrupted, after giving the mart some time. */
export async function withRetries<T>(
  signal: AbortSignal,
  work: () => Promise<T>,
  { waitsOutOutages }: Patience = {},
): Promise<T> {
  for (let attempt = 0; ; ) {
    try {
      return await work();
    } catch (error) {
      const isOutage = waitsOutOutages && error instanceof ServerDown && isFreshOutage(error);
      if (!isOutage && !(error instanceof Interrupted)) throw error;
      if (!isOutage && attempt === PAUSES_MS.length)
        throw new Unverifiable(say`${sentenceOf(error)} It was tried ${attempt + 1} times.`);
      await setTimeout(isOutage ? OUTAGE_PAUSE_MS : PAUSES_MS[attempt++], undefined, { signal });
    }
  }
}
