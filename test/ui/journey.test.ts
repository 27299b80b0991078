import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { lakeproof, serve } from '../support/cli.ts';
import { services } from '../support/marts.ts';
import { Project } from '../support/project.ts';
import {
  act,
  addUsers,
  browserFor,
  button,
  card,
  flawsOf,
  follow,
  loaded,
  refusalOf,
  sees,
  signIn,
  submit,
} from './browser.ts';

const html = (what) => `<img src=${what} onerror=alert(1)>`;
const [TABLE, COLUMN, VALUE, COMMENT] = ['<img alt>%26', html('column'), html('value'), html('comment')];
const USERS = { viewer: ['viewer'], engineer: ['engineer'], first: ['lead', 'finance'], second: ['lead', 'platform'] };

async function servedWithUsers(project) {
  const server = await serve(project);
  const [tokens, newPage] = [
    await addUsers(server.url, join(project.folder, '.lakeproof'), USERS),
    await browserFor(server.url),
  ];
  return { server, tokens, newPage, as: async (name, path) => signIn(await newPage(), tokens[name], path) };
}

/** The text is on the page, and has become no element. */
async function staysText(page, text) {
  await sees(page, text);
  await loaded(page);
  expect(await page.locator('main img').count()).toBe(0);
}

describe.skipIf(!services.temporal || !services.chromium)('in a browser', { timeout: 600_000 }, () => {
  it('a migration is started, watched, waived and approved by two leads, and a viewer is refused', async () => {
    const project = new Project();
    const mart = await project.duckMart(`
      create table "${TABLE}" (id int primary key, "${COLUMN}" text);
      insert into "${TABLE}" values (1, '${VALUE}'), (2, 'same');
      create table events (id int primary key); insert into events values (1), (2)`);
    await project.parquet(`${TABLE}.parquet`, `from (values (1, '${VALUE}\u00a0'), (2, 'same')) x(id, "${COLUMN}")`);
    await project.parquet('events.parquet', 'select 1 as id');
    project.configure({
      connections: { mart },
      compare: [
        { source: 'mart.*', target: 'lake.*' },
        { source: 'mart.events', target: 'lake.events', lag: '10m' },
      ],
      cutover: { clean_cycles: 1, min_days: 1, approvals: ['finance', 'platform'] },
    });
    const { server, as } = await servedWithUsers(project);

    const engineer = await as('engineer');
    await follow(engineer, 'Preview and start');
    await sees(engineer, '2 pairs');
    await staysText(engineer, TABLE);
    await button(engineer, 'Start the migration').click();
    // The cycle cannot end before the late row is loaded.
    await sees(engineer, 'Cycle 1 is running: 1 of 2 tables compared.');
    await sees(engineer, 'No cycle has been recorded yet');
    expect(await engineer.getByRole('link', { name: 'Temporal' }).getAttribute('href')).toBe(
      `${server.temporalUi}/namespaces/default/workflows/migration%2Fsales`,
    );
    await project.parquet('events.parquet', 'from (values (1), (2)) x(id)');
    await staysText(engineer, `1 table different in the latest cycle: mart.main.${TABLE}`);
    await card(engineer, 'Tables by day').getByRole('link', { name: 'events' }).click();
    expect(await card(engineer, 'Late rows').innerText()).toMatch(/Arrived\s+1\s+Too late\s+0/);

    await follow(engineer, 'Tables');
    await engineer.getByRole('link', { name: TABLE }).click();
    const cells = card(engineer, 'Differing rows').getByRole('cell');
    await cells.first().waitFor();
    expect(await cells.allInnerTexts()).toEqual([COLUMN, VALUE, `${VALUE}NBSP`, 'whitespace']);
    expect(await cells.locator('mark').allInnerTexts()).toEqual(['NBSP']);
    for (const tab of ['Schema', 'Statistics', 'SQL and snapshots', 'Differences']) {
      await follow(engineer, tab);
      await staysText(engineer, COLUMN);
    }
    await follow(engineer, 'Lineage');
    await staysText(engineer, COLUMN);
    await follow(engineer, 'Overview');
    await follow(engineer, 'Fix or waive');
    await follow(engineer, `Whitespace in ${COLUMN}`);
    await act(engineer, 'Assign');
    await sees(card(engineer, 'Details'), 'engineer');
    await engineer.getByLabel('Your comment').fill(COMMENT);
    await button(engineer, 'Comment').click();
    await sees(card(engineer, 'Comments').getByRole('listitem'), COMMENT);
    await act(engineer, 'Propose a waiver', { reason: COMMENT });
    await staysText(engineer, 'Up to 1 row of');
    expect(await refusalOf(engineer, 'Accept')).toContain('needs the role lead');

    // A link to a page leads there after signing in.
    const viewer = await as('viewer', new URL(engineer.url()).pathname);
    for (const label of ['Propose a waiver', 'Assign', 'Accept', 'Decline', 'Run now', 'Pause', 'Abort'])
      expect(await refusalOf(viewer, label), label).toContain('you have the role viewer');
    expect(await viewer.getByLabel('Your comment').isDisabled()).toBe(true);
    await follow(viewer, 'Catalog');
    await viewer.getByRole('searchbox').fill('events');
    await viewer.getByText(COLUMN).waitFor({ state: 'detached' });
    await button(viewer, 'I need mart.main.events.id').click();
    await viewer.getByRole('link', { name: 'Needed 1' }).waitFor();
    const { paths } = await (await fetch(`${server.url}/openapi.json`)).json();
    const changes = Object.entries(paths)
      .filter(([path]) => path.startsWith('/api/') && !path.endsWith('/needs'))
      .flatMap(([path, methods]) => Object.keys(methods).map((method) => [method.toUpperCase(), path]))
      .filter(([method]) => method !== 'GET');
    expect(changes.length).toBeGreaterThan(15);
    for (const [method, path] of changes) {
      const request = [path.replace('{name}', 'sales').replace('{id}', '1'), { method }];
      expect(await viewer.evaluate(async (own) => (await fetch(...own)).status, request), path).toBe(403);
    }

    const first = await as('first', '/migrations/sales/cutover');
    expect(await refusalOf(first, 'Approve')).toContain('The gate is shut: 1 table different');
    await act(first, 'Accept');
    await act(first, 'Approve', { reason: 'too soon' });
    const second = await as('second', '/migrations/sales/cutover');
    await act(second, 'Reject', { reason: 'Wait for the close' });
    await sees(first, 'Last rejected by second');
    await act(first, 'Approve', { reason: COMMENT });
    expect(await refusalOf(first, 'Approve')).toContain('You have approved already');
    await staysText(second, 'Approved by first');
    expect(await flawsOf(second)).toEqual([]);

    // By keyboard alone, from the top of the page.
    await second.reload();
    await loaded(second);
    for (let tabs = 0; (await second.evaluate(() => document.activeElement.textContent)) !== 'Approve'; tabs++) {
      expect(tabs).toBeLessThan(30);
      await second.keyboard.press('Tab');
    }
    await second.keyboard.press('Enter');
    await second.locator('dialog textarea:focus').waitFor();
    expect(await flawsOf(second)).toEqual([]);
    await second.keyboard.type('The close agrees');
    for (const key of ['Tab', 'Tab', 'Enter']) await second.keyboard.press(key);
    await sees(second, '2 of 2 given');
    await sees(card(second, 'Audit log'), 'Approved the cutover: The close agrees');

    await follow(viewer, 'Cutover');
    const [download] = await Promise.all([
      viewer.waitForEvent('download'),
      button(viewer, 'Download the evidence').click(),
    ]);
    expect(download.suggestedFilename()).toMatch(/^sales-evidence-.*\.zip$/);
    for (const [name, bytes] of Object.entries(unzipSync(readFileSync(await download.path()))))
      project.write(`evidence/${name}`, bytes);
    expect((await lakeproof(project, 'verify evidence')).status).toBe(0);
  });

  it('a lead reveals, accepts a depth and a looser config, signs a wave, and steers', async () => {
    const project = new Project();
    const mart = await project.duckMart(`
      create table people (id int primary key, email text); insert into people values (1, 'one@example.com');
      create table sums (id int primary key, v int); insert into sums values (1, 10)`);
    await project.parquet('people.parquet', "select 1 as id, 'two@example.com' as email");
    await project.parquet('sums.parquet', 'select 1 as id, 10 as v');
    const configure = (options = {}) =>
      project.configure({
        connections: { mart },
        compare: [
          { source: 'mart.people', target: 'lake.people', ...options },
          { source: 'mart.sums', target: 'lake.sums', checks: ['schema', 'statistics'] },
        ],
        cutover: { clean_cycles: 1, min_days: 1, waves: { early: ['*.sums'] } },
      });
    configure();
    const { server, tokens, newPage } = await servedWithUsers(project);
    const lead = await newPage();
    await lead.goto('/auth/link?code=used');
    await sees(lead, 'That link has been used already');
    await lead.getByLabel('Token').fill('wrong');
    await button(lead, 'Sign in').click();
    await sees(lead, 'The token is wrong');
    await signIn(lead, tokens.first, '/migrations/sales');
    await button(lead, 'Start the migration').and(lead.locator('[aria-disabled=false]')).click();

    await lead.getByRole('link', { name: 'people' }).click();
    await sees(card(lead, 'Differing rows'), /^\s*aaa@aaaaaaa\.aaa#[0-9a-f]{8}$/);
    expect(await lead.content()).not.toContain('@example.com');
    await act(lead, 'Reveal', { reason: 'To find the loader’s bug' });
    expect(await card(lead, 'Differing rows').innerText()).toMatch(/one@example\.com\s+two@example\.com/);
    await act(lead, 'Propose a waiver', { reason: 'My own' });
    await follow(lead, 'Overview');
    await follow(lead, 'Accept the depth');
    expect(await refusalOf(lead, 'Accept')).toContain('Nobody accepts their own waiver');
    await act(lead, 'Decline', { reason: 'It is a bug' });
    await sees(card(lead, 'Audit log'), 'Read the unmasked differences of mart.main.people');
    await act(lead, 'Accept the depth', { reason: 'Only its totals are read' });
    await follow(lead, 'Tables');
    await lead.getByRole('link', { name: 'sums' }).click();
    await button(lead, 'Compare again').click();
    await follow(lead, 'Cutover');
    await sees(lead, 'Cycle 2 was consistent over 1 table');

    // The evidence changes while the dialog is open, in a way that leaves the gate ready.
    await lead.getByRole('link', { name: 'Wave early' }).click();
    await button(lead, 'Approve').click();
    const digest = await lead.locator('dialog code').innerText();
    project.write(
      'lakeproof.yaml',
      `${readFileSync(project.configFile, 'utf8')}  pii_review: false\n  watch_days: 1\n`,
    );
    await lead.locator('main').getByText(digest).waitFor({ state: 'detached' });
    await lead.locator('dialog textarea').fill('As I read it');
    await button(lead.getByRole('dialog'), 'Approve').click();
    await sees(lead.getByRole('dialog'), 'The evidence has changed since it was read');
    await lead.keyboard.press('Escape');
    await act(lead, 'Approve', { reason: 'Read again' });
    await sees(lead, 'Wave early, cut over');

    configure({ columns: { email: { ignore: 'It is rebuilt' } } });
    await follow(lead, 'All remaining tables');
    await follow(lead, 'Review the change');
    await sees(card(lead, 'Config changes'), '+ It is rebuilt');
    await act(lead, 'Accept the change', { reason: 'Agreed with support' });
    await button(lead, 'Run a full cycle').click();
    await sees(card(lead, 'The gate'), 'Ready');

    // What was stored in the clear is masked once someone flags its column.
    await follow(lead, 'Catalog');
    await button(lead, 'mart.main.sums.v').click();
    await act(lead, 'Flag as personal', { category: 'free_text', reason: 'It is a salary' });
    await lead.goto('/migrations/sales/table?id=mart.main.sums&tab=statistics&column=v');
    expect(await lead.getByRole('row', { name: 'Sum' }).innerText()).toMatch(/^Sum(\s+99#[0-9a-f]{8}){2}\s*$/);

    await button(lead, 'Pause').click();
    expect(await refusalOf(lead, 'Run now')).toContain('Resume it first');
    await button(lead, 'Resume').click();
    await sees(lead, 'Validating');
    await submit(lead, 'Abort');
    await sees(lead, 'Start afresh');

    await lead.goto('/migrations/sales/table?id=nothing');
    await sees(lead, 'No cycle has compared nothing.');
    await button(lead, 'Try again').waitFor();
    await lead.goto('/migrations/other');
    await sees(lead, 'There is no such page');
    await lakeproof(project, 'users revoke first');
    await sees(lead, 'Sign in to Lakeproof');
    await signIn(lead, tokens.second);
    await loaded(lead);
    await server.killAll();
    await sees(lead, 'The server does not answer');
  });

  it('a table’s page shows what its optional stages found', async () => {
    const project = new Project();
    const days = "(values (1, date '2025-01-01', 10), (2, date '2025-01-03', 20)) x(id, day, amount)";
    const mart = await project.duckMart(`
      create table days as from ${days};
      create table towns (id int primary key, town text, street text);
      insert into towns values (1, 'Northampton', 'Long Meadow Lane'), (2, 'Bath', 'Quay')`);
    await project.parquet('days.parquet', `select * replace (amount + id - 1 as amount) from ${days}`);
    await project.parquet(
      'towns.parquet',
      "from (values (71, 'Northamptom', 'Long Meadow Lane'), (72, 'Bath', 'Quay')) x(id, town, street)",
    );
    project.configure({
      connections: { mart },
      compare: [
        {
          ...{ source: 'mart.days', target: 'lake.days', key: ['id'], columns: { amount: { tolerance: 1 } } },
          sample: { size: 10, expect: [{ mean: 'amount', within: '10%' }] },
          loads: 'day',
          totals: { by: ['day'], sum: ['amount'] },
          rules: [{ range: { column: 'amount', max: 20 } }],
        },
        { source: 'mart.towns', target: 'lake.towns', match: { columns: ['town', 'street'] } },
      ],
    });
    const { as } = await servedWithUsers(project);
    await lakeproof(project, 'start sales');
    const page = await as('viewer', '/migrations/sales/tables');
    await page.getByRole('link', { name: 'days' }).click();
    for (const [title, text] of Object.entries({
      Sample: /The mean of amount is within 10% of the mart’s\s+15\s+15\.5\s+Passed/,
      Holes: /The lake lacks\s+None\s+Never loaded\s+[\d,]+ days/,
      Totals: /1 of 2 groups by day differ.*amount\s+30\s+31/s,
      'Within tolerance': /amount\s+1\s+1\s+1/,
      Findings: /Rules: range in amount/,
    }))
      expect(await card(page, title).innerText()).toMatch(text);
    expect(await flawsOf(page)).toEqual([]);
    await follow(page, 'Tables');
    await page.getByRole('link', { name: 'towns' }).click();
    expect(await card(page, 'Matched by likeness').innerText()).toMatch(/\s1\s+71\s+0\.\d+/);
  });
});
