import { expect, it, onTestFinished } from 'vitest';
import { copyStore } from '../../store/copy.ts';
import { openDatabase } from '../../store/database.ts';
import { openStore } from '../../store/store.ts';
import { services } from '../support/marts.ts';
import { changed, emptyStore, ledger, START } from '../support/stores.ts';

async function contentOf(database) {
  const tables = (await database.introspection.getTables())
    .map(({ name }) => name)
    .filter((name) => name !== 'lakeproof_format');
  const rowsOf = async (table) =>
    (await database.selectFrom(table).selectAll().execute()).map((row) => JSON.stringify(row)).sort();
  return Object.fromEntries(await Promise.all(tables.map(async (table) => [table, await rowsOf(table)])));
}

it.skipIf(!services.postgres)('a store goes to PostgreSQL and back with every row, and carries on there', async () => {
  const { store, runCycle, waive, migration } = await ledger('sqlite');
  const many = Object.fromEntries(Array.from({ length: 600 }, (_, at) => [`Tablé ${at}`, [changed(1)]]));
  for (const day of [0, 1]) await runCycle(day, many);
  await waive(1);
  const [shared, back] = [
    await openStore(await emptyStore('postgres')),
    await openDatabase(await emptyStore('sqlite')),
  ];
  onTestFinished(() => Promise.all([shared.close(), back.destroy()]));
  await copyStore(store.database, shared.database, true);
  await copyStore(shared.database, back, false);
  const original = await contentOf(store.database);
  expect(original.observations).toHaveLength(1200);
  expect(await contentOf(shared.database)).toEqual(original);
  expect(await contentOf(back)).toEqual(original);

  const proposal = { finding: 2, until: '2025-02-01', owner: 'o' };
  expect((await shared.waivers.propose(migration, proposal, { person: 'p', reason: 'r', at: START })).id).toBe(2);
  await expect(copyStore(store.database, shared.database, true)).rejects.toThrow('not empty');
});
