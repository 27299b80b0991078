import { setTimeout } from 'node:timers/promises';

/** Polls until the probe gives something truthy. The limit only keeps a broken test from hanging. */
export async function until(probe, what = probe.toString(), pauseMs = 100, limitMs = 90_000) {
  for (const deadline = Date.now() + limitMs; Date.now() < deadline; await setTimeout(pauseMs)) {
    const value = await probe();
    if (value) return value;
  }
  throw new Error(`Gave up waiting for ${what}`);
}
