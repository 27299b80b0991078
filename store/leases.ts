import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { type RawBuilder, sql } from 'kysely';
import { Interrupted } from '../engines/errors.ts';
import { LIMIT_IDLING } from './backend.ts';
import type { Database } from './database.ts';

export interface Lease {
  /** Never fails, and may be called again. */
  release(): Promise<void>;
  /** Aborts once the lease has run out. Another may hold it by then, so work under it must stop. */
  lost: AbortSignal;
}

const LIFETIME_MS = 20_000;
const RENEWAL_MS = 4000;
const POLL_MS = 200;
/** The first key of each name's advisory lock. Any number will do, as long as every process uses the same. */
const LOCK_CLASS = 7_202_602;

/** The store's clock, since those of the workers may differ. */
export function fromNow(ms: number): RawBuilder<number> {
  return sql<number>`(extract(epoch FROM clock_timestamp()) * 1000)::bigint + ${sql.lit(ms)}`;
}

/** Stops waiting when `signal` aborts. A lease that is granted after that is released at once. */
export function unlessAborted<Granted extends Lease | undefined>(
  request: Promise<Granted>,
  signal: AbortSignal,
): Promise<Granted> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    signal.addEventListener('abort', abort);
    if (signal.aborted) abort();
    request
      .then((lease) => (signal.aborted ? lease?.release() : resolve(lease)), reject)
      .finally(() => signal.removeEventListener('abort', abort));
  });
}

/**
 * Counting semaphores, by name, for the workers of a PostgreSQL store. A lease is renewed until it is released, so
 * that of a worker that dies runs out. Nothing here waits for the store's write lock.
 */
export class Leases {
  constructor(private readonly database: Database) {}

  /** Waits until `slots` of the name's `cap` are free. */
  async acquire(name: string, slots: number, cap: number, signal: AbortSignal): Promise<Lease> {
    for (;;) {
      signal.throwIfAborted();
      const lease = await unlessAborted(this.tryAcquire(name, slots, cap), signal);
      if (lease) return lease;
      await sleep(POLL_MS * (0.5 + Math.random()), undefined, { signal }).catch(() => signal.throwIfAborted());
    }
  }

  /** Undefined if fewer than `slots` of the name's `cap` are free. */
  async tryAcquire(name: string, slots: number, cap: number): Promise<Lease | undefined> {
    const holder = randomUUID();
    const transaction = this.database.transaction().setIsolationLevel('read committed');
    const isGranted = await transaction.execute(async (store) => {
      await sql.raw(LIMIT_IDLING).execute(store);
      await sql`SELECT pg_advisory_xact_lock(${sql.lit(LOCK_CLASS)}, hashtext(${name}))`.execute(store);
      // A row that is locked may be in the middle of its renewal, so it stays and is counted.
      const expired = store.selectFrom('leases').select('holder').where('expires_at', '<', fromNow(0));
      await store.deleteFrom('leases').where('holder', 'in', expired.forUpdate().skipLocked()).execute();
      const others = await store.selectFrom('leases').select('slots').where('location', '=', name).execute();
      const taken = others.reduce((sum, lease) => sum + lease.slots, 0);
      if (taken + slots > cap) return false;
      await store
        .insertInto('leases')
        .values({ holder, location: name, slots, expires_at: fromNow(LIFETIME_MS) })
        .execute();
      return true;
    });
    return isGranted ? this.keepAlive(holder) : undefined;
  }

  /** The names that begin with `prefix` and have a live lease, in order. */
  async held(prefix: string): Promise<string[]> {
    const rows = await this.database
      .selectFrom('leases')
      .select('location')
      .distinct()
      .where(sql<boolean>`starts_with(location, ${prefix})`)
      .where('expires_at', '>=', fromNow(0))
      .orderBy('location')
      .execute();
    return rows.map(({ location }) => location);
  }

  private keepAlive(holder: string): Lease {
    const lost = new AbortController();
    let isHeld = true;
    const stopRenewing = (): void => {
      isHeld = false;
      clearInterval(renewal);
      clearTimeout(expiry);
    };
    const lose = (): void => {
      stopRenewing();
      lost.abort(new Interrupted('The worker could not renew its lease in the store in time.'));
    };
    const renew = async (): Promise<void> => {
      const isRenewed = await this.renew(holder);
      if (!isHeld) return;
      if (isRenewed) expiry.refresh();
      else lose();
    };
    // A worker that cannot reach the store is never told that its lease has run out, so it keeps the time too.
    const expiry = setTimeout(lose, LIFETIME_MS).unref();
    const renewal = setInterval(() => void renew().catch(() => undefined), RENEWAL_MS).unref();
    const release = async (): Promise<void> => {
      stopRenewing();
      const deletion = this.database.deleteFrom('leases').where('holder', '=', holder);
      // If the store cannot be reached, the lease runs out by itself.
      await deletion.execute().catch(() => undefined);
    };
    return { release, lost: lost.signal };
  }

  /** False if the lease has run out. */
  private async renew(holder: string): Promise<boolean> {
    const { numUpdatedRows } = await this.database
      .updateTable('leases')
      .set({ expires_at: fromNow(LIFETIME_MS) })
      .where('holder', '=', holder)
      .where('expires_at', '>=', fromNow(0))
      .executeTakeFirstOrThrow();
    return numUpdatedRows > 0n;
  }
}
