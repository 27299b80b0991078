import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { calendarDay } from '../../cutover/streak.ts';
import { openStore } from '../../store/store.ts';
import { connectAsAdmin, services, uniqueName } from './marts.ts';
import { Project } from './project.ts';

export const DAY = 86_400_000;
export const START = Date.parse('2025-01-01T06:00:00Z');

/** The store's tests run on each. */
export const STORES = ['sqlite', ...(services.postgres ? ['postgres'] : [])];

export async function emptyStore(kind) {
  if (kind === 'sqlite') return join(new Project().folder, 'lakeproof.db');
  const database = uniqueName('store');
  const server = await connectAsAdmin('postgres');
  await server.run(`CREATE DATABASE ${database}`).finally(server.end);
  return `postgres://postgres@127.0.0.1:${services.postgres.port}/${database}`;
}

export const changed = (count, more = {}) => ({
  check: 'rows',
  severity: 'error',
  kind: 'changed',
  column: 'amount',
  cause: 'precision_loss',
  message: `${count} differ`,
  count,
  ...more,
});

/** A migration in a real store, whose cycles' results the test dictates. Days count from 1 January 2025. */
export async function ledger(kind, policy = {}) {
  const place = await emptyStore(kind);
  const store = await openStore(place);
  onTestFinished(store.close);
  const migration = (await store.decisions.open('sales', START)).id;
  const terms = {
    policy: { cleanCycles: 3, minDays: 2, approvals: 1, maxAgeMs: 8 * DAY, ...policy },
    configDigest: 'c',
  };
  const at = (day) => START + day * DAY;
  const sign = (day, person) => ({ person, reason: 'r', at: at(day) });
  let cycle = 0;

  /** Each table is given a verdict, a list of findings, or a whole result. `undefined` leaves it without one. */
  async function runCycle(day, tables, { rules = 'r1', full = true, record = true, report = {}, ...start } = {}) {
    const ref = { migration, cycle: ++cycle };
    const side = { connection: 'c', schema: '', name: 't' };
    const work = Object.keys(tables).map((id, position) => ({
      position,
      batch: 0,
      pair: { id, source: side, target: side, rules: {} },
    }));
    await store.cycles.begin(
      ref,
      { at: at(day), day: calendarDay(at(day), 'UTC'), full, configDigest: 'c', ...start },
      { work, report, harvests: new Map() },
    );
    for (const [position, [id, given]] of Object.entries(tables).entries()) {
      if (!given) continue;
      const own = Array.isArray(given)
        ? { verdict: 'different', findings: given, rows: {} }
        : typeof given === 'string'
          ? { verdict: given }
          : given;
      await store.cycles.saveOutcome(ref, position, {
        result: { id, checks: ['rows'], findings: [], ...own },
        rulesDigest: rules,
        readInFull: full,
      });
    }
    return record && store.cycles.record(ref, at(day));
  }

  const position = (day) => store.decisions.recordGate(migration, terms, at(day));
  const findings = (day) => store.findings.list(migration, calendarDay(at(day), 'UTC'));
  return {
    ...{ place, store, migration, terms, at, sign, runCycle, position, findings },
    blockers: async (day) => (await position(day)).gate.blockers,
    streaks: async (day) => [...(await position(day)).tables.values()].map(({ cleanCycles }) => cleanCycles),
    approve: (day, person, more = {}) => store.decisions.approve(migration, terms, { ...sign(day, person), ...more }),
    async waive(day, given) {
      const { id } = await store.waivers.propose(
        migration,
        { finding: 1, until: '2025-03-31', owner: 'engineer', ...given },
        sign(day, 'engineer'),
      );
      return store.waivers.accept(migration, id, 'lead', at(day));
    },
  };
}
