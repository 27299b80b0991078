import { Semaphore } from 'async-mutex';
import { type Lease, type Leases, unlessAborted } from '../store/leases.ts';

/** Passes those who wait for more slots than are free. */
const AHEAD_OF_THE_QUEUE = 1;

/** A connection's cap on reading at once, held within this process. */
export class Slots {
  private readonly semaphore: Semaphore;

  constructor(protected readonly cap: number) {
    this.semaphore = new Semaphore(cap);
  }

  get areAllFree(): boolean {
    return this.semaphore.getValue() === this.cap;
  }

  /** Waits in turn until so many slots are free. */
  acquire(count: number, signal: AbortSignal): Promise<Lease> {
    return unlessAborted(this.take(count), signal);
  }

  /** Undefined if fewer slots are free. */
  async tryAcquire(count: number): Promise<Lease | undefined> {
    return this.semaphore.getValue() < count ? undefined : this.take(count, AHEAD_OF_THE_QUEUE);
  }

  /** Holds slots during the work. Its signal also aborts if they are lost. */
  async runExclusive<T>(work: (signal: AbortSignal) => Promise<T>, signal: AbortSignal, count = 1): Promise<T> {
    const lease = await this.acquire(count, signal);
    try {
      return await work(AbortSignal.any([signal, lease.lost]));
    } catch (error) {
      throw lease.lost.reason ?? error;
    } finally {
      await lease.release();
    }
  }

  private async take(count: number, priority?: number): Promise<Lease> {
    const [, release] = await this.semaphore.acquire(count, priority);
    return { release: async () => release(), lost: new AbortController().signal };
  }
}

/** Slots that are also leased from the store, so that the cap holds across workers. */
export class LeasedSlots extends Slots {
  constructor(
    cap: number,
    private readonly leases: Leases,
    private readonly name: string,
  ) {
    super(cap);
  }

  /** The local slots come first, so that no more than the cap poll the store. */
  override async acquire(count: number, signal: AbortSignal): Promise<Lease> {
    const local = await super.acquire(count, signal);
    return together(local, this.leases.acquire(this.name, count, this.cap, signal));
  }

  override async tryAcquire(count: number): Promise<Lease | undefined> {
    const local = await super.tryAcquire(count);
    return local && together(local, this.leases.tryAcquire(this.name, count, this.cap));
  }
}

/** One lease for both. The local one is released if the shared one is not granted. */
async function together<Granted extends Lease | undefined>(local: Lease, request: Promise<Granted>): Promise<Granted> {
  let shared: Granted | undefined;
  try {
    shared = await request;
    const granted = shared;
    return granted && { ...granted, release: () => granted.release().then(local.release) };
  } finally {
    if (!shared) await local.release();
  }
}
