import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { AtWork } from '../../activities/at-work.ts';
import { publishProgress } from '../../activities/publishing.ts';
import { openStore } from '../../store/store.ts';
import { emptyStore, STORES } from '../support/stores.ts';
import { until } from '../support/waiting.ts';

const REF = { migration: 1, cycle: 2 };
const note = (table, more = {}, ref = REF) => ({ ref, progress: { table, step: 'reading', elapsedMs: 1, ...more } });

describe.each(STORES)('notes of progress in %s', (kind) => {
  it('are gathered from all workers, and end with their table or their worker', async () => {
    const store = await openStore(await emptyStore(kind));
    onTestFinished(store.close);
    const { progressNotes, database } = store;
    const shown = async () =>
      (await store.read((snapshot) => snapshot.progressNotes.of(REF))).map(({ table, slice }) => [
        table,
        slice?.number,
      ]);
    await progressNotes.post('one', [note('ended')]);
    await progressNotes.post('one', [
      note('b', { slice: { number: 2, of: 2 } }),
      note('other', {}, { ...REF, migration: 2 }),
    ]);
    await progressNotes.post('two', [note('b', { slice: { number: 1, of: 2 } }), note('a')]);
    expect(await shown()).toEqual([
      ['a', undefined],
      ['b', 1],
      ['b', 2],
    ]);

    const expired = JSON.stringify({ expiresAt: Date.now() - 60_000, notes: [note('dead')] });
    await database.updateTable('settings').set({ value: expired }).where('name', '=', 'progress/two').execute();
    expect(await shown()).toEqual([['b', 2]]);
    await progressNotes.withdraw('one');
    expect(await database.selectFrom('settings').selectAll().execute()).toEqual([]);
  });
});

it('a worker posts only the long tables of cycles, and outlasts a store that fails', async () => {
  const atWork = new AtWork();
  const progressNotes = { post: vi.fn().mockRejectedValueOnce(new Error('The disk is full.')), withdraw: vi.fn() };
  const stop = new AbortController();
  const published = publishProgress({ atWork, store: { progressNotes } }, stop.signal);
  const release = new AbortController();
  const held = once(release.signal, 'abort');
  const tables = [atWork.track('long', REF, () => held), atWork.track('revealed', undefined, () => held)];
  while (progressNotes.post.mock.calls.length < 2) await atWork.track('short', REF, () => setTimeout(10));
  release.abort();
  await Promise.all(tables);
  await until(() => progressNotes.withdraw.mock.calls.length > 0);
  stop.abort();
  await published;
  const posted = progressNotes.post.mock.calls.flatMap(([, notes]) => notes.map(({ progress }) => progress.table));
  expect(new Set(posted)).toEqual(new Set(['long']));
  expect(progressNotes.withdraw).toHaveBeenCalledOnce();
});
