import { setMaxListeners } from 'node:events';
import { Semaphore } from 'async-mutex';
import type { Session } from './session.ts';

const IDLE_MS = 5_000;

export interface Lease<S extends Session> {
  session: S;
  release(): Promise<void>;
}

/** Reuses sessions between tables, holds the cap on connections, and keeps none open between cycles. */
export class Pool<S extends Session> {
  private readonly idle = new Map<S, NodeJS.Timeout>();
  private readonly room: Semaphore;

  constructor(
    size: number,
    private readonly connect: (signal?: AbortSignal) => Promise<S>,
  ) {
    this.room = new Semaphore(size);
  }

  private async take(signal?: AbortSignal): Promise<S> {
    await this.room.acquire();
    try {
      for (const [session, timer] of this.idle) {
        clearTimeout(timer);
        this.idle.delete(session);
        if (session.usable) return session;
        await session.close();
      }
      return await this.connect(signal);
    } catch (error) {
      this.room.release();
      throw error;
    }
  }

  private async give(session: S): Promise<void> {
    if (session.usable) this.idle.set(session, setTimeout(() => void this.retire(session), IDLE_MS).unref());
    else await session.close();
    this.room.release();
  }

  /** A session that stops when `signal` aborts. Releasing it ends its transaction. */
  async lease(signal?: AbortSignal): Promise<Lease<S>> {
    signal?.throwIfAborted();
    // Any number of tables may wait under one signal.
    if (signal) setMaxListeners(0, signal);
    const session = await this.take(signal);
    const cancel = (): void => session.stop(signal?.reason as Error);
    signal?.addEventListener('abort', cancel);
    if (signal?.aborted) cancel();
    const release = async (): Promise<void> => {
      signal?.removeEventListener('abort', cancel);
      await session.end();
      await this.give(session);
    };
    return { session, release };
  }

  async use<T>(work: (session: S) => Promise<T>, signal?: AbortSignal): Promise<T> {
    const { session, release } = await this.lease(signal);
    try {
      return await work(session);
    } finally {
      await release();
    }
  }

  async close(): Promise<void> {
    await Promise.all([...this.idle.keys()].map((session) => this.retire(session)));
  }

  private async retire(session: S): Promise<void> {
    clearTimeout(this.idle.get(session));
    this.idle.delete(session);
    await session.close();
  }
}
