import { once } from 'node:events';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { LeasedSlots, Slots } from '../../activities/slots.ts';
import { Interrupted } from '../../engines/errors.ts';
import { inTransaction, openDatabase } from '../../store/database.ts';
import { Leases } from '../../store/leases.ts';
import { services } from '../support/marts.ts';
import { emptyStore } from '../support/stores.ts';
import { until } from '../support/waiting.ts';

const NEVER = new AbortController().signal;

/** Workers with a pool each, on one store. */
async function workers(count) {
  const url = await emptyStore('postgres');
  const databases = [];
  for (let made = 0; made < count; made++) databases.push(await openDatabase(url));
  onTestFinished(() => Promise.all(databases.map((database) => database.destroy())));
  const expireAll = () => databases[0].updateTable('leases').set({ expires_at: 0 }).execute();
  return { databases, leases: databases.map((database) => new Leases(database)), expireAll };
}

describe.skipIf(!services.postgres)('leases', () => {
  it('grant exactly the cap of each name to workers that all ask at once', async () => {
    const { leases } = await workers(3);
    const ask = (name, slots) =>
      Promise.all(leases.flatMap((own) => [1, 2, 3, 4].map(() => own.tryAcquire(name, slots, 5))));
    const [singles, pairs] = await Promise.all([ask('a', 1), ask('b', 2)]);
    expect([singles.filter(Boolean).length, pairs.filter(Boolean).length]).toEqual([5, 2]);
    await singles.find(Boolean).release();
    expect((await ask('a', 1)).filter(Boolean)).toHaveLength(1);
  });

  it('are taken and released while another holds the write lock', async () => {
    const { databases, leases } = await workers(2);
    await inTransaction(databases[0], async () => {
      const lease = await leases[1].acquire('a', 1, 1, NEVER);
      expect(await leases[1].held('')).toEqual(['a']);
      await lease.release();
      expect(await leases[1].held('')).toEqual([]);
    });
  });

  it('go to one who waits, and not to one who has given up', async () => {
    const { leases } = await workers(2);
    const first = await leases[0].acquire('a', 1, 1, NEVER);
    const impatient = new AbortController();
    const given = leases[1].acquire('a', 1, 1, impatient.signal);
    const patient = leases[1].acquire('a', 1, 1, NEVER);
    impatient.abort(new Error('Enough.'));
    await expect(given).rejects.toThrow('Enough.');
    await first.release();
    await (await patient).release();
    await until(async () => (await leases[0].held('')).length === 0);
  });

  it('are listed by a literal prefix, once each, while they live', async () => {
    const { leases, expireAll } = await workers(1);
    for (const name of ['t_%/2', 't_%/1', 't_%/1', 'tx%/3', 'u']) await leases[0].tryAcquire(name, 1, 2);
    expect(await leases[0].held('t_%/')).toEqual(['t_%/1', 't_%/2']);
    await expireAll();
    expect(await leases[0].held('')).toEqual([]);
  });

  it('are renewed while they live, and lost once they have run out', async () => {
    const { databases, leases, expireAll } = await workers(2);
    const old = await leases[0].tryAcquire('a', 1, 1);
    const lost = once(old.lost, 'abort');
    await expireAll();
    const next = await leases[1].tryAcquire('a', 1, 1);
    const expiry = async () => (await databases[0].selectFrom('leases').selectAll().executeTakeFirst()).expires_at;
    const first = await expiry();
    await lost;
    await old.release();
    await until(async () => (await expiry()) > first);
    expect([old.lost.reason instanceof Interrupted, next.lost.aborted]).toEqual([true, false]);
  });

  it('are lost by a worker that cannot reach the store for their lifetime', async () => {
    const { databases, leases } = await workers(1);
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    onTestFinished(() => vi.useRealTimers());
    const lease = await leases[0].tryAcquire('a', 1, 1);
    await databases[0].destroy();
    vi.advanceTimersByTime(19_000);
    expect(lease.lost.aborted).toBe(false);
    vi.advanceTimersByTime(1000);
    expect(lease.lost.aborted).toBe(true);
    await lease.release();
  });

  it('let a worker borrow the slots that no other is using', async () => {
    const { leases } = await workers(2);
    const [here, there] = leases.map((own) => new LeasedSlots(3, own, 'mart'));
    const taken = await there.acquire(1, NEVER);
    await here.acquire(1, NEVER);
    expect(await here.tryAcquire(1)).toBeDefined();
    expect(await here.tryAcquire(1)).toBeUndefined();
    await taken.release();
    expect(await here.tryAcquire(1)).toBeDefined();
  });

  it('stop the work whose slots are lost', async () => {
    const { leases, expireAll } = await workers(1);
    const slots = new LeasedSlots(1, leases[0], 'mart');
    const work = async (signal) => {
      await Promise.all([once(signal, 'abort'), expireAll()]);
      throw new Error('The statement was cancelled.');
    };
    await expect(slots.runExclusive(work, NEVER)).rejects.toThrow('could not renew its lease');
    expect(await slots.tryAcquire(1)).toBeDefined();
  });
});

it('the slots of one process can be waited for, given up on, and borrowed', async () => {
  const slots = new Slots(2);
  const first = await slots.acquire(1, NEVER);
  const impatient = new AbortController();
  const given = slots.acquire(2, impatient.signal);
  const borrowed = await slots.tryAcquire(1);
  expect(await slots.tryAcquire(1)).toBeUndefined();
  impatient.abort(new Error('Enough.'));
  await expect(given).rejects.toThrow('Enough.');
  await Promise.all([first.release(), first.release(), borrowed.release()]);
  await slots.acquire(2, NEVER);
  expect(await slots.tryAcquire(1)).toBeUndefined();
});
