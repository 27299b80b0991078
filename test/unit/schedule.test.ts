import { expect, it } from 'vitest';
import { scheduleOf } from '../../config/governance.ts';
import { earliestCutover } from '../../cutover/forecast.ts';
import { missedBetween, nextCycleAt } from '../../cutover/schedule.ts';
import { calendarDay } from '../../cutover/streak.ts';

const at = Date.parse;
const daily = scheduleOf({ cron: '0 6 * * *', timezone: 'UTC' });

// In Berlin, 02:30 does not exist on 29 March 2026, and comes twice on 25 October.
it.each([
  ['2026-03-27T12:00Z', ['2026-03-28', '2026-03-29', '2026-03-30', '2026-03-31'], '2026-03-31T00:30:00.000Z'],
  ['2026-10-23T12:00Z', ['2026-10-24', '2026-10-25', '2026-10-26', '2026-10-27'], '2026-10-27T01:30:00.000Z'],
])('a cycle at 02:30 runs once a day across the change of clocks after %s', (from, days, last) => {
  const nextRun = scheduleOf({ cron: '30 2 * * *', timezone: 'Europe/Berlin' });
  // However long a cycle takes, also one that ends in the repeated hour.
  for (const minutes of [1, 20, 45, 75]) {
    const runs = [nextRun(at(from))];
    while (runs.length < 4) runs.push(nextCycleAt(nextRun, runs.at(-1), runs.at(-1) + minutes * 60_000));
    expect(runs.map((run) => calendarDay(run, 'Europe/Berlin'))).toEqual(days);
    expect(new Date(runs.at(-1)).toISOString()).toBe(last);
  }
});

it('after an outage one cycle runs at once, and the others are counted as missed', () => {
  const [before, back] = [at('2026-01-01T06:00:02Z'), at('2026-01-05T09:00Z')];
  expect(nextCycleAt(daily, before, back)).toBe(back);
  expect(missedBetween(daily, before, back)).toBe(3);
  expect(nextCycleAt(daily, back, back + 1000)).toBe(at('2026-01-06T06:00Z'));
  expect(missedBetween(daily, before, at('2026-01-02T06:00:01Z'))).toBe(0);
});

it('a worker whose clock is behind does not cause a second cycle', () => {
  expect(nextCycleAt(daily, at('2026-01-01T05:59:58Z'), at('2026-01-01T06:03Z'))).toBe(at('2026-01-02T06:00Z'));
});

const streak = (cycles) => ({
  cleanCycles: cycles,
  cleanDays: cycles,
  lastCleanDay: '2026-01-10',
  latestIsClean: cycles > 0,
  since: cycles ? { day: `2026-01-${String(11 - cycles).padStart(2, '0')}` } : undefined,
});
it.each([
  [{ cleanCycles: 10, minDays: 10 }, [10], '0 6 * * *', '2026-01-10'],
  [{ cleanCycles: 10, minDays: 10 }, [10, 4], '0 6 * * *', '2026-01-16'],
  [{ cleanCycles: 10, minDays: 1 }, [4], '0 6 * * 1-5', '2026-01-19'],
  [{ cleanCycles: 1, minDays: 6 }, [4], '*/5 * * * *', '2026-01-12'],
  [{ cleanCycles: 1, minDays: 1, span: ['month_end'] }, [4], '0 6 * * *', '2026-02-01'],
  [{ cleanCycles: 1, minDays: 1, span: ['quarter_end'] }, [0], '0 6 * * *', '2026-04-01'],
  [{ cleanCycles: 1, minDays: 1, span: ['2026-01-02'] }, [10, 4], '0 6 * * *', undefined],
])('on Saturday 10 January, %j with streaks of %j and %s gives %s', (policy, streaks, cron, day) => {
  expect(
    earliestCutover(policy, streaks.map(streak), at('2026-01-10T12:00Z'), scheduleOf({ cron, timezone: 'UTC' })),
  ).toBe(day);
});
