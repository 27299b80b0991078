/* The states and excuses of docs/scope.md. */
import { describe, expect, it } from 'vitest';
import { waveMember } from '../../../cutover/ledger.ts';
import {
  accounts,
  DIFFERENT,
  dateOf,
  entry,
  excuseOf,
  PROVED,
  SHORT,
  seen,
  standingAfter,
  timeOf,
  UNVERIFIED,
  WAIVER,
} from './facts.ts';

const stateOf = (own, facts?, now?) => accounts([entry('mart.gl.books', own)], facts, now)[0].state;
const statesOf = (entries, facts?) => Object.fromEntries(accounts(entries, facts).map(({ id, state }) => [id, state]));

describe('a table', () => {
  it.each([
    ['has a long streak', 'proved', { standing: PROVED }],
    ['has a short streak', 'unproved', { standing: SHORT }],
    ['is unverified', 'unproved', { standing: UNVERIFIED }],
    ['is different', 'unproved', { standing: DIFFERENT }],
    ['was never compared', 'unproved', {}],
    ['is in doubt in a running cycle', 'unproved', { standing: PROVED, doubt: { trouble: 'unverified' } }],
    ['is cut over', 'proved', { isCutOver: true }],
  ])('that %s is %s', (_, state, own) => {
    expect(stateOf(own)).toBe(state);
  });

  it('that has dropped out of the comparison is unproved, however long its streak', () => {
    expect(stateOf({ standing: PROVED }, { compared: new Set() })).toBe('unproved');
  });

  it('is excluded only by a config that is agreed, or once was', () => {
    const exclusion = { reason: 'scratch' };
    const unaccepted = { isConfigAgreed: false };
    expect(stateOf({ exclusion })).toBe('excluded');
    expect(stateOf({ exclusion, standing: PROVED }, unaccepted)).toBe('unproved');
    expect(stateOf({ exclusion: { ...exclusion, isAgreed: true } }, unaccepted)).toBe('excluded');
  });

  it.each([
    ['proved', 'covered', { standing: PROVED }],
    ['unproved', 'covered', { standing: DIFFERENT }],
    ['excused', 'unproved', { excuse: excuseOf('unverified') }],
    ['excluded', 'unproved', { exclusion: { reason: 'scratch' } }],
  ])('whose parent is %s is %s', (parentState, childState, parent) => {
    const entries = [entry('mart.gl.books', parent), entry('mart.gl.books_2025', { partOf: 'mart.gl.books' })];
    expect(statesOf(entries)).toEqual({ 'mart.gl.books': parentState, 'mart.gl.books_2025': childState });
  });

  it('whose parent is not in the ledger is unproved', () => {
    expect(stateOf({ partOf: 'mart.gl.gone' })).toBe('unproved');
  });
});

describe('an excuse holds while the entry is no worse than the lead saw it', () => {
  it.each([
    ['none', ['excused', 'unproved', 'unproved']],
    ['unverified', ['excused', 'excused', 'unproved']],
    ['different', ['excused', 'excused', 'excused']],
  ])('with the trouble %s, a clean, an unverified and a different table are %j', (saw, states) => {
    const excuse = excuseOf(saw);
    expect([SHORT, UNVERIFIED, DIFFERENT].map((standing) => stateOf({ standing, excuse }))).toEqual(states);
  });

  it('a table that is no longer compared counts as unverified', () => {
    expect(stateOf({ excuse: excuseOf('none') })).toBe('unproved');
    expect(stateOf({ excuse: excuseOf('unverified') })).toBe('excused');
  });

  it('a difference counts while its cycle is still running', () => {
    const doubt = { trouble: 'different', isDifference: true };
    expect(stateOf({ standing: SHORT, excuse: excuseOf('unverified'), doubt })).toBe('unproved');
  });

  it('a waived difference counts once the waiver has expired', () => {
    const standing = standingAfter([seen(2, 'different')], [{ ...WAIVER, until: dateOf(2) }]);
    const own = { standing, excuse: excuseOf('none') };
    expect(stateOf(own, {}, timeOf(2))).toBe('excused');
    expect(stateOf(own, {}, timeOf(3))).toBe('unproved');
  });
});

