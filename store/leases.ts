import { randomUUID } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import { sql } from 'kysely';
import { type Database, inTransaction } from './database.ts';

const LIFETIME_MS = 20_000;
const RENEWAL_MS = 4000;
const POLL_MS = 200;

/** The store's clock, since those of the workers may differ. */
const fromNow = (ms: number): ReturnType<typeof sql<number>> =>
  sql<number>`(extract(epoch FROM clock_timestamp()) * 1000)::bigint + ${sql.lit(ms)}`;

/** Holds a connection's cap across the workers of a PostgreSQL store. The lease of a worker that dies runs out. */
export class Leases {
  constructor(private readonly database: Database) {}

  async during<T>(location: string, slots: number, cap: number, work: () => Promise<T>): Promise<T> {
    const holder = randomUUID();
    while (!(await this.take(holder, location, slots, cap))) await setTimeout(POLL_MS * (0.5 + Math.random()));
    const renew = (): Promise<unknown> =>
      this.database
        .updateTable('leases')
        .set({ expires_at: fromNow(LIFETIME_MS) })
        .where('holder', '=', holder)
        .execute();
    const timer = setInterval(() => void renew().catch(() => undefined), RENEWAL_MS);
    try {
      return await work();
    } finally {
      clearInterval(timer);
      await this.database
        .deleteFrom('leases')
        .where('holder', '=', holder)
        .execute()
        .catch(() => undefined);
    }
  }

  private take(holder: string, location: string, slots: number, cap: number): Promise<boolean> {
    return inTransaction(this.database, async (store) => {
      await store.deleteFrom('leases').where('expires_at', '<', fromNow(0)).execute();
      const held = await store.selectFrom('leases').select('slots').where('location', '=', location).execute();
      if (held.reduce((sum, lease) => sum + lease.slots, slots) > cap) return false;
      await store
        .insertInto('leases')
        .values({ holder, location, slots, expires_at: fromNow(LIFETIME_MS) })
        .execute();
      return true;
    });
  }
}
