import { describe, expect, it } from 'vitest';
import { statusText } from '../../app/cli/status-text.ts';
import { EXCUSE_TERMS, standingText } from '../../cutover/ledger-text.ts';
import { allowanceText, waiverText } from '../../cutover/waivers.ts';
import { estate, WILDCARD } from '../support/estate.ts';

/* What an approver is told must be as true as what the gate decides. */

const ALL = { ...WILDCARD, key: ['id'] };
const textOf = async (own) => statusText(await own.read()).join('\n');
const titlesOf = ({ checklist }) => Object.fromEntries(checklist.map(({ rule, title }) => [rule, title]));
const headlineOf = async (own) => /Tables: [^<]*/.exec(await own.report())[0];

/** `good` is equal. `t` cannot be read, and is excused. */
async function withUnreadableTable(config?) {
  const own = await estate(['good', 't'], config);
  own.project.write('lake/t.parquet', 'not parquet');
  await own.cycle(0);
  await own.excuse('t');
  return own;
}

it('without exceptions, nothing speaks of any', async () => {
  const own = await estate(['a'], { compare: [{ ...ALL, where: 'id > 0' }] });
  await own.cycle(0);
  expect(await own.read()).toMatchObject({ hasExceptions: false, scope: { exceptions: [], filters: [] } });
  expect(await textOf(own)).toContain('ready: lakeproof approve');
  expect(titlesOf(await own.read('/cutover')).latest).toBe('Every table is clean in its latest cycle');
  expect(await own.report()).not.toContain('exceptions');
});

describe('an excuse', () => {
  it('is given on the terms that it then keeps', async () => {
    const own = await estate(['good', 'off', 'young'], { cutover: { clean_cycles: 2 } });
    await own.damage('off', 11, 20, 30);
    await own.cycle(0);
    const { excused } = await own.excuse('*');
    expect(excused.map(({ saw }) => EXCUSE_TERMS[saw].includes('ends the excuse'))).toEqual([true, false, true]);
    for (const table of ['off', 'young']) await own.damage(table, 1, 2, 3);
    await own.cycle(1);
    expect((await own.read('/scope')).entries.map((line) => [line.state, standingText(line)])).toEqual([
      ['excused', 'equal in the latest cycle'],
      ['excused', 'different in the latest cycle'],
      ['unproved', 'different in the latest cycle'],
    ]);
  });

  it('does not make an unverified table equal', async () => {
    const own = await withUnreadableTable();
    expect(await own.read()).toMatchObject({ verdict: 'unverified', gate: { ready: true }, hasExceptions: true });
    await own.drop('t');
    expect([(await own.cycle(1)).verdict, (await own.read()).verdict]).toEqual(['equal', 'equal']);
  });

  it('is owned up to by the checklist that is signed, and counted once in the headline', async () => {
    const own = await withUnreadableTable();
    expect(await own.report()).toContain('ready for approval, with exceptions');
    await own.approve('lead');
    expect(titlesOf(await own.evidence())).toMatchObject({
      latest: 'Every table is clean in its latest cycle (exceptions: 1 excused)',
      cycles: 'Every table has 1 clean cycle (exceptions: 1 excused)',
      full: 'Every table was read in full recently (exceptions: 1 excused)',
    });
    expect(await headlineOf(own)).toBe('Tables: 1 equal, 1 unverified (of which 1 excused from proof).');
  });

  it('is an exception only for the wave that has its table', async () => {
    const own = await withUnreadableTable({ cutover: { waves: { one: ['*.good'], two: ['*.t'] } } });
    const { status, waveChecklists } = await own.read('/cutover');
    expect(status.waves.map(({ hasExceptions }) => hasExceptions)).toEqual([false, true]);
    expect(waveChecklists.map((wave) => titlesOf(wave).latest.includes('1 excused'))).toEqual([false, true]);
  });
});

