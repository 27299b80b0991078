import { describe, expect, it } from 'vitest';
import { growsWithAsOf } from '../../catalog/as-of.ts';
import { estate, WILDCARD } from '../support/estate.ts';

it.each([
  ['day <= :as_of and status is not null', true],
  ['day < DATE :as_of', true],
  ["day between '2020-01-01' and :as_of", true],
  [':as_of >= day', true],
  ['day = :as_of', false],
  ['day <> :as_of', false],
  ['day > :as_of - 7 and day <= :as_of', false],
  ['not day <= :as_of', false],
])('that %j keeps its rows as the date grows is %s', (filter, grows) => {
  expect(growsWithAsOf(filter)).toBe(grows);
});

const streakOf = async (own, table = 0) => {
  const { cleanCycles, cleanDays } = (await own.read()).tables[table];
  return [cleanCycles, cleanDays];
};

/** A table with a row for each of some days, and `ready` queries that give the date which the test has set. */
async function dated(where, cutover) {
  const ready = 'select max(day) from loads';
  const own = await estate([], {
    connections: { mart: { type: 'duckdb', path: 'mart.duckdb', ready }, lake: { type: 'files', path: 'lake', ready } },
    compare: [{ source: 'mart.t', target: 'lake.t', where }],
    cutover,
  });
  await own.create('t', "select unnest(['2024-01-13', '2025-01-01', '2025-01-03']::date[]) as day");
  const cycleAsOf = async (day, date) => {
    await own.create('loads', `select date '${date}' as day`);
    return own.cycle(day);
  };
  return { ...own, cycleAsOf };
}

describe('where `:as_of` is used', () => {
  it('a frozen business date earns no days, spans nothing, and blocks until a lead excuses it', async () => {
    const own = await dated('day <= :as_of', { min_days: 2, span: ['2025-01-01'] });
    for (const day of [0, 1, 2]) await own.cycleAsOf(day, '2024-01-13');
    expect(await own.blockers()).toEqual([
      '1 of 2 clean days',
      expect.stringContaining('spans 2025-01-01'),
      expect.stringContaining('business date that is older than max_age'),
    ]);
    await own.excuse('t');
    expect(await own.isReady()).toBe(true);
    own.project.write('lake/t.parquet', 'not Parquet');
    await own.cycle(3);
    expect(await own.isReady()).toBe(false);
  });

  it('a day counts only if both its calendar day and its business date are new', async () => {
    const own = await dated('day <= :as_of', { min_days: 3 });
    const days = [];
    const dates = [
      [1, '01-01'],
      [1.1, '01-02'],
      [2, '01-01'],
      [3, '01-03'],
      [4, '12-31'],
      [5, '12-31'],
      [6, '01-06'],
    ];
    for (const [day, date] of dates) {
      await own.cycleAsOf(day, `2025-${date}`);
      days.push((await streakOf(own))[1]);
    }
    expect(days).toEqual([1, 1, 1, 2, 3, 3, 4]);
    expect(await own.isReady()).toBe(true);
  });

  it('the business date must have reached the day that is spanned', async () => {
    const own = await dated('day <= :as_of', { span: ['month_end'] });
    await own.cycleAsOf(29, '2025-01-27');
    await own.cycleAsOf(31, '2025-01-29');
    expect(await own.isReady()).toBe(false);
    await own.cycleAsOf(33, '2025-01-31');
    expect(await own.isReady()).toBe(true);
  });

  const damage = (own) => own.load('t', "select unnest(['2024-01-13', '2025-01-03']::date[]) as day");
  const incident = async (own) => (await own.api('lead', '/incidents', { tables: 't', reason: 'r' })).status;

  it('a difference that leaves a moving window is not fixed, is no incident, and is shown to the approver', async () => {
    const own = await dated('day = :as_of', {});
    await damage(own);
    await own.cycleAsOf(1, '2025-01-01');
    await own.cycleAsOf(3, '2025-01-03');
    expect([(await own.findings())[0].state, await incident(own)]).toEqual(['unchecked', 409]);
    expect((await own.read('/cutover')).exceptions[0].doubts[0].text).toMatch(/^no longer checked: 1 of 1 mart rows/);
    expect(await own.report()).toMatch(/never seen fixed.*1 of 1 mart rows/s);
  });

  it('moving the date back hides no difference, and a later date shows its repair', async () => {
    const own = await dated('day <= :as_of', {});
    await damage(own);
    await own.cycleAsOf(1, '2025-01-01');
    await own.cycleAsOf(1.1, '2024-12-31');
    expect([(await own.findings())[0].state, await incident(own), await own.isReady()]).toEqual(['new', 409, false]);
    await own.load('t', "select unnest(['2024-01-13', '2025-01-01', '2025-01-03']::date[]) as day");
    await own.cycleAsOf(2, '2025-01-02');
    expect([(await own.findings())[0].state, await incident(own), await own.isReady()]).toEqual(['fixed', 200, true]);
  });

  it('a quiet day is clean, and adds nothing to the streak', async () => {
    const own = await dated('day = :as_of', {});
    await own.cycleAsOf(1, '2025-01-01');
    expect((await own.cycleAsOf(2, '2025-01-02')).verdict).toBe('equal');
    expect([await streakOf(own), await own.isReady()]).toEqual([[1, 1], true]);
    await own.cycleAsOf(3, '2025-01-03');
    expect(await streakOf(own)).toEqual([2, 2]);
  });
});

