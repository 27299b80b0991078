import { describe, expect, it } from 'vitest';
import { changed, ledger, START, STORES } from '../support/stores.ts';

const QUICK = { cleanCycles: 1, minDays: 1 };
const DIFFERENT = '1 table different in the latest cycle: orders';

describe.each(STORES)('findings and waivers, on %s', (kind) => {
  it('a finding keeps its number, owner and comments through its life', async () => {
    const { runCycle, findings, store, migration } = await ledger(kind);
    const lives = [];
    for (const [day, seen] of [
      [changed(3)],
      [changed(9)],
      'unverified',
      'equal',
      [changed(1)],
      [changed(2)],
    ].entries()) {
      await runCycle(day, { orders: seen });
      if (day === 0) await store.findings.assign(migration, 1, 'engineer', 'lead', START);
      if (day === 0) await store.findings.comment(migration, 1, { person: 'lead', text: 'Seen', at: START });
      lives.push((await findings(day)).map(({ state }) => state).join());
    }
    expect(lives).toEqual(['new', 'open', 'open', 'fixed', 'regressed', 'regressed']);
    expect(await findings(5)).toMatchObject([
      { id: 1, owner: 'engineer', comments: 1, count: 2, firstSeen: { cycle: 1, at: START }, lastSeen: { cycle: 6 } },
    ]);
    const notices = await store.notices.due('sales', Number.MAX_SAFE_INTEGER);
    expect(notices.map(({ kind: own, text }) => `${own} ${text.split('\n').at(-1)}`)).toEqual([
      'finding • new: orders: 3 differ',
      'unverified cycle 3 left 1 table unverified: orders',
      'finding • regressed: orders: 1 differ',
    ]);
  });

  it('one cause in many tables is one line of a notice, and a table that gets it later gets its owner', async () => {
    const { runCycle, findings, store, migration } = await ledger(kind);
    const shifted = [changed(3, { cause: 'timezone_shift', suggestion: 'timezone: Asia/Tokyo' })];
    await runCycle(0, { a: shifted, b: shifted, c: 'equal', d: 'equal' });
    await expect(store.findings.assign(migration, [2, 99], 'lead', 'lead', START)).rejects.toThrow('no finding 99');
    await store.findings.assign(migration, [1], 'engineer', 'lead', START);
    await runCycle(1, { a: shifted, b: shifted, c: shifted, d: [changed(3)] });
    expect((await findings(1)).map(({ owner }) => owner)).toEqual(['engineer', undefined, 'engineer', undefined]);
    const notices = await store.notices.due('sales', Number.MAX_SAFE_INTEGER);
    expect(notices.map(({ text }) => text.split('\n').slice(1))).toEqual([
      ['• new: a: 3 differ With it: 1 more finding in 1 table.'],
      ['• new: c: 3 differ The same as finding 1.', '• new: d: 3 differ'],
    ]);
  });

  it.each([
    ['312 rows pass', 89, [changed(312)], true],
    ['row 313 fails', 1, [changed(313)], false],
    ['another cause fails', 1, [changed(1, { cause: 'scaled' })], false],
    ['another column fails', 1, [changed(1), changed(1, { column: 'tax' })], false],
    ['the day after fails', 90, [changed(1)], false],
  ])('under a waiver for 312 rows until 31 March, %s', async (_, day, seen, isClean) => {
    const { runCycle, waive, position } = await ledger(kind, QUICK);
    await runCycle(0, { orders: [changed(300)] });
    expect((await waive(0, { maxRows: 312 })).text).toBe(
      'up to 312 rows of orders.amount (changed), cause precision_loss, until 2025-03-31',
    );
    await runCycle(day, { orders: seen });
    const { verdict, gate, tables } = await position(day);
    expect([verdict, gate.ready, tables.get('orders').cleanCycles]).toEqual(['different', isClean, isClean ? 2 : 0]);
  });

  it('an amount is a ceiling to the last digit, and ceilings do not add up', async () => {
    const { runCycle, waive, blockers } = await ledger(kind, QUICK);
    await runCycle(0, { orders: [changed(5, { amount: '0.05' })] });
    await expect(waive(0, { maxAmount: '0.04' })).rejects.toThrow('below the present size');
    for (const _ of [1, 2]) await waive(0, { maxAmount: '12.5' });
    const after = async (amount) => {
      await runCycle(1, { orders: [changed(9000, { amount })] });
      return (await blockers(1))[0];
    };
    expect([await after('12.500'), await after('12.500000000000000000000001'), await after(undefined)]).toEqual([
      undefined,
      DIFFERENT,
      DIFFERENT,
    ]);
  });

  it('counts once accepted, back to the finding’s start; it expires, and can be revoked', async () => {
    const { runCycle, store, migration, sign, streaks, blockers, findings } = await ledger(kind, {
      ...QUICK,
      maxAgeMs: Infinity,
    });
    for (const [day, seen] of [[changed(2)], 'equal', [changed(9)], [changed(2)], [changed(3)]].entries())
      await runCycle(day, { orders: seen });
    await store.waivers.propose(migration, { finding: 1, until: '2025-01-10', owner: 'engineer' }, sign(4, 'engineer'));
    expect((await blockers(4))[0]).toBe(DIFFERENT);
    await store.waivers.accept(migration, 1, 'lead', START);
    expect([await streaks(4), await blockers(9.7), (await findings(9))[0].state]).toEqual([[2], [], 'waived']);
    expect([await blockers(9.8), (await findings(10))[0].state]).toEqual([
      ['1 table different, under a waiver that has expired: orders'],
      'regressed',
    ]);
    await store.waivers.revoke(migration, 1, sign(5, 'lead'));
    expect([await streaks(5), (await blockers(5))[0]]).toEqual([[0], DIFFERENT]);
  });

  it.each([
    [
      { verdict: 'unverified', findings: [{ check: 'access', severity: 'error', kind: 'unverified', message: 'm' }] },
      'unverified cannot be waived',
    ],
    [
      { verdict: 'different', findings: [{ check: 'schema', severity: 'error', kind: 'missing_table', message: 'm' }] },
      'Exclude it',
    ],
    [
      {
        verdict: 'different',
        findings: [{ check: 'sample', severity: 'error', kind: 'rows', count: 1, message: 'm' }],
      },
      'failed sample',
    ],
    [
      { verdict: 'different', findings: [{ check: 'statistics', severity: 'error', kind: 'statistic', message: 'm' }] },
      'no size',
    ],
  ])('refuses to waive what no ceiling bounds: %#', async (result, why) => {
    const { runCycle, waive } = await ledger(kind);
    await runCycle(0, { orders: result });
    await expect(waive(0)).rejects.toThrow(why);
  });

  it.each([
    ['comparing every row', { reading: { scope: 'watermark' } }],
    ['accepting fuzzy pairs', { restsOnMatch: true }],
  ])('a waiver does not stand in for %s', async (_, more) => {
    const { runCycle, waive, blockers } = await ledger(kind, QUICK);
    await runCycle(0, { orders: { verdict: 'different', findings: [changed(1)], rows: {}, ...more } });
    await waive(0);
    expect((await blockers(0))[0]).toContain('only consistent');
  });

  it('nobody accepts their own waiver while there is another lead', async () => {
    const { runCycle, store, migration, sign } = await ledger(kind);
    const addLead = (name) => store.users.add({ name, role: 'lead', groups: [] }, { by: 'owner', at: START });
    const propose = (person, owner) =>
      store.waivers.propose(migration, { finding: 1, until: '2025-02-01', owner }, sign(0, person));
    const accept = async (proposal, person) => store.waivers.accept(migration, (await proposal).id, person, START);
    await runCycle(0, { orders: [changed(1)] });
    await addLead('one');
    expect((await accept(propose('one', 'one'), 'one')).accepted.person).toBe('one');
    await addLead('two');
    await expect(accept(propose('one', 'two'), 'one')).rejects.toThrow('their own waiver');
    await expect(accept(propose('engineer', 'one'), 'one')).rejects.toThrow('their own waiver');
    expect((await accept(propose('one', 'one'), 'two')).accepted.person).toBe('two');
  });

  it('flags sides that drift apart, and a shift where only statistics are compared', async () => {
    const { runCycle, findings } = await ledger(kind);
    const measured = (source, target) => ({
      verdict: 'consistent',
      statistics: {
        rows: { source: 100, target: 100 },
        columns: {
          v: { source: { nulls: 0, deviation: 10, ...source }, target: { nulls: 0, deviation: 10, ...target } },
        },
      },
    });
    for (const day of [0, 1, 2, 3]) {
      await runCycle(day, {
        drifting: measured({ sum: '100.00' }, { sum: `100.0${day}` }),
        steady: measured({ sum: `${day}`, mean: 50 + day }, { sum: `${day + 7}`, mean: 50 + day }),
        apart: measured({ mean: 50 }, { mean: 53 }),
        jumping: measured({ mean: day < 3 ? 50 : 70 }, { mean: day < 3 ? 50 : 70 }),
      });
    }
    expect(
      (await findings(3)).map(({ table, kind: own, severity, firstSeen }) => [table, own, severity, firstSeen.cycle]),
    ).toEqual([
      ['apart', 'shift', 'warning', 1],
      ['drifting', 'drift', 'warning', 4],
      ['jumping', 'shift', 'warning', 4],
    ]);
  });

  it('forgets old examples, and the audit log still names the results', async () => {
    const { runCycle, store, migration, at } = await ledger(kind);
    for (const day of [0, 5])
      await runCycle(day, {
        orders: { verdict: 'different', findings: [changed(1)], examples: [{ key: { id: '7' } }] },
      });
    await store.history.forgetSamples('sales', at(3));
    const results = await store.history.results({ migration, cycle: 2 }, 'orders', 9);
    expect(results.map(({ result }) => [result.findings.length, result.examples?.length])).toEqual([
      [1, undefined],
      [1, 1],
    ]);
    const altered = async () =>
      store.history.firstAltered(migration, await store.audit.entries('sales'), new Set([1, 2]));
    expect(await altered()).toBeUndefined();
    await store.database
      .updateTable('cycle_tables')
      .set({ result: '{"verdict":"equal"}' })
      .where('cycle', '=', 2)
      .execute();
    expect(await altered()).toBe(2);
  });
});
