import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { apiOf, recorded, runCycle, SALES } from '../support/api.ts';
import { lakeproof, serve } from '../support/cli.ts';
import { monthlyLake } from '../support/lost-partition.ts';
import { services } from '../support/marts.ts';
import { act, addUsers, browserFor, card, flawsOf, follow, sees, signIn } from './browser.ts';

describe.skipIf(!services.temporal || !services.chromium)('one fault', { timeout: 600_000 }, () => {
  it('is listed once and assigned once, while each of its findings needs a waiver of its own', async () => {
    const project = await monthlyLake();
    project.lose('orders');
    const server = await serve(project);
    const api = apiOf(project, server);
    const users = { ann: ['engineer'], bob: ['engineer'], lead: ['lead'] };
    const tokens = await addUsers(server.url, join(project.folder, '.lakeproof'), users);
    await api(`${SALES}/start`, {});
    await recorded(api, 1);
    const standing = async () => (await api(`${SALES}/findings?state=unresolved`)).body.items;
    const find = async (table, kind) =>
      (await standing()).find((own) => own.table === `mart.main.${table}` && own.kind === kind);
    const owners = async (...names) => Promise.all(names.map(async (name) => (await find(...name.split(' '))).owner));
    const run = async (words) => (await lakeproof(project, words)).stdout;
    const { id: cause } = await find('orders', 'missing');
    const { id: total } = await find('orders', 'total');

    const listed = await run('findings sales');
    expect(listed).toMatch(/^\d+ .*lake lacks\. In order_month=2013-08\.\n(↳ .*Follows from finding \d+\.\n){4}/);
    expect((await api(`${SALES}/overview`)).body).toMatchObject({ news: { total: 8 }, groupedNews: { total: 2 } });
    expect(listed).toMatch(/order_month\. Likewise 2 more findings in 2 tables\.\n8 findings in 2 groups\n$/);

    // Who was given a member keeps it, and a member that comes later goes to the owner of its cause.
    await api(`${SALES}/findings/${total}/assign`, { owner: 'bob' });
    const shown = await run(`finding sales ${cause} --assign ann`);
    expect(shown).toMatch(
      /Missing partition.*order_month=2013-08 \(62 rows\).*Keys: 63 to 124.*Owner +ann.*62 \(25\.2% of the rows\).*Under it.*bob.*Differing rows\n {2}id=/s,
    );
    expect(shown).toContain(`lakeproof differences sales --finding ${cause} --out FILE`);
    project.lose('order_lines');
    await project.load('payments', 'from t where id <> 1');
    await runCycle(api);
    expect(await owners('orders hole', 'orders total', 'order_lines missing', 'payments missing')).toEqual([
      ...['ann', 'bob', 'ann'],
      undefined,
    ]);

    expect(await run('findings sales --table mart.main.payments --assign bob')).toMatch(/^Assigned 2 findings to bob/);
    expect(await owners('payments extra_column', 'orders extra_column')).toEqual(['bob', undefined]);
    expect((await lakeproof(project, 'findings sales --assign bob')).stderr).toContain('Name the findings');
    expect((await lakeproof(project, `findings sales ${cause},999 --assign bob`)).stderr).toContain('no finding 999');
    expect((await api(`${SALES}/findings/assign`, { owner: 'bob', filter: { tabel: 'x' } })).status).toBe(400);
    expect(await owners('orders missing')).toEqual(['ann']);

    const page = await signIn(await (await browserFor(server.url))(), tokens.ann, `${SALES}/findings`);
    await page.getByText('4 more findings in 2 tables').click();
    await sees(page, `Follows from finding ${cause}.`);
    expect(await page.locator('tbody tr').count()).toBe(3);
    await page.getByLabel('Select all on this page').check();
    expect(await flawsOf(page)).toEqual([]);
    await act(page, 'Assign', { owner: 'lead' });
    expect(await owners('order_lines missing', 'payments missing', 'orders total')).toEqual(['lead', 'lead', 'bob']);
    await follow(page, 'Missing partition');
    await sees(card(page, 'Under it'), 'Control total');
    await follow(card(page, 'Under it'), 'Control total in total');
    await sees(card(page, 'Its cause'), 'order_month=2013-08');
    expect(await flawsOf(page)).toEqual([]);

    const { body: waiver } = await api(`${SALES}/waivers`, { finding: cause, until: '2999-01-01', reason: 'Archived' });
    await apiOf(project, server, tokens.lead)(`${SALES}/waivers/${waiver.id}/accept`, {});
    const { items } = (await api(`${SALES}/findings?state=unresolved&severity=error&grouped=true`)).body;
    expect(await find('orders', 'missing')).toBeUndefined();
    expect(items.filter(({ group }) => group === cause)).toHaveLength(3);
    const { gate, tables } = (await api(SALES)).body;
    expect([gate.ready, ...tables.map(({ clean }) => clean)]).toEqual([false, false, false, false]);
  });
});
