import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Worker } from '@temporalio/worker';
import Sqlite from 'libsql';
import { expect, it, onTestFinished } from 'vitest';
import { firstBreak } from '../../cutover/audit.ts';
import { STORE_MIGRATIONS } from '../../store/migrations.ts';
import { openStore } from '../../store/store.ts';
import { ROOT } from '../support/cli.ts';
import { Project } from '../support/project.ts';
import '../support/quiet-temporal.ts';

/* These files were saved from a real server and are never regenerated: they stand for what users have running. */
const saved = (name) => readFileSync(join(import.meta.dirname, name), 'utf8');
const histories = readdirSync(import.meta.dirname).filter((name) => name.endsWith('.json'));
const workflowBundle = { codePath: join(ROOT, 'dist/workflows/bundle.js') };

it('every saved history replays', async () => {
  const replayed = [];
  const all = histories.map((name) => JSON.parse(saved(name)));
  for await (const { error } of Worker.runReplayHistories({ workflowBundle }, all)) replayed.push(error?.message);
  expect(replayed).toEqual(histories.map(() => undefined));
  expect(replayed.length).toBeGreaterThanOrEqual(5);
});

it('a history of other steps does not', async () => {
  const { history, workflowId } = JSON.parse(saved('cycle.json').replaceAll('planCycle', 'other'));
  await expect(Worker.runReplayHistory({ workflowBundle }, history, workflowId)).rejects.toThrow(/determinism/i);
});

async function savedStore(version) {
  const file = join(new Project().folder, 'lakeproof.db');
  const sqlite = new Sqlite(file);
  sqlite.exec(saved(`store-${version}.sql`));
  sqlite.close();
  const store = await openStore(file);
  onTestFinished(store.close);
  return store;
}

it.each(STORE_MIGRATIONS.map((_, at) => at + 1))('a store of format version %i opens whole', async (version) => {
  const store = await savedStore(version);
  const { id, phase } = await store.decisions.latest('sales');
  const position = await store.decisions.position(
    id,
    { policy: { cleanCycles: 1, minDays: 1, approvals: 1 }, configDigest: '' },
    0,
  );
  expect([phase, position.cycles, position.approvals[0].reason]).toEqual(['approved', 2, 'agreed']);
  const [table] = (await store.cycles.report({ migration: id, cycle: 1 })).tables;
  expect(table).toMatchObject({ verdict: 'equal', rows: { source: 2 } });
  expect((await store.history.marks(id, [table.id])).map(({ clean }) => clean)).toEqual([true, true]);
});

it('format version 2 keeps its users, findings, waivers and audit log', async () => {
  const store = await savedStore(2);
  expect(await store.users.list()).toEqual([{ name: 'controller', role: 'lead', groups: [] }]);
  expect(await store.findings.list(1, '2999-01-01')).toMatchObject([{ table: 'mart.u', state: 'waived', comments: 1 }]);
  const audit = (await store.audit.entries('sales')).reverse();
  expect([audit.length, firstBreak(audit), await store.history.firstAltered(1, audit, new Set([1, 2]))]).toEqual([
    9,
    undefined,
    undefined,
  ]);
});
