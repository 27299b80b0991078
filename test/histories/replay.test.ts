import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Worker } from '@temporalio/worker';
import { Kysely, sql } from 'kysely';
import Sqlite from 'libsql';
import { describe, expect, it, onTestFinished } from 'vitest';
import { firstBreak } from '../../cutover/audit.ts';
import { STORE_MIGRATIONS } from '../../store/migrations.ts';
import { postgresBackend } from '../../store/postgres.ts';
import { openStore } from '../../store/store.ts';
import { ROOT } from '../support/cli.ts';
import { Project } from '../support/project.ts';
import { DAY, emptyStore, STORES } from '../support/stores.ts';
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

it('format version 3 keeps its ledger, excuses and bound waivers', async () => {
  const store = await savedStore(3);
  const { ledger } = await store.decisions.recordGate(
    1,
    { policy: { cleanCycles: 1, minDays: 1, approvals: 1 }, configDigest: '' },
    0,
  );
  expect(ledger.map(({ id, state }) => `${id} ${state}`)).toEqual([
    'mart.main.t proved',
    'mart.main.u proved',
    'mart.main.vanished excused',
  ]);
  expect(await store.waivers.list(1)).toMatchObject([{ version: 'accepted', fingerprints: [expect.any(String)] }]);
});

describe.each(STORES)('a store of format version 2, on %s', (kind) => {
  /** The saved store as it was before its approval, after `edit`. */
  async function upgradedStore(edit) {
    const [file, place] = [await emptyStore('sqlite'), await emptyStore(kind)];
    const sqlite = new Sqlite(kind === 'sqlite' ? place : file);
    sqlite.exec(saved('store-2.sql'));
    sqlite.exec(`UPDATE migrations SET phase = 'validating', ended_at = NULL; DELETE FROM cutovers; ${edit}`);
    if (kind === 'postgres') await copyToPostgres(sqlite, place);
    sqlite.close();
    const store = await openStore(place);
    onTestFinished(store.close);
    return store;
  }

  async function upgraded(edit = '', more = {}) {
    const store = await upgradedStore(edit);
    const { config_digest, started_at } = await store.database.selectFrom('cycles').selectAll().executeTakeFirst();
    const policy = { cleanCycles: 2, minDays: 1, approvals: 1, maxAgeMs: DAY, ...more };
    return store.decisions.recordGate(1, { policy, configDigest: config_digest }, started_at + 60_000);
  }

  async function copyToPostgres(sqlite, url) {
    const backend = postgresBackend(url);
    const database = new Kysely({ dialect: backend.dialect });
    const statements = backend.upgrade(STORE_MIGRATIONS.slice(0, 2), 2);
    for (const statement of statements) await sql.raw(statement).execute(database);
    for (const [, table] of statements.join().matchAll(/CREATE TABLE (\w+) \(/g))
      for (const row of sqlite.prepare(`SELECT * FROM ${table}`).all())
        await database.insertInto(table).values(row).execute();
    await database.destroy();
  }

  it('gets a ledger in which its streaks are proof', async () => {
    const { gate, ledger, tables } = await upgraded();
    expect(ledger.map(({ id, state }) => `${id} ${state}`)).toEqual(['mart.t proved', 'mart.u proved']);
    expect([gate.ready, [...tables.values()].map(({ cleanCycles }) => cleanCycles)]).toEqual([true, [2, 2]]);
  });

  it("waits for the review of what today's detection flags by name, and of what was flagged in the lake alone", async () => {
    const flag = '"flag":{"category":"phone","confidence":0.8,"reasons":["its values"]}';
    const edit = `UPDATE harvests SET harvest = replace(harvest, '"name":"v"', '"name":"salary"');
      UPDATE surveys SET survey = replace(survey, '.v"', '.salary"');
      UPDATE surveys SET survey = replace(survey, '{"id":"lake.t.id",', '{"id":"lake.t.id",${flag},');`;
    const { gate, tables } = await upgraded(edit, { piiReview: true });
    expect(gate.blockers).toEqual([expect.stringMatching(/not reviewed.*: mart.t.id, mart.t.salary, mart.u.salary$/)]);
    expect([...tables.values()].map(({ cleanCycles }) => cleanCycles)).toEqual([2, 2]);
  });

  it('keeps the flags that its latest survey, in an outage, had lost', async () => {
    const flag = (reason) => `"flag":{"category":"phone","confidence":0.8,"reasons":["${reason}"]}`;
    const flagged = (id, reason) =>
      `UPDATE surveys SET survey = replace(survey, '{"id":"${id}",', '{"id":"${id}",${flag(reason)},');`;
    const store =
      await upgradedStore(`${flagged('mart.t.v', 'its values')} ${flagged('lake.t.v', 'it comes from mart.t.v')}
      INSERT INTO surveys VALUES ('outage', '{"columns":[{"id":"lake.t.v","coverage":{"by":"unmapped"},"upstream":[]}]}');
      UPDATE cycle_surveys SET survey = 'outage' WHERE cycle = 2; DELETE FROM catalogs`);
    const hidden = async () => {
      const classification = await store.classifications.current('sales');
      return ['mart.t.v', 'lake.t.v', 'lake.t.id', 'lake.u.v'].filter((id) => classification.hides(id));
    };
    expect(await hidden()).toEqual(['mart.t.v', 'lake.t.v']);
    const review = (category) => ({ category, person: 'lead', reason: 'r' });
    await store.annotations.review(
      'sales',
      [
        ['mart.t.v', review(null)],
        ['mart.u.v', review('name')],
      ],
      0,
    );
    expect(await hidden()).toEqual(['lake.u.v']);
  });

  it('remembers a table that had dropped out', async () => {
    const forget = (table) => `DELETE FROM ${table} WHERE cycle = 2 AND table_id = 'mart.u';`;
    const { gate } = await upgraded(forget('observations') + forget('cycle_tables'));
    expect(gate.blockers).toEqual([expect.stringMatching(/did not compare.*mart\.u$/)]);
  });
});
