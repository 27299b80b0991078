import { join } from 'node:path';
import Sqlite from 'libsql';
import { beforeEach, expect, it } from 'vitest';
import { calendarDay } from '../../cutover/streak.ts';
import { openStore } from '../../store/store.ts';
import { Project } from '../support/project.ts';

const DAY = 86_400_000;
const START = Date.parse('2025-01-01T06:00:00Z');

let store: Awaited<ReturnType<typeof openStore>>;
let file: string;
let migration: number;
let cycle: number;
let policy: object;

beforeEach(async () => {
  file = join(new Project().folder, 'lakeproof.db');
  store = await openStore(file);
  migration = (await store.decisions.open('sales', START)).id;
  cycle = 0;
  policy = { cleanCycles: 3, minDays: 2, approvals: 1, maxAgeMs: 8 * DAY };
  return () => store.close();
});

/** Runs a cycle on a day, with a verdict for each table. `undefined` leaves a table without a result. */
async function runCycle(day, verdicts, { rules = 'r1', full = true, record = true } = {}) {
  const [ref, at] = [{ migration, cycle: ++cycle }, START + day * DAY];
  const side = { connection: 'c', schema: '', name: 't' };
  const work = Object.keys(verdicts).map((id, position) => ({
    position,
    batch: 0,
    pair: { id, source: side, target: side, rules: {} },
  }));
  await store.cycles.begin(
    ref,
    { at, day: calendarDay(at, 'UTC'), full, configDigest: 'c' },
    { work, report: {}, harvests: new Map() },
  );
  for (const [position, verdict] of Object.values(verdicts).entries()) {
    if (verdict)
      await store.cycles.saveOutcome(
        ref,
        position,
        { result: { verdict, findings: [] }, rulesDigest: rules, readInFull: full },
        at,
      );
  }
  return record && store.cycles.record(ref, at);
}

const terms = () => ({ policy, configDigest: 'c' });
const position = (day) => store.decisions.position(migration, terms(), START + day * DAY);
const blockers = async (day) => (await position(day)).gate.blockers;
const approve = (day, person) =>
  store.decisions.approve(migration, terms(), { person, reason: 'r', at: START + day * DAY });

it('counts cycles and distinct days', async () => {
  expect(await blockers(0)).toContain('no cycle has been recorded yet');
  for (const day of [0, 0.1]) await runCycle(day, { a: 'equal' });
  expect(await blockers(0.2)).toEqual(['2 of 3 clean cycles', '1 of 2 clean days']);
  await runCycle(1, { a: 'equal' });
  expect((await position(1)).gate).toEqual({ ready: true, blockers: [] });
});

it('keeps a streak for each table: unverified pauses it, a difference restarts it', async () => {
  await runCycle(0, { a: 'equal', b: 'equal', c: 'equal' });
  await runCycle(1, { a: 'equal', b: 'unverified', c: 'different' });
  await runCycle(2, { a: 'equal', b: 'equal', c: 'equal' });
  expect([...(await position(2)).tables.values()].map(({ cleanCycles }) => cleanCycles)).toEqual([3, 2, 1]);
});

it('restarts a streak when the rules change', async () => {
  for (const day of [0, 1, 2]) await runCycle(day, { a: 'equal' });
  await runCycle(3, { a: 'equal' }, { rules: 'r2' });
  expect(await blockers(3)).toContain('1 of 3 clean cycles');
});

it('needs the latest cycle clean, a young full one, and no difference since', async () => {
  for (const day of [0, 1, 2]) await runCycle(day, { a: 'equal' });
  await runCycle(9, { a: 'equal' }, { full: false });
  expect(await blockers(9.9)).toEqual([]);
  expect(await blockers(10)).toEqual([expect.stringContaining('max_age')]);
  expect(await runCycle(9.5, { a: undefined })).toBe('unverified');
  expect(await blockers(9.5)).toEqual([expect.stringContaining('unverified in the latest cycle')]);
  await runCycle(9.6, { a: 'equal' });
  await runCycle(9.7, { a: 'different', b: undefined }, { record: false });
  expect((await approve(9.7, 'ana')).phase).toBe('validating');
  expect(await blockers(9.7)).toEqual([expect.stringContaining('unfinished cycle')]);
});

it('counts a cycle once, however often it is recorded', async () => {
  await runCycle(0, { a: 'equal' });
  await store.cycles.record({ migration, cycle }, START);
  expect(await position(0)).toMatchObject({
    cycles: 1,
    gate: { blockers: ['1 of 3 clean cycles', '1 of 2 clean days'] },
  });
});

it('counts each person once, and voids incomplete approvals at a difference', async () => {
  policy = { ...policy, cleanCycles: 1, minDays: 1, approvals: 2 };
  await runCycle(0, { a: 'equal' });
  for (const _ of [1, 2])
    expect(await approve(0, 'first')).toMatchObject({ phase: 'validating', approvals: [{ person: 'first' }] });
  await runCycle(1, { a: 'different' });
  await runCycle(2, { a: 'equal' });
  expect(await approve(2, 'second')).toMatchObject({ phase: 'validating', approvals: [{ person: 'second' }] });
  expect((await approve(2, 'first')).phase).toBe('approved');
  expect(await store.decisions.changePhase(migration, 'aborted', START)).toBe('approved');
});

it('refuses a store that a newer release wrote', async () => {
  const sqlite = new Sqlite(file);
  sqlite.exec('PRAGMA user_version = 999');
  sqlite.close();
  await expect(openStore(file)).rejects.toThrow('newer Lakeproof');
});
