import { setTimeout } from 'node:timers/promises';
import { Interrupted, Unverifiable } from '../engines/errors.ts';

const PAUSES_MS = [250, 1000, 2000, 4000];

/** Repeats work that was interrupted, after giving the mart some time. */
export async function withRetries<T>(signal: AbortSignal, work: () => Promise<T>): Promise<T> {
  for (let attempt = 0; ; attempt++) {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof Interrupted)) throw error;
      if (attempt === PAUSES_MS.length) throw new Unverifiable(`${error.message} It was tried ${attempt + 1} times.`);
      await setTimeout(PAUSES_MS[attempt], undefined, { signal });
    }
  }
}
