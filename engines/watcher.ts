import { setTimeout } from 'node:timers/promises';
import { gaveWay } from './errors.ts';
import type { Lease } from './pool.ts';
import type { Session } from './session.ts';

const POLL_MS = 400;

/** While scans are open, keeps asking which of them hold up a writer, and tells those to give way. */
export class Watcher<Scan> {
  private readonly scans = new Map<Scan, () => void>();
  private isPolling = false;

  constructor(private readonly findBlocking: (scans: Scan[]) => Promise<Scan[]>) {}

  /** Watches until the returned lease is released. */
  watch<S extends Session>(scan: Scan, { session, release }: Lease<S>): Lease<S> {
    this.scans.set(scan, () => session.stop(gaveWay()));
    if (!this.isPolling) void this.poll();
    const stopWatching = (): Promise<void> => {
      this.scans.delete(scan);
      return release();
    };
    return { session, release: stopWatching };
  }

  private async poll(): Promise<void> {
    this.isPolling = true;
    while (this.scans.size > 0) {
      await setTimeout(POLL_MS, undefined, { ref: false });
      const watched = new Map(this.scans);
      // A poll that fails says nothing about the data, and the next one may succeed.
      const blocking = watched.size > 0 ? await this.findBlocking([...watched.keys()]).catch(() => []) : [];
      for (const scan of blocking) if (this.scans.get(scan) === watched.get(scan)) watched.get(scan)?.();
    }
    this.isPolling = false;
  }
}
