import { describe, expect, it } from 'vitest';
import { estate } from '../support/estate.ts';

const streakOf = async (own) => {
  const { cleanCycles, cleanDays } = (await own.read()).tables[0];
  return [cleanCycles, cleanDays];
};

/** Day 0 is 1 January 2025. */
async function dated(cutover) {
  const own = await estate([], {
    schedule: false,
    compare: [{ source: 'mart.t', target: 'lake.t', where: 'day <= :as_of' }],
    cutover,
  });
  await own.create('t', "select date '2020-01-01' as day");
  return { ...own, cycleAsOf: (day, date) => own.cycle(day, undefined, date) };
}

describe('a date that is asked for', () => {
  it('earns one day at most, for one date or on one day', async () => {
    const own = await dated({ min_days: 3 });
    for (const date of ['2024-12-29', '2024-12-30', '2024-12-31']) await own.cycleAsOf(0, date);
    expect(await streakOf(own)).toEqual([3, 1]);
    for (const day of [1, 2, 3]) await own.cycleAsOf(day, '2025-01-01');
    expect(await streakOf(own)).toEqual([6, 2]);
    await own.cycleAsOf(4, '2025-01-04');
    expect(await own.isReady()).toBe(true);
  });

  it('earns nothing if it is long past, or still to come', async () => {
    const own = await dated({ min_days: 2 });
    expect((await own.cycleAsOf(0, '2021-01-01')).verdict).toBe('equal');
    await own.cycleAsOf(1, '2021-01-02');
    expect(await streakOf(own)).toEqual([0, 0]);
    expect((await own.cycleAsOf(2, '2025-01-04')).verdict).toBe('unverified');
    await own.cycleAsOf(3, '2025-01-04');
    expect([await streakOf(own), await own.isReady()]).toEqual([[1, 1], false]);
  });

  it('yields to the approved one during the watch', async () => {
    const own = await dated({ watch_days: 5 });
    await own.cycleAsOf(0, '2024-12-31');
    expect((await own.approve('lead')).status).toBe(200);
    expect((await own.cycleAsOf(2, '2025-01-02')).asOf).toBe('2024-12-31');
    // Half a day before its end, that is when the workflow must wake.
    own.setDay(4.5);
    const { nextCycleAt, isUnscheduled } = await own.review();
    expect([nextCycleAt, isUnscheduled]).toEqual([Date.parse((await own.read()).watchUntil), true]);
  });
});

it('no cycle is missed while the schedule is off, and the gate still ages', async () => {
  const own = await estate(['t'], { schedule: false, cutover: { min_days: 3 } });
  await own.cycle(0.4);
  expect((await own.read('/overview')).earliestCutover).toBe('2025-01-03');
  await own.cycle(5.4);
  await own.cycle(6.4);
  expect(await own.isReady()).toBe(true);
  own.setDay(20.4);
  expect(await own.blockers()).toEqual([expect.stringContaining('max_age')]);

  own.configure({ schedule: { cron: '0 6 * * *' } });
  expect(new Date((await own.review()).nextCycleAt).toISOString()).toBe('2025-01-22T06:00:00.000Z');
  await own.cycle(23.4);
  expect((await own.read()).gaps).toMatchObject([{ beforeCycle: 4, missed: 2 }]);
});