it('a table at an accepted depth is named, also under a waiver', async () => {
  const own = await estate(['a', 'b'], { compare: [{ ...ALL, checks: ['schema', 'statistics'] }] });
  await own.load('b', 'select * from (values (1), (2), (3)) x(id)');
  await own.cycle(0);
  await own.waive();
  await own.must('lead', '/accept', { tables: '*', reason: 'r' });
  await own.cycle(1);
  const text = await textOf(own);
  expect(text).toContain('2 not proved row by row, at a depth that a lead has accepted: mart.main.a, mart.main.b');
  expect(text).toContain('ready, with the exceptions above');
  const view = await own.read('/cutover');
  expect(view.exceptions[0].atAcceptedDepth).toEqual(['mart.main.a', 'mart.main.b']);
  expect(titlesOf(view).latest).toContain('(exceptions: 1 under a waiver, 2 at an accepted depth)');
});

it('`status` names a table for as long as its filter leaves rows out', async () => {
  const own = await estate(['a'], { compare: [{ ...ALL, where: 'id < 3' }] });
  await own.cycle(0);
  expect(await textOf(own)).toMatch(/1 with rows that a filter left out: mart\.main\.a.*with the exceptions above/s);
  own.configure({ compare: [ALL] });
  await own.cycle(1, ['mart.main.a']);
  expect((await own.read()).scope.filters).toEqual([]);
});

it('a filter is still named once its table is cut over', async () => {
  const own = await estate(['a', 'b'], {
    compare: [ALL, { source: 'mart.a', where: 'id < 3' }],
    cutover: { waves: { one: ['*.a'] } },
  });
  await own.cycle(0);
  await own.approve('lead', { wave: 'one' });
  await own.cycle(1);
  expect((await own.read()).scope.filters).toEqual([
    { table: 'mart.main.a', text: '1 mart row and 1 lake row left out' },
  ]);
});

describe('during the watch, `status`', () => {
  it('tells of differences that no waiver covers, but not of a waiver’s end', async () => {
    const own = await estate(['a'], { cutover: { watch_days: 9 } });
    await own.damage('a', 11, 20, 30);
    await own.cycle(0);
    await own.waive({ until: '2025-01-02' });
    await own.approve('lead');
    await own.cycle(3);
    expect(await textOf(own)).not.toContain('since cutover');
    await own.damage('a', 10, 21, 30);
    await own.cycle(4);
    expect(await textOf(own)).toContain('1 open error has arisen since cutover (see `findings`): mart.main.a');
    await own.load('a');
    await own.cycle(5);
    expect((await own.read()).errorsSinceCutover).toEqual([]);
  });

  it('does not take what was excused for news', async () => {
    const own = await estate(['good', 't'], { cutover: { watch_days: 9 } });
    await own.damage('t', 11, 20, 30);
    await own.cycle(0);
    await own.excuse('t');
    await own.approve('lead');
    await own.cycle(1);
    expect((await own.read()).errorsSinceCutover).toEqual([]);
  });
});

it('a proposal whose differences were swapped for others is said to cover nothing', async () => {
  const own = await estate(['a']);
  await own.damage('a', 11, 21, 30);
  await own.cycle(0);
  const { id, finding } = await own.propose();
  await own.damage('a', 11, 20, 30);
  await own.cycle(1);
  expect((await own.read('/waivers'))[0].caution).toBeUndefined();
  await own.damage('a', 10, 20, 31);
  await own.cycle(2);
  expect([
    ...(await own.read('/waivers')),
    ...(await own.read('/cutover')).waivers,
    ...(await own.read(`/findings/${finding}`)).waivers,
    await own.must('lead', `/waivers/${id}/accept`, {}),
  ]).toMatchObject(Array(4).fill({ caution: expect.stringContaining('covers nothing today') }));
});

it.each([
  ['schema', 'missing_column', 'the fault of t.c (missing column)', 'are not compared'],
  ['rules', 'column_name', 'the fault of t.c (column name)', 'this fault stand'],
  ['rules', 'gaps_0123abcd', 'up to 1 step of t.c', 'any 1 step'],
  ['loads', 'hole', 'up to 1 day of t.c (hole)', 'any 1 day'],
  ['totals', 'total', 'up to 1 group of t.c (total)', 'any 1 group'],
  ['rows', 'changed', 'up to 1 row of t.c (changed)', 'any 1 row'],
])('a waiver of %s %s counts what its finding counts', (check, kind, text, allows) => {
  const [finding, terms] = [
    { check, kind, column: 'c' },
    { maxRows: 1, until: '2025-12-31' },
  ];
  expect(waiverText('t', finding, terms)).toContain(text);
  expect(allowanceText(terms, finding)).toContain(allows);
});
