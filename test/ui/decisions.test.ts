import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { apiOf, recorded, runCycle, SALES } from '../support/api.ts';
import { lakeproof, serve } from '../support/cli.ts';
import { services } from '../support/marts.ts';
import { Project } from '../support/project.ts';
import { act, addUsers, browserFor, button, card, flawsOf, sees, signIn } from './browser.ts';

const USERS = { engineer: ['engineer'], first: ['lead', 'finance'], second: ['lead', 'finance'] };

/** `fees` differs, `old` has vanished, and `people` has a filter and a personal column. */
async function afterTwoCycles() {
  const project = new Project();
  const people = "select range as id, 'user' || range || '@example.com' as email from range(30)";
  const mart = await project.duckMart(`create table fees as select 1 as id, 1.25 as fee;
    create table old as select 1 as id; create table people as ${people}`);
  await project.parquet('fees.parquet', 'select 1 as id, 1.75 as fee');
  await project.parquet('old.parquet', 'select 1 as id');
  await project.parquet('people.parquet', people);
  project.configure({
    connections: { mart },
    compare: [
      { source: 'mart.*', target: 'lake.*', key: ['id'] },
      { source: 'mart.people', where: 'id < 20' },
    ],
    cutover: { clean_cycles: 1, min_days: 1, approvals: ['finance', 'platform'], waves: { crm: ['*.people'] } },
  });
  const server = await serve(project);
  const api = apiOf(project, server);
  const tokens = await addUsers(server.url, join(project.folder, '.lakeproof'), USERS);
  await api(`${SALES}/start`, {});
  await recorded(api, 1);
  await project.duckMart('drop table old');
  await runCycle(api);
  return { project, server, api, tokens };
}

describe.skipIf(!services.temporal)('decisions', { timeout: 600_000 }, () => {
  it.skipIf(!services.chromium)('in a browser are exactly what people did', async () => {
    const { server, api, tokens } = await afterTwoCycles();
    const newPage = await browserFor(server.url);
    const as = async (name, path) => signIn(await newPage(), tokens[name], `${SALES}${path}`);
    const finding = (await api(`${SALES}/findings?table=mart.main.fees`)).body.items[0].id;

    const engineer = await as('engineer', `/findings/${finding}`);
    await button(engineer, 'Propose a waiver').click();
    const proposal = engineer.getByRole('dialog');
    await proposal.locator('[name=maxRows]').fill('10');
    await sees(proposal, 'any 10 rows differ, also ones that nobody has seen, by 5 in all');
    await proposal.locator('[name=maxRows]').fill('');
    await proposal.locator('[name=reason]').fill('Agreed');
    await proposal.locator('form').evaluate((form) => [form.requestSubmit(), form.requestSubmit()]);
    await sees(engineer, 'only as seen');
    expect((await api(`${SALES}/waivers`)).body).toHaveLength(1);

    const [first, second] = [await as('first', '/cutover'), await as('second', '/cutover')];
    await button(second, 'Decline').click();
    await act(first, 'Accept');
    await second.locator('dialog [name=reason]').fill('Too large');
    await button(second.getByRole('dialog'), 'Decline').click();
    await sees(second, 'has been accepted since it was read');
    await second.keyboard.press('Escape');

    await act(first, 'Excuse tables', { tables: 'old', reason: 'Retired in March' });
    await sees(card(first, 'Scope'), 'first: Retired in March');
    expect(await flawsOf(first)).toEqual([]);

    await button(first, 'Approve').click();
    const dialog = first.getByRole('dialog');
    expect(await dialog.innerText()).toMatch(/1 waiver.*mart\.main\.old.*10 mart rows and 10 lake rows left out/s);
    await dialog.locator('[name=reason]').fill('Pressed while offline');
    await first.context().setOffline(true);
    await button(dialog, 'Approve').click();
    await sees(dialog, 'The server does not answer');
    await button(dialog, 'Cancel').click();
    await first.context().setOffline(false);
    await act(first, 'Approve', { reason: 'The books agree' });
    expect((await api(SALES)).body.approvals.given).toMatchObject([{ reason: 'The books agree' }]);

    await second.reload();
    await act(second, 'Approve', { reason: 'From the same group' });
    await sees(second, '1 of 2 given');
    await act(second, 'Revoke the excuse', { reason: 'A report still reads it' });
    await sees(second, /The approval of first lapsed/);

    await first.goto(`${SALES}/cutover?wave=crm`);
    await button(first, 'Approve').click();
    expect(await first.getByRole('dialog').innerText()).toContain('0 waivers');

    await engineer.goto(`${SALES}/catalog/personal`);
    await button(engineer, 'Confirm').first().click();
    await api(`${SALES}/catalog/dismiss`, { columns: ['mart.main.people.email'], reason: 'Test accounts' });
    await engineer.locator('dialog [name=reason]').fill('They are addresses');
    await button(engineer.getByRole('dialog'), 'Confirm').click();
    await sees(engineer, 'since it was read');

    await engineer.goto(`${SALES}/catalog/personal?only=dismissed`);
    await sees(engineer, /Dismissed by owner.*: Test accounts/);
    expect(await flawsOf(engineer)).toEqual([]);
    await act(engineer, 'Confirm', { reason: 'Some are real' });
    await sees(engineer, 'No dismissed columns');
    await engineer.getByRole('link', { name: 'All flagged' }).click();
    await sees(engineer, /Confirmed by engineer.*: Some are real/);
    expect((await api(`${SALES}/catalog?only=personal`)).body.items).toMatchObject([{ pii: 'email' }]);
  });

  it('on the command line show the ledger, excuse a table, and review on the server', async () => {
    const { project, server, api, tokens } = await afterTwoCycles();
    const as = (name, words) =>
      lakeproof(project, words, { env: { LAKEPROOF_URL: server.url, LAKEPROOF_TOKEN: tokens[name] } });
    expect((await as('engineer', 'scope sales')).stdout).toMatch(
      /unproved +mart\.main\.old → lake\.old +unverified in the latest cycle\n1 proved, 2 unproved/,
    );
    expect((await as('engineer', 'excuse sales old --reason retired')).status).toBe(1);
    expect((await as('first', 'excuse sales olf --reason retired')).status).toBe(2);
    expect((await as('first', 'excuse sales old --reason retired')).stdout).toContain('mart.main.old');
    expect((await as('first', 'status sales')).stdout).toContain('1 excused by a lead, without proof: mart.main.old');
    expect((await as('second', 'excuse sales old --revoke --reason needed')).stdout).toContain('needs proof again');

    const { json } = await as('first', 'pii confirm mart.main.people.* --reason checked --json');
    expect(json.reviews).toEqual({
      'mart.main.people.email': { category: 'email', person: 'first', reason: 'checked' },
    });
    expect((await api(`${SALES}/audit?limit=1`)).body).toMatchObject([{ kind: 'pii_review', person: 'first' }]);
    await as('second', 'pii dismiss mart.main.people.email --reason invented');
    expect((await as('engineer', 'pii --only dismissed --json')).json.columns).toMatchObject([
      { id: 'mart.main.people.email', review: { person: 'second', reason: 'invented' } },
    ]);
  });
});
