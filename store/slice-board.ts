import { randomUUID } from 'node:crypto';
import { digestOf } from '../catalog/digest.ts';
import type { EncryptedCache } from './cache.ts';
import type { Database } from './database.ts';
import type { Lease, Leases } from './leases.ts';

/** A table's slices, open to other workers until it is withdrawn. */
export interface Posting {
  id: string;
  withdraw(): Promise<void>;
}

/** The right to compare one slice. */
export interface Claim extends Lease {
  slice: number;
}

const WORKERS = 'worker/';
const OFFERS = 'offer/';
const ENTRIES = 'slices/';
const OFFER = 'offer';

const inQueue = (taskQueue: string): string => `${digestOf(taskQueue)}/`;
const entryOf = (offer: string, name: string | number): string => `${ENTRIES}${offer}/${name}`;
const lastPart = (name: string): string => name.slice(name.lastIndexOf('/') + 1);

/**
 * Where the workers of a PostgreSQL store share out the slices of a table. Offers and results hold raw values, so they
 * are encrypted. Workers, offers and claims are leases, so they end with the process that holds them.
 */
export class SliceBoard {
  private readonly worker = randomUUID();
  private readonly ownOffers = new Set<string>();

  constructor(
    private readonly database: Database,
    private readonly leases: Leases,
    private readonly cache: EncryptedCache,
  ) {}

  /** Makes it known that this process takes slices from the task queue. */
  announce(taskQueue: string): Promise<Lease | undefined> {
    return this.leases.tryAcquire(`${WORKERS}${inQueue(taskQueue)}${this.worker}`, 1, 1);
  }

  async otherWorkers(taskQueue: string): Promise<number> {
    const workers = await this.leases.held(`${WORKERS}${inQueue(taskQueue)}`);
    return workers.filter((name) => lastPart(name) !== this.worker).length;
  }

  /** Each offer has an id of its own, so no result can be taken for that of another state of the table. */
  async post(taskQueue: string, offer: unknown): Promise<Posting> {
    await this.removeOrphans();
    const id = randomUUID();
    this.ownOffers.add(id);
    const lease = await this.leases.tryAcquire(`${OFFERS}${inQueue(taskQueue)}${id}`, 1, 1);
    const withdraw = async (): Promise<void> => {
      await lease?.release();
      this.ownOffers.delete(id);
      // What is left now goes with the next orphans.
      await this.remove(id).catch(() => undefined);
    };
    await this.write(entryOf(id, OFFER), offer).catch(async (error: unknown) => {
      await withdraw();
      throw error;
    });
    return { id, withdraw };
  }

  async offersOfOthers(taskQueue: string): Promise<string[]> {
    const offers = await this.leases.held(`${OFFERS}${inQueue(taskQueue)}`);
    return offers.map(lastPart).filter((id) => !this.ownOffers.has(id));
  }

  offer<T>(id: string): Promise<T | undefined> {
    return this.read(entryOf(id, OFFER));
  }

  /** The slices, of so many, that have no result yet. */
  async unfinished(id: string, slices: number): Promise<number[]> {
    const finished = new Set((await this.entries(entryOf(id, ''))).map(lastPart));
    return [...Array(slices).keys()].filter((slice) => !finished.has(String(slice)));
  }

  /** Undefined if every slice is finished or claimed. */
  async claim(id: string, slices: number): Promise<Claim | undefined> {
    for (const slice of await this.unfinished(id, slices)) {
      const lease = await this.leases.tryAcquire(entryOf(id, slice), 1, 1);
      if (!lease) continue;
      // Another worker may have finished it, and let it go, since the list was made.
      const isOpen = await this.unfinished(id, slices).then(
        (open) => open.includes(slice),
        () => false,
      );
      if (isOpen) return { ...lease, slice };
      await lease.release();
    }
    return undefined;
  }

  /** If a claim ran out and two workers finish one slice, the first result stands. */
  finish(id: string, slice: number, result: unknown): Promise<void> {
    return this.write(entryOf(id, slice), result);
  }

  result<T>(id: string, slice: number): Promise<T | undefined> {
    return this.read(entryOf(id, slice));
  }

  /** Discards what belongs to offers whose worker has died. */
  async removeOrphans(): Promise<void> {
    // The entries are listed first, since an offer's lease is older than they are.
    const ids = new Set((await this.entries(ENTRIES)).map((name) => name.split('/')[1] as string));
    for (const name of await this.leases.held(OFFERS)) ids.delete(lastPart(name));
    for (const id of ids) await this.remove(id);
  }

  private async entries(prefix: string): Promise<string[]> {
    const rows = await this.database
      .selectFrom('memories')
      .select('name')
      .where('name', 'like', `${prefix}%`)
      .execute();
    return rows.map(({ name }) => name);
  }

  private async read<T>(name: string): Promise<T | undefined> {
    const row = await this.database.selectFrom('memories').select('sealed').where('name', '=', name).executeTakeFirst();
    return row && this.cache.unseal(Buffer.from(row.sealed, 'base64'));
  }

  private async write(name: string, value: unknown): Promise<void> {
    await this.database
      .insertInto('memories')
      .values({ name, sealed: this.cache.seal(value).toString('base64') })
      .onConflict((conflict) => conflict.doNothing())
      .execute();
  }

  private async remove(id: string): Promise<void> {
    await this.database
      .deleteFrom('memories')
      .where('name', 'like', `${entryOf(id, '')}%`)
      .execute();
  }
}
