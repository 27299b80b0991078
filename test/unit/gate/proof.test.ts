/* What docs/gate.md asks of one table's streak. */
import { describe, expect, it } from 'vitest';
import { demandsOf } from '../../../cutover/proof.ts';
import { cleanOn, DAY, dateOf, MINUTE, NOW, POLICY, PROVED, seen, standingAfter, timeOf, WAIVER } from './facts.ts';

/** All that the streak lacks, so that each test also shows that nothing else is wrong with it. */
function lacks(standing, policy = {}, now = NOW) {
  return demandsOf({ ...POLICY, ...policy }, now)
    .filter(({ isMet }) => !isMet(standing))
    .map(({ lack }) => lack);
}

const only = (words) => [expect.stringContaining(words)];
const provedAndThen = (last, waivers = []) => standingAfter([...cleanOn(-1, 0, 1), last], waivers);

it('a streak needs so many cycles and so many days, and no more', () => {
  expect(lacks(PROVED)).toEqual([]);
  expect(lacks(PROVED, { cleanCycles: 4 })).toEqual(['short of 4 clean cycles']);
  expect(lacks(PROVED, { minDays: 4 })).toEqual(['short of 4 clean days']);
});

it.each([
  ['unverified', seen(2, 'unverified'), 'unverified in the latest cycle'],
  ['consistent', seen(2, 'consistent'), 'only consistent'],
  ['an incident', seen(2, 'different', { incident: true }), 'different in the latest cycle'],
  ['waived, but too shallow', seen(2, 'different', { depthAccepted: false }), 'only consistent', WAIVER],
])('a long streak is no proof while its latest cycle is %s', (_, last, lack, ...waivers) => {
  expect(lacks(provedAndThen(last, waivers))).toEqual(only(lack));
});

it('a waiver holds to the end of its last day, in the schedule’s zone', () => {
  const standing = provedAndThen(seen(2, 'different'), [{ ...WAIVER, until: '2025-01-03' }]);
  const lastMinute = Date.parse('2025-01-03T23:59:00Z');
  expect(lacks(standing, {}, lastMinute)).toEqual([]);
  expect(lacks(standing, {}, lastMinute + MINUTE)).toEqual(only('waiver that has expired'));
  expect(lacks(standing, { timezone: 'Europe/Berlin' }, lastMinute)).toEqual(only('waiver that has expired'));
});

it('the last full read must be younger than max_age', () => {
  const standing = provedAndThen(seen(8, 'equal', { full: false }));
  expect(lacks(standing, {}, timeOf(9) - 1)).toEqual([]);
  expect(lacks(standing, {}, timeOf(9))).toEqual(only('without a full clean cycle'));
});

it('a streak that has never read everything is no proof', () => {
  const standing = standingAfter([0, 1, 2].map((day) => seen(day, 'equal', { full: false })));
  expect(lacks(standing)).toEqual(only('without a full clean cycle'));
});

it('the latest cycle may lie at most 10 minutes in the future', () => {
  expect(lacks(PROVED, {}, timeOf(2) - 10 * MINUTE)).toEqual([]);
  expect(lacks(PROVED, {}, timeOf(2) - 11 * MINUTE)).toEqual(only('clock that was ahead'));
});

describe('the business date', () => {
  const asOf = (date) => seen(2, 'equal', { asOf: dateOf(date) });

  it('may be no older than max_age', () => {
    expect(lacks(provedAndThen(asOf(-6)))).toEqual([]);
    expect(lacks(provedAndThen(asOf(-7)))).toEqual(only('older than max_age'));
  });

  it('may not go back before one on which the table differed', () => {
    const before = [seen(-2, 'different', { asOf: dateOf(-3) }), ...cleanOn(-1, 0, 1)];
    expect(lacks(standingAfter([...before, asOf(-3)]))).toEqual([]);
    expect(lacks(standingAfter([...before, asOf(-4)]))).toEqual(only('earlier business date'));
  });
});

describe('span', () => {
  function isSpanned(span, history, policy = {}) {
    const found = lacks(standingAfter(history), { span: [span], ...policy }, history.at(-1).at);
    return !found.some((lack) => lack.includes('spans'));
  }

  // Day 30 is 31 January, day 89 is 31 March, and day -1 is 31 December.
  it.each([
    ['2025-01-02', [1, 2], true],
    ['2025-01-02', [0, 1], false],
    ['2025-01-02', [2, 3], false],
    ['month_end', [30, 31], true],
    ['month_end', [0, 30], false],
    ['quarter_end', [30, 31], false],
    ['quarter_end', [89, 90], true],
    ['year_end', [89, 90], false],
    ['year_end', [-1, 0], true],
  ])('%s, with clean cycles on the days %j: %s', (span, days, expected) => {
    expect(isSpanned(span, cleanOn(...days))).toBe(expected);
  });

  it('is not met in a gap of more than 35 days, or of max_age if that is longer', () => {
    expect(isSpanned('month_end', cleanOn(0, 35))).toBe(true);
    expect(isSpanned('month_end', cleanOn(0, 36))).toBe(false);
    expect(isSpanned('month_end', cleanOn(0, 36), { maxAgeMs: 36 * DAY })).toBe(true);
  });

  it('is not met until the business date has reached the day', () => {
    const endingAsOf = (asOf) => [seen(29), seen(31, 'equal', { asOf })];
    expect(isSpanned('month_end', endingAsOf('2025-01-30'))).toBe(false);
    expect(isSpanned('month_end', endingAsOf('2025-01-31'))).toBe(true);
  });
});
