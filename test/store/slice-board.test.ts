import { describe, expect, it, onTestFinished } from 'vitest';
import { EncryptedCache, inStore } from '../../store/cache.ts';
import { Leases } from '../../store/leases.ts';
import { SliceBoard } from '../../store/slice-board.ts';
import { openStore } from '../../store/store.ts';
import { services } from '../support/marts.ts';
import { emptyStore } from '../support/stores.ts';

async function twoWorkers() {
  const { database, close } = await openStore(await emptyStore('postgres'));
  onTestFinished(close);
  const worker = () => new SliceBoard(database, new Leases(database), new EncryptedCache(inStore(database), 'key'));
  return { database, one: worker(), other: worker() };
}

describe.skipIf(!services.postgres)('the board of slices', () => {
  it('shows a worker the others on its task queue, and their offers', async () => {
    const { one, other } = await twoWorkers();
    const present = await Promise.all([one.announce('near'), other.announce('near'), other.announce('near/by')]);
    const { id, withdraw } = await one.post('near', { slices: 2 });
    expect([await one.otherWorkers('near'), await one.otherWorkers('far')]).toEqual([1, 0]);
    expect([await other.offersOfOthers('near'), await other.offer(id)]).toEqual([[id], { slices: 2 }]);
    expect([await one.offersOfOthers('near'), await other.offersOfOthers('near/by')]).toEqual([[], []]);
    await Promise.all([withdraw(), ...present.map((lease) => lease.release())]);
    expect([await one.otherWorkers('near'), await other.offer(id)]).toEqual([0, undefined]);
  });

  it('gives each slice to one worker, and again only if it was let go unfinished', async () => {
    const { one, other } = await twoWorkers();
    const { id, withdraw } = await one.post('near', {});
    const claims = (await Promise.all([one, other, one, other].map((board) => board.claim(id, 3)))).filter(Boolean);
    expect(claims.map(({ slice }) => slice).sort()).toEqual([0, 1, 2]);
    await other.finish(id, 0, 'first');
    await one.finish(id, 0, 'second');
    await other.finish(id, 2, 'last');
    for (const claim of claims) await claim.release();
    const again = await one.claim(id, 3);
    expect([again.slice, await other.claim(id, 3), await one.result(id, 0)]).toEqual([1, undefined, 'first']);
    await Promise.all([again.release(), withdraw()]);
  });

  it('discards the results of a worker that has died, and no others', async () => {
    const { database, one, other } = await twoWorkers();
    const dead = await one.post('near', {});
    await other.finish(dead.id, 0, 'outdated');
    await database.updateTable('leases').set({ expires_at: 0 }).execute();
    const live = await other.post('near', {});
    await one.finish(live.id, 0, 'current');
    await one.removeOrphans();
    expect([await one.result(dead.id, 0), await one.result(live.id, 0)]).toEqual([undefined, 'current']);
    await Promise.all([dead.withdraw(), live.withdraw()]);
  });
});
