import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { sheetHtml } from '../../app/summary/sheet.ts';
import { lakeproof } from '../support/cli.ts';
import { estate, WILDCARD } from '../support/estate.ts';

const KEYED = { ...WILDCARD, key: ['id'] };

it('counts the week’s findings by what became of them, and each wave’s tables', async () => {
  const waves = { first: ['mart.main.good'], second: ['mart.main.old', 'mart.main.mended', 'mart.main.waived'] };
  const tables = ['good', 'old', 'mended', 'waived', 'hidden', 'back', 'long_ago'];
  const own = await estate(tables, { cutover: { clean_cycles: 3, min_days: 3, waves } });
  const idOf = async (table) => (await own.findings()).find((found) => found.table === `mart.main.${table}`).id;
  for (const table of tables.slice(1)) await own.damage(table, 10, 20, 31);
  await own.cycle(0);
  await own.must('engineer', `/findings/${await idOf('old')}/assign`, { owner: 'engineer' });
  await own.must('engineer', `/findings/${await idOf('mended')}/assign`, { owner: 'engineer' });
  await own.waive({ finding: await idOf('waived') });
  for (const table of ['back', 'long_ago']) await own.load(table);
  await own.cycle(6);
  await own.load('mended');
  await own.damage('back', 10, 20, 31);
  own.configure({ compare: [KEYED, { source: 'mart.hidden', columns: { amount: { ignore: 'unused' } } }] });
  await own.cycle(13);
  own.setDay(15.5);
  await own.acceptConfig();

  const summary = await own.read('/summary');
  expect(summary).toMatchObject({ today: '2025-01-16', since: '2025-01-09', cycles: 3 });
  expect(summary.findings).toMatchObject({
    ...{ opened: 1, repaired: 1, unchecked: 1, waived: 1, open: 2, ageing: 1 },
    ages: [1, 0, 1, 0].map((open) => ({ open })),
    owners: [
      { owner: 'engineer', open: 1, ageing: 1, repaired: 1, oldestDays: 15 },
      { owner: null, open: 1, opened: 1, repaired: 0, unchecked: 1, waived: 1, oldestDays: 2 },
    ],
    oldest: [
      { table: 'mart.main.old', days: 15 },
      { table: 'mart.main.back', days: 2 },
    ],
  });
  // Three daily cycles from the 17th on.
  expect(summary.progress).toMatchObject({ tables: 7, proved: 2, clean: 3, failing: 2, earliestCutover: '2025-01-19' });
  expect(summary.waves).toMatchObject([
    { name: 'first', tables: 1, proved: 1, state: 'ready' },
    { name: 'second', tables: 3, proved: 1, waived: 1, clean: 1, failing: 1, earliestCutover: '2025-01-19' },
  ]);
  expect(summary.outsideWaves).toMatchObject({ tables: 3, clean: 2, failing: 1 });
  expect(sheetHtml(summary)).toContain('2025-01-19 at the earliest, if 2 failing tables can be repaired');

  await own.approve('lead', { wave: 'first' });
  expect((await own.read('/summary')).waves[0]).toMatchObject({ state: 'approved', approvedOn: '2025-01-16' });
});

it('gives no date before the first cycle, past a day that must be spanned, or once cycles have stopped', async () => {
  const own = await estate(['t'], { cutover: { clean_cycles: 2 } });
  const forecast = async () => {
    const { progress, noForecast } = await own.read('/summary');
    return progress.earliestCutover ?? noForecast;
  };
  expect(await forecast()).toBe('No cycle has been recorded yet.');
  await own.cycle(0);
  expect(await forecast()).toBe('2025-01-02');
  own.configure({ cutover: { span: ['2024-12-24'] } });
  expect(await forecast()).toBe('No scheduled cycle would complete the streaks.');
  own.configure({ cutover: { span: [] } });
  for (const [phase, why] of [
    ['paused', 'The migration is paused.'],
    ['aborted', 'The migration was aborted.'],
  ]) {
    await own.store.decisions.changePhase((await own.store.decisions.latest('sales')).id, phase, 0);
    expect(await forecast()).toBe(why);
  }
});

it('the command writes the sheet from the home folder or a server, with values masked and names as text', async () => {
  const name = '<img src=x>';
  const own = await estate([], { cutover: { waves: { [name]: ['*'] } } });
  await own.create('t', "select 1 as id, 'zq1@example.com' as email");
  await own.load('t', "select 1 as id, 'zq2@example.com' as email");
  await own.cycle(0);
  const url = await own.server.listen({ host: '127.0.0.1', port: 0 });
  const remote = { LAKEPROOF_URL: url, LAKEPROOF_TOKEN: own.tokens.viewer };
  for (const [file, env] of Object.entries({ 'home.html': {}, 'server.html': remote })) {
    const { status, json, stdout } = await lakeproof(own.project, `summary sales --out ${file} --json`, { env });
    expect([status, json.file, json.waves[0].name, json.findings.open]).toEqual([0, file, name, 1]);
    const page = readFileSync(join(own.project.folder, file), 'utf8');
    expect(page).toContain('<code>email</code>');
    expect(page + stdout).not.toContain('zq');
    expect(page).not.toMatch(/<img|<script|<link|href=|url\(|`/);
  }
  await own.server.close();
  expect(await lakeproof(own.project, 'summary sales --out lake/a.html')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('never writes'),
  });
  expect((await lakeproof(own.project, 'summary other --out other.html')).status).toBe(2);
  expect(existsSync(join(own.project.folder, 'other.html'))).toBe(false);
});

it('without a schedule, the forecast says what it assumes', async () => {
  const own = await estate(['t'], { schedule: false, cutover: { clean_cycles: 3 } });
  await own.cycle(0);
  expect((await own.read('/summary/sheet')).markup).toContain(
    '2025-01-03 at the earliest, if one cycle is started each day and is clean',
  );
});
