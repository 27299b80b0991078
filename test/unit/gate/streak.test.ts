/* The rules of "Streaks" in docs/gate.md, and of "Incidents" in docs/findings.md. */
import { describe, expect, it } from 'vitest';
import { mishapIn } from '../../../cutover/streak.ts';
import { cleanOn, dateOf, MINUTE, numbered, seen, standingAfter, timeOf, WAIVER } from './facts.ts';

describe('after two clean cycles, one that is', () => {
  const GROWS = { cleanCycles: 3, cleanDays: 3, latestIsClean: true };
  const PAUSES = { cleanCycles: 2, cleanDays: 2, latestIsClean: false };
  const RESTARTS = { cleanCycles: 0, cleanDays: 0, latestIsClean: false };
  const twoErrors = [
    { identity: 'amount', count: 5 },
    { identity: 'name', count: 1 },
  ];

  it.each([
    ['equal', GROWS, seen(2)],
    ['equal, with no row chosen', { ...PAUSES, latestIsClean: true }, seen(2, 'equal', { quiet: true })],
    ['consistent at an accepted depth', GROWS, seen(2, 'consistent', { depthAccepted: true })],
    ['consistent', PAUSES, seen(2, 'consistent')],
    ['unverified', PAUSES, seen(2, 'unverified')],
    ['different', RESTARTS, seen(2, 'different')],
    ['an accepted incident', PAUSES, seen(2, 'different', { incident: true })],
    ['waived', GROWS, seen(2, 'different'), WAIVER],
    ['waived on the waiver’s last day', GROWS, seen(2, 'different'), { ...WAIVER, until: dateOf(2) }],
    ['waived, but too shallow', PAUSES, seen(2, 'different', { depthAccepted: false }), WAIVER],
    ['waived in part', RESTARTS, seen(2, 'different', { errors: twoErrors }), WAIVER],
    ['waived for fewer rows', RESTARTS, seen(2, 'different'), { ...WAIVER, maxRows: 4 }],
    ['waived until yesterday', RESTARTS, seen(2, 'different'), { ...WAIVER, until: dateOf(1) }],
    ['different without an error to waive', RESTARTS, seen(2, 'different', { errors: [] }), WAIVER],
  ])('%s gives %o', (_, expected, third, ...waivers) => {
    expect(standingAfter([...cleanOn(0, 1), third], waivers)).toMatchObject(expected);
  });
});

describe('a streak', () => {
  it('carries on after a pause', () => {
    const standing = standingAfter([seen(0), seen(1, 'unverified'), seen(2)]);
    expect(standing).toMatchObject({ cleanCycles: 2, since: { cycle: 1, day: '2025-01-01' } });
  });

  it('begins anew after a difference', () => {
    const standing = standingAfter([seen(0), seen(1, 'different'), seen(2)]);
    expect(standing).toMatchObject({ cleanCycles: 1, since: { cycle: 3, day: '2025-01-03' } });
  });

  it('begins anew under other rules', () => {
    const standing = standingAfter([...cleanOn(0, 1), seen(2, 'equal', { rules: 'other rules' })]);
    expect(standing).toMatchObject({ cleanCycles: 1, cleanDays: 1, rules: 'other rules' });
  });

  it('outlasts an unverified cycle that did not know the rules', () => {
    expect(standingAfter([seen(0), seen(1, 'unverified', { rules: '' }), seen(2)]).cleanCycles).toBe(2);
  });

  it('remembers its last full read, but not across an incident', () => {
    const reusing = seen(2, 'equal', { full: false });
    expect(standingAfter([...cleanOn(0, 1), reusing]).lastFullAt).toBe(timeOf(1));
    expect(standingAfter([seen(0), seen(1, 'different', { incident: true }), reusing]).lastFullAt).toBeUndefined();
  });
});

describe('a clean cycle earns a day', () => {
  it('only if its calendar day is new', () => {
    expect(standingAfter(cleanOn(0, 0.1, 0.7, 0.8))).toMatchObject({ cleanCycles: 4, cleanDays: 2 });
  });

  it.each([
    ['moves on', [-1, 0, 1], 3],
    ['stands still', [-1, -1, -1], 1],
    ['goes back', [-1, -2, -3], 1],
    ['was once in the future', [400, 0, 1], 3],
  ])('only for a new business date, when that %s', (_, dates, cleanDays) => {
    const history = dates.map((date, day) => seen(day, 'equal', { asOf: dateOf(date) }));
    expect(standingAfter(history)).toMatchObject({ cleanCycles: 3, cleanDays });
  });

  it('only if the day is new in both zones, after the zone is edited', () => {
    // At 12:00 UTC it is already tomorrow in Auckland.
    const inAuckland = (day) => seen(day + 0.25, 'equal', { zone: 'Pacific/Auckland', day: dateOf(day + 1) });
    expect(standingAfter([seen(0), inAuckland(0)]).cleanDays).toBe(1);
    expect(standingAfter([seen(0), inAuckland(1)]).cleanDays).toBe(2);
  });
});

describe('a cycle under a wrong clock', () => {
  it.each([
    ['ahead', 400],
    ['behind', -400],
  ])('that is %s counts as a cycle, but earns no day and is no full read', (_, wrongDay) => {
    const standing = standingAfter([seen(0), seen(wrongDay), seen(2, 'equal', { full: false })]);
    expect(standing).toMatchObject({ cleanCycles: 3, cleanDays: 2, lastFullAt: timeOf(0) });
  });

  it('is believed if it is off by no more than 10 minutes', () => {
    const earlierBy = (minutes) => seen(0, 'equal', { full: false, at: timeOf(0) - minutes * MINUTE });
    expect(standingAfter([seen(0), earlierBy(10)]).lastFullAt).toBe(timeOf(0));
    expect(standingAfter([seen(0), earlierBy(11)]).lastFullAt).toBeUndefined();
  });
});

describe('an incident', () => {
  const differs = (day, more = {}) => seen(day, 'different', more);

  it('covers the latest run of differing cycles, if they began on one day', () => {
    const history = [differs(0), seen(1), differs(2), seen(2.1, 'unverified'), differs(2.2), seen(2.3)];
    expect(mishapIn(numbered(history), [])).toEqual({ cycles: [3, 5] });
  });

  it.each([
    ['nothing differed', cleanOn(0, 1), 'no difference'],
    ['it was accepted already', [differs(0, { incident: true }), seen(1)], 'no difference'],
    ['the difference is waived', [differs(0), seen(1)], 'no difference', WAIVER],
    ['no repair has been seen', [differs(0), seen(1, 'unverified')], 'not been clean since'],
    ['it lasted two days', [differs(0), differs(1), seen(2)], 'more than one night'],
  ])('is refused if %s', (_, history, reason, ...waivers) => {
    expect(mishapIn(numbered(history), waivers)).toEqual({ obstacle: expect.stringContaining(reason) });
  });
});