it('a query that never returns a row proves nothing, while two empty tables do', async () => {
  const none = 'select * from t where id < 0';
  const own = await estate(['t'], { compare: [WILDCARD, { source: 'mart.t', query: { source: none, target: none } }] });
  await own.create('unused', 'select 1 as id where false');
  await own.cycle(0);
  expect([await streakOf(own, 0), await streakOf(own, 1), await own.isReady()]).toEqual([[0, 0], [1, 1], false]);
  expect(await own.report()).toMatch(/no row was selected.*both tables are empty/s);
});

it('a filter that selects nothing is not approved, and one that leaves rows out says so to the approver', async () => {
  const own = await estate([], { compare: [{ ...WILDCARD, where: "status = 'Paid'" }] });
  await own.create('t', "select range as id, if(range < 2, 'PAID', 'OPEN') as status from range(5)");
  expect([(await own.cycle(0)).verdict, (await own.approve('lead')).status]).toEqual(['unverified', 409]);
  own.configure({ compare: [{ ...WILDCARD, where: "status = 'PAID'" }] });
  await own.cycle(1);
  const text = '3 mart rows and 3 lake rows left out';
  expect((await own.read('/cutover')).exceptions[0].filters).toEqual([{ table: 'mart.main.t', text }]);
  expect(await own.report()).toContain(text);
});

describe('one cycle under a wrong clock', () => {
  it('400 days ahead spans no year’s end, and the streak then goes on by the right one', async () => {
    const own = await estate(['t'], { cutover: { min_days: 3, span: ['year_end'] } });
    for (const day of [0, 1, 401]) await own.cycle(day);
    expect(await own.blockers()).toEqual([expect.stringContaining('spans the end of a year')]);
    own.setDay(2);
    expect(await own.blockers()).toContainEqual(expect.stringContaining('under a clock that was ahead'));
    await own.cycle(2);
    expect([await streakOf(own), await own.blockers()]).toEqual([[4, 3], [expect.stringContaining('spans')]]);
  });

  it('400 days ahead does not defeat max_age', async () => {
    const own = await estate(['t']);
    for (const day of [0, 400]) await own.cycle(day);
    own.setDay(30);
    expect(await own.isReady()).toBe(false);
    await own.cycle(30);
    own.setDay(39);
    expect(await own.blockers()).toEqual([expect.stringContaining('max_age')]);
  });

  it('behind begins no streak in the past, and costs no day', async () => {
    const own = await estate(['kept', 'restarted'], { cutover: { span: ['2025-01-20'] } });
    await own.damage('restarted', 1, 2, 3);
    for (const day of [24, 25]) await own.cycle(day);
    await own.load('restarted');
    for (const day of [10, 26]) await own.cycle(day);
    expect([await streakOf(own, 0), await streakOf(own, 1)]).toEqual([
      [4, 3],
      [2, 1],
    ]);
    expect(await own.blockers()).toEqual([expect.stringMatching(/^2 tables without a streak that spans/)]);
  });
});

it.each([
  ['in which it is tomorrow already', 'Pacific/Kiritimati', [0.25, 0.26, 0.3]],
  ['whose midnight is near', 'Asia/Tokyo', [0.37, 0.38, 0.4]],
])('editing the schedule to a zone %s earns no day', async (_, timezone, [first, ...later]) => {
  const own = await estate(['t'], { cutover: { min_days: 2 } });
  await own.cycle(first);
  own.configure({ schedule: { timezone } });
  for (const day of later) await own.cycle(day);
  expect(await own.blockers()).toEqual(['1 of 2 clean days']);
  await own.cycle(1.3);
  expect(await own.isReady()).toBe(true);
});

it('the earliest date allows for an edit that restarts a streak', async () => {
  const own = await estate(['t'], { cutover: { clean_cycles: 2, min_days: 2 } });
  for (const day of [0, 1]) await own.cycle(day);
  const earliest = async () => (await own.read('/overview')).earliestCutover;
  own.configure({ compare: [{ ...WILDCARD, key: ['id'], strategy: 'stream' }] });
  expect(await earliest()).toBe('2025-01-02');
  own.configure({ compare: [{ ...WILDCARD, key: ['id', 'amount'] }] });
  expect(await earliest()).toBe('2025-01-04');
});
