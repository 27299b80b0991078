/* "What approval needs" and "Waves" in docs/gate.md. */
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { rulingOn } from '../../../cutover/decision.ts';
import { accounts, DIFFERENT, entry, excuseOf, NOW, POLICY, PROVED, SHORT, UNVERIFIED } from './facts.ts';

function ask(entries, { wave, conditions, policy, facts } = {}) {
  return rulingOn(
    accounts(entries, facts),
    wave,
    { configChanged: false, ...conditions },
    { ...POLICY, ...policy },
    NOW,
  );
}

const OPEN = { ready: true, blockers: [] };
const shutBy = (words) => ({ ready: false, blockers: expect.arrayContaining([expect.stringContaining(words)]) });

const books = entry('mart.gl.books', { standing: PROVED });
const people = (more) => entry('mart.hr.people', more);

const BLOCKING = {
  'has a short streak': { standing: SHORT },
  'is unverified': { standing: UNVERIFIED },
  'is different': { standing: DIFFERENT },
  'has vanished': {},
  'differs in a running cycle': { standing: PROVED, doubt: { trouble: 'different', isDifference: true } },
  'is new in a running cycle': { doubt: { trouble: 'unverified' } },
  'is worse than its excuse': { standing: DIFFERENT, excuse: excuseOf('unverified') },
  'could not be listed': { kind: 'pattern', listing: 'unanswered' },
  'is read through a parent that is gone': { partOf: 'mart.hr.gone' },
};

const PASSING = {
  proved: { standing: PROVED },
  excused: { standing: DIFFERENT, excuse: excuseOf('different') },
  excluded: { exclusion: { reason: 'scratch' } },
  covered: { partOf: books.id },
  'cut over': { isCutOver: true },
};

describe('the gate', () => {
  it.each(Object.keys(PASSING))('opens with an entry that is %s', (name) => {
    expect(ask([books, people(PASSING[name])]).gate).toEqual(OPEN);
  });

  it.each(Object.keys(BLOCKING))('is shut by an entry that %s, and names it', (name) => {
    expect(ask([books, people(BLOCKING[name])]).gate).toEqual(shutBy('mart.hr.people'));
  });

  it('opens for any mixture of entries exactly if none of them blocks', () => {
    const kinds = fc.array(fc.constantFrom(...Object.keys(PASSING), ...Object.keys(BLOCKING)), { maxLength: 5 });
    const property = fc.property(kinds, (names) => {
      const others = names.map((name, place) => entry(`mart.hr.t${place}`, PASSING[name] ?? BLOCKING[name]));
      expect(ask([books, ...others]).gate.ready).toBe(names.every((name) => name in PASSING));
    });
    fc.assert(property, { seed: 13, numRuns: 300 });
  });

  it('is shut by an unproved entry that the checklist has no words for', () => {
    const { gate, checklist } = ask([books, people(PASSING.excluded)], { facts: { isConfigAgreed: false } });
    expect(checklist.flatMap(({ blockers }) => blockers)).toEqual([]);
    expect(gate).toEqual(shutBy('neither proved nor excused: mart.hr.people'));
  });

  it('is shut while no table needs proof and none was ever cut over', () => {
    expect(ask([]).gate).toEqual(shutBy('no cycle has been recorded'));
    expect(ask([people(PASSING.excluded)]).gate.ready).toBe(false);
  });

  it('needs one clean table if every table is excused', () => {
    const clean = entry('mart.gl.books', { standing: SHORT, excuse: excuseOf('none') });
    expect(ask([people(PASSING.excused)]).gate).toEqual(shutBy('none is clean'));
    expect(ask([people(PASSING.excused), clean]).gate).toEqual(OPEN);
  });

  it('is shut by an uncovered mart table under full_coverage', () => {
    const { gate } = ask([books], { policy: { fullCoverage: true }, facts: { uncovered: ['mart.gl.notes'] } });
    expect(gate).toEqual(shutBy('neither compared nor excluded: mart.gl.notes'));
  });

  it('waits for reviews only under pii_review', () => {
    const conditions = { unreviewed: ['mart.gl.books.email'] };
    expect(ask([books], { conditions }).gate).toEqual(OPEN);
    expect(ask([books], { conditions, policy: { piiReview: true } }).gate).toEqual(shutBy('not reviewed'));
  });

  it.each([
    [{ configChanged: true }, 'have changed since the latest cycle'],
    [{ configProblem: 'line 3' }, 'does not load: line 3'],
    [{ loosened: ['a wider tolerance'] }, 'a wider tolerance'],
    [{ exposed: ['lake.people.email'] }, 'must be masked or absent'],
  ])('is shut by %j, and so is every wave', (conditions, blocker) => {
    const entries = [books, people(PASSING.proved)];
    for (const wave of [undefined, ['mart.gl.*']])
      expect(ask(entries, { wave, conditions }).gate).toEqual(shutBy(blocker));
  });

  it('owns up to the tables that pass without being found equal', () => {
    const { checklist } = ask([books, people(PASSING.excused), entry('mart.gl.notes', PASSING.excluded)]);
    expect(checklist.find(({ rule }) => rule === 'latest').title).toContain('1 excused, 1 excluded');
  });
});

describe('a wave', () => {
  const wave = ['mart.gl.*'];
  const idsIn = (ruling) => ruling.accounts.map(({ id }) => id);

  it('answers for its own tables alone', () => {
    const entries = [books, people({ standing: DIFFERENT })];
    const ruling = ask(entries, { wave });
    expect(ruling).toMatchObject({ gate: OPEN, isLast: false });
    expect(idsIn(ruling)).toEqual(['mart.gl.books']);
    expect(ask(entries, { wave: ['mart.hr.*'] }).gate).toEqual(shutBy('mart.hr.people'));
  });

  it('is shut by a place that might hide one of its tables, and by no other', () => {
    const hidden = (id) => entry(id, BLOCKING['could not be listed']);
    expect(ask([books, hidden('mart.*.*')], { wave }).gate).toEqual(shutBy('could not be listed'));
    expect(ask([books, hidden('mart.hr.*')], { wave }).gate).toEqual(OPEN);
  });

  it('is shut by a glob that matches nothing', () => {
    expect(ask([books], { wave: [...wave, 'mart.typo.*'] }).gate).toEqual(shutBy('mart.typo.*'));
  });

  it('cannot be approved twice', () => {
    const entries = [{ ...books, isCutOver: true }, people(PASSING.proved)];
    expect(ask(entries, { wave }).gate).toEqual(shutBy('no table that is still compared'));
  });

  it('takes in the parent through which one of its tables is read', () => {
    const entries = [books, entry('mart.gl.pay', { partOf: 'mart.hr.people' }), people({ standing: DIFFERENT })];
    expect(ask(entries, { wave }).gate).toEqual(shutBy('mart.hr.people'));
  });

  it('that is the last also answers for what belongs to no wave', () => {
    const uncovered = { wave, policy: { fullCoverage: true }, facts: { uncovered: ['mart.hr.notes'] } };
    expect(ask([books, people(PASSING.proved)], uncovered)).toMatchObject({ gate: OPEN, isLast: false });
    expect(ask([books, people(PASSING['cut over'])], uncovered)).toMatchObject({
      gate: shutBy('mart.hr.notes'),
      isLast: true,
    });
  });

  it('once cut over, is left out of an approval of the rest', () => {
    const ruling = ask([books, people({ standing: DIFFERENT, isCutOver: true })]);
    expect(ruling.gate).toEqual(OPEN);
    expect(idsIn(ruling)).toEqual(['mart.gl.books']);
  });
});