describe('a pattern', () => {
  const pattern = (listing, more = {}) => entry('mart.gl.*', { kind: 'pattern', listing, ...more });
  const cutOver = entry('mart.gl.books', { isCutOver: true });

  it.each(['unanswered', 'incomplete'])('whose listing is %s is unproved, even with a streak', (listing) => {
    expect(statesOf([pattern(listing, { standing: PROVED })])).toEqual({ 'mart.gl.*': 'unproved' });
  });

  it('is settled once it has been listed', () => {
    expect(statesOf([pattern('listed')])).toEqual({});
  });

  it('of a silent mart blocks nothing once all that mart’s tables are cut over', () => {
    const remaining = entry('mart.gl.rates', { standing: PROVED });
    expect(statesOf([cutOver, pattern('unanswered')])).toEqual({ 'mart.gl.books': 'proved' });
    expect(statesOf([cutOver, remaining, pattern('unanswered')])['mart.gl.*']).toBe('unproved');
    expect(statesOf([cutOver, pattern('incomplete')])['mart.gl.*']).toBe('unproved');
  });

  it('of a silent mart blocks if its tables are only excused', () => {
    const excused = entry('mart.gl.books', { excuse: excuseOf('unverified') });
    expect(statesOf([excused, pattern('unanswered')])['mart.gl.*']).toBe('unproved');
  });
});

it('under full_coverage, a mart table that no pattern covers is an unproved entry', () => {
  expect(statesOf([], { uncovered: ['mart.gl.notes'] })).toEqual({ 'mart.gl.notes': 'unproved' });
});

it('a wave’s name without a schema means the default one, or any place out of sight while that is not known', () => {
  const others = [
    entry('mart.hr.books'),
    entry('mart.gl.b*', { kind: 'pattern', listing: 'incomplete' }),
    entry('mart.hr.b*', { kind: 'pattern', listing: 'incomplete' }),
  ];
  const members = (glob, ...more) =>
    accounts([...more, ...others], { uncovered: ['mart.gl.boxes', 'mart.hr.boxes'] })
      .filter(waveMember(glob))
      .map(({ id }) => id);
  const books = entry('mart.gl.books', { isInDefaultSchema: true });
  expect(members('mart.bo*', books)).toEqual(['mart.gl.books', 'mart.gl.b*', 'mart.gl.boxes']);
  expect(members('mart.books')).toEqual(['mart.gl.b*', 'mart.hr.b*']);
  expect(members('mart.h*', books)).toEqual(['mart.hr.books', 'mart.hr.b*', 'mart.hr.boxes']);
});

describe('a wave takes in', () => {
  const ledger = accounts([
    entry('mart.gl.books'),
    { ...entry('mart.gl.books'), id: 'mart.gl.books#2' },
    entry('mart.hr.people'),
    entry('mart.hr.pay*', { kind: 'pattern', listing: 'incomplete' }),
    entry('crm.*.*', { kind: 'connection', listing: 'unanswered' }),
  ]);

  it.each([
    ['every comparison of a source', 'mart.gl.books', ['mart.gl.books', 'mart.gl.books#2']],
    ['one comparison by its id', 'mart.gl.books#2', ['mart.gl.books#2']],
    ['a pattern that might hide one of its tables', 'mart.hr.*_2025', ['mart.hr.pay*']],
    ['no pattern that cannot', 'mart.hr.peo*', ['mart.hr.people']],
    ['a connection that did not answer', 'crm.sales.leads', ['crm.*.*']],
  ])('%s', (_, glob, members) => {
    expect(ledger.filter(waveMember(glob)).map(({ id }) => id)).toEqual(members);
  });
});
