import { sql } from 'kysely';
import { describe, expect, it } from 'vitest';
import { openStore } from '../../store/store.ts';
import { changed, ledger, START, STORES } from '../support/stores.ts';

const QUICK = { cleanCycles: 1, minDays: 1 };

describe.each(STORES)('the gate, on %s', (kind) => {
  it('counts cycles and distinct days', async () => {
    const { runCycle, blockers, position } = await ledger(kind);
    expect(await blockers(0)).toContain('no cycle has been recorded yet');
    for (const day of [0, 0.1]) await runCycle(day, { a: 'equal' });
    expect(await blockers(0.2)).toEqual(['2 of 3 clean cycles', '1 of 2 clean days']);
    await runCycle(1, { a: 'equal' });
    expect((await position(1)).gate).toEqual({ ready: true, blockers: [] });
  });

  it('keeps a streak for each table: unverified pauses it, a difference restarts it', async () => {
    const { runCycle, streaks } = await ledger(kind);
    await runCycle(0, { a: 'equal', b: 'equal', c: 'equal' });
    await runCycle(1, { a: 'equal', b: 'unverified', c: 'different' });
    await runCycle(2, { a: 'equal', b: 'equal', c: 'equal' });
    expect(await streaks(2)).toEqual([3, 2, 1]);
  });

  it('restarts a streak when the rules change', async () => {
    const { runCycle, blockers } = await ledger(kind);
    for (const day of [0, 1, 2]) await runCycle(day, { a: 'equal' });
    await runCycle(3, { a: 'equal' }, { rules: 'r2' });
    expect(await blockers(3)).toContain('1 of 3 clean cycles');
  });

  it('needs the latest cycle clean, a young full one, and no difference since', async () => {
    const { runCycle, blockers, approve } = await ledger(kind);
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
    const { runCycle, store, migration, position } = await ledger(kind);
    await runCycle(0, { a: 'equal' });
    await Promise.all([1, 2].map(() => store.cycles.record({ migration, cycle: 1 }, START)));
    expect(await position(0)).toMatchObject({
      cycles: 1,
      gate: { blockers: ['1 of 3 clean cycles', '1 of 2 clean days'] },
    });
  });

  it('counts each person once, and voids incomplete approvals at a difference', async () => {
    const { runCycle, approve, store, migration } = await ledger(kind, { ...QUICK, approvals: 2 });
    await runCycle(0, { a: 'equal' });
    for (const outcome of await Promise.all([approve(0, 'first'), approve(0, 'first')]))
      expect(outcome).toMatchObject({ phase: 'validating', approvals: [{ person: 'first' }] });
    await runCycle(1, { a: 'different' });
    await runCycle(2, { a: 'equal' });
    expect(await approve(2, 'second')).toMatchObject({ phase: 'validating', approvals: [{ person: 'second' }] });
    expect((await approve(2, 'first')).phase).toBe('approved');
    expect(await store.decisions.changePhase(migration, 'aborted', START)).toBe('approved');
  });

  it('has all approvers sign one digest, which clean cycles keep and a waiver changes', async () => {
    const { runCycle, approve, position, waive } = await ledger(kind, { ...QUICK, approvals: 3 });
    await runCycle(0, { a: [changed(5)] });
    await waive(0);
    const { digest } = await approve(0, 'first');
    await runCycle(1, { a: [changed(5)] });
    expect((await approve(1, 'second', { digest })).approvals).toHaveLength(2);
    await waive(1, { maxRows: 1000 });
    expect((await position(1)).approvals).toEqual([]);
    await expect(approve(1, 'third', { digest })).rejects.toThrow('evidence has changed');
  });

  it('voids incomplete approvals at a rejection, and when the approver is removed', async () => {
    const { runCycle, approve, position, store, migration, terms, sign } = await ledger(kind, {
      ...QUICK,
      approvals: 2,
    });
    await runCycle(0, { a: 'equal' });
    await approve(0, 'first');
    await store.decisions.reject(migration, terms, sign(0, 'second'));
    expect((await position(0)).approvals).toEqual([]);
    await store.users.add({ name: 'First', role: 'lead', groups: [] }, { by: 'owner', at: START });
    expect((await approve(0, 'first')).approvals).toHaveLength(1);
    await store.users.remove('FIRST', { by: 'owner', at: START });
    expect((await position(0)).approvals).toEqual([]);
  });

  it('needs another person for each group', async () => {
    const { runCycle, approve } = await ledger(kind, { ...QUICK, approvals: 2, groups: ['finance', 'platform'] });
    await runCycle(0, { a: 'equal' });
    expect((await approve(0, 'both', { groups: ['finance', 'platform'] })).awaited).toEqual(['a lead from platform']);
    expect((await approve(0, 'neither', { groups: ['sales'] })).phase).toBe('validating');
    expect((await approve(0, 'accountant', { groups: ['finance'] })).phase).toBe('approved');
  });

  it('needs every streak to reach across the dates to span', async () => {
    const { runCycle, blockers } = await ledger(kind, { ...QUICK, span: ['month_end', '2025-01-20'] });
    await runCycle(18, { a: 'equal' });
    await runCycle(30, { a: 'equal' });
    expect(await blockers(30)).toEqual(['1 table without a streak that spans the end of a month: a']);
    await runCycle(31, { a: 'equal' });
    expect(await blockers(31)).toEqual([]);
    await runCycle(32, { a: 'different' });
    await runCycle(33, { a: 'equal' });
    expect(await blockers(33)).toHaveLength(2);
  });

  it('needs full coverage when asked to', async () => {
    const { runCycle, blockers, terms } = await ledger(kind, QUICK);
    await runCycle(0, { a: 'equal' }, { uncovered: ['mart.forgotten'] });
    expect(await blockers(0)).toEqual([]);
    terms.policy.fullCoverage = true;
    expect(await blockers(0)).toEqual(['1 mart table neither compared nor excluded: mart.forgotten']);
  });

  it('cuts waves over one by one', async () => {
    const { runCycle, approve, position } = await ledger(kind, {
      ...QUICK,
      approvals: 2,
      waves: { books: ['gl.*'], people: ['crm.*'], none: ['x'] },
    });
    await runCycle(0, { 'gl.a': 'equal', 'crm.b': 'different' });
    await approve(0, 'first', { wave: 'books' });
    await runCycle(1, { 'gl.a': 'equal', 'crm.b': 'different' });
    for (const wave of ['people', 'none', undefined])
      expect((await approve(1, 'first', { wave })).waves.get(wave)?.approvals ?? []).toEqual([]);
    await expect(approve(1, 'first', { wave: 'book' })).rejects.toThrow('Did you mean `books`');
    const { phase, waves, covers } = await approve(1, 'second', { wave: 'books' });
    expect([phase, waves.get('books').approvedAt > 0, covers]).toEqual(['validating', true, ['crm.b']]);

    await runCycle(20, { 'crm.b': 'equal' });
    await approve(20, 'first', { wave: 'people' });
    expect((await approve(20, 'second', { wave: 'people' })).phase).toBe('approved');
    expect([...(await position(20)).tables.keys()].sort()).toEqual(['crm.b', 'gl.a']);
  });

  it('lets a cycle over some tables hide none of the others', async () => {
    const { runCycle, blockers, position, store, migration } = await ledger(kind, QUICK);
    await runCycle(0, { a: 'different', b: 'different' });
    await runCycle(0.1, { a: 'equal' }, { partial: true });
    expect((await position(0.1)).verdict).toBe('different');
    expect(await store.cycles.report({ migration, cycle: 1 })).not.toHaveProperty('partial');
    expect(await store.cycles.report({ migration, cycle: 2 })).toMatchObject({ verdict: 'equal', partial: true });
    expect((await blockers(0.1))[0]).toBe('1 table different in the latest cycle: b');
    await runCycle(0.2, { b: 'equal' }, { partial: true, configDigest: 'other' });
    expect(await blockers(0.2)).toEqual([expect.stringContaining('config have changed')]);
    expect((await position(0.2)).verdict).toBe('equal');
  });

  it.each([
    ['a table that is not compared', { uncovered: ['new'] }],
    ['an unreviewed column', { report: { personalColumns: { new: 'email' } } }],
    ['a personal column in clear', { report: { findings: [{ check: 'pii', severity: 'error', column: 'new' }] } }],
  ])('is closed by %s that a cycle over some tables has seen', async (_, seen) => {
    const { runCycle, blockers } = await ledger(kind, { ...QUICK, fullCoverage: true, piiReview: true });
    await runCycle(0, { a: 'equal', b: 'equal' });
    expect(await blockers(0)).toEqual([]);
    await runCycle(0.1, { a: 'equal' }, { partial: true, ...seen });
    expect(await blockers(0.1)).toEqual([expect.stringMatching(/: new$/)]);
    // The next may not have reached that connection.
    await runCycle(0.15, { a: 'equal' }, { partial: true });
    expect(await blockers(0.15)).toEqual([expect.stringMatching(/: new$/)]);
    await runCycle(0.2, { a: 'equal', b: 'equal' });
    expect(await blockers(0.2)).toEqual([]);
  });

  it('does not call a migration equal before all its tables were compared', async () => {
    const { runCycle, position } = await ledger(kind, QUICK);
    await runCycle(0, { a: 'equal' }, { partial: true });
    expect(await position(0)).toMatchObject({ verdict: 'unverified', gate: { ready: false } });
  });

  it('shows a regression after cutover in its verdict', async () => {
    const { runCycle, position, approve } = await ledger(kind, { ...QUICK, watchDays: 5 });
    await runCycle(0, { a: 'equal' });
    await approve(0, 'lead');
    await runCycle(1, { a: [changed(1)] });
    expect(await position(1)).toMatchObject({ phase: 'approved', verdict: 'different' });
  });

  it('keeps the streak across one repaired night, and no more', async () => {
    const { runCycle, streaks, store, migration, sign } = await ledger(kind);
    const accept = (glob) => store.decisions.acceptIncident(migration, glob, sign(4, 'lead'));
    for (const day of [0, 1]) await runCycle(day, { a: 'equal', b: 'equal' });
    await runCycle(2, { a: 'equal', b: [changed(1)] });
    await runCycle(3, { a: [changed(1)], b: [changed(1)] });
    await expect(accept('a')).rejects.toMatchObject({ blockers: [expect.stringContaining('not been clean since')] });
    await runCycle(3.1, { a: 'equal', b: 'equal' }, { partial: true });
    expect(await streaks(4)).toEqual([1, 1]);
    await expect(accept('b')).rejects.toMatchObject({ blockers: [expect.stringContaining('more than one night')] });
    expect(await accept('*')).toEqual([{ table: 'a', cycles: [4] }]);
    expect(await streaks(4)).toEqual([4, 1]);
    await expect(accept('a')).rejects.toThrow('no incident');
  });

  it('refuses a store that a newer release wrote', async () => {
    const { store, place } = await ledger(kind);
    await sql
      .raw(kind === 'sqlite' ? 'PRAGMA user_version = 999' : 'INSERT INTO lakeproof_format VALUES (999)')
      .execute(store.database);
    await expect(openStore(place)).rejects.toThrow('newer Lakeproof');
  });
});
