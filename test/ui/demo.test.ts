import { readFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { strFromU8, unzipSync } from 'fflate';
import { describe, expect, it, onTestFinished } from 'vitest';
import { launch } from '../support/cli.ts';
import { services } from '../support/marts.ts';
import { Project } from '../support/project.ts';
import { act, browserFor, button, card, flawsOf, follow, loaded, sees } from './browser.ts';

const PAGES = [
  '/sign-in?problem=link',
  '/',
  '/people',
  ...[
    ...['', '/start', '/tables', '/findings?state=all', '/findings/2', '/cutover', '/summary'],
    ...['', '/personal', '/attributes', '/lineage?id=shop.main.payments'].map((view) => `/catalog${view}`),
    '/catalog/lineage?id=report:month_end_close',
    ...['', 'schema', 'statistics', 'method'].map((tab) => `/table?id=shop.main.payments&tab=${tab}`),
  ].map((path) => `/migrations/demo${path}`),
];
const LOOKS = [
  [{ width: 1440, height: 900 }, 'light'],
  [{ width: 390, height: 844 }, 'dark'],
];

describe.skipIf(!services.temporal || !services.chromium)('the demo', { timeout: 600_000 }, () => {
  it('shows its month on accessible pages, and its links lead to cutover', async () => {
    const { child, output, closed } = launch(new Project(), ['demo']);
    onTestFinished(() => child.kill('SIGTERM') && closed);
    while (!output.stdout.includes('stays up') && child.exitCode === null) await setTimeout(200);
    expect(output.stdout, output.stderr).toContain('The history is simulated');
    const [engineer, finance, platform] = output.stdout.match(/http:\S+code=\S+/g);
    const page = await (await browserFor(new URL(engineer).origin))();
    const openAs = async (link) => {
      await page.goto(link);
      await follow(page, 'demo');
    };

    await openAs(engineer);
    await sees(page, 'Not ready to cut over');
    await sees(page, 'first 30 days are simulated');
    await sees(page, '1 scheduled cycle did not run');
    const daysOf = (table) =>
      card(page, 'Tables by day').getByRole('listitem').filter({ hasText: table }).getByRole('img');
    // The server's own cycle may fall on the last simulated day, or on the next.
    for (const [table, days] of Object.entries({
      customers: /^Different: 8 days, Equal: 2[12] days, No cycle: 1 day$/,
      orders: /Different: 2 days/,
      refunds: /Different: 1 day/,
      stock: /Unverified: 1 day/,
      payments: /^Different: (29|30) days/,
      tickets: /^Waived: (29|30) days/,
    }))
      expect(await daysOf(table).getAttribute('aria-label'), table).toMatch(days);
    await sees(card(page, 'Since yesterday'), 'Duplicate load');

    for (const path of PAGES) {
      // Without a reload, so that the scripts and axe are parsed once.
      await page.evaluate((to) => history.pushState(null, '', to), path);
      for (const [viewport, colorScheme] of LOOKS) {
        await page.setViewportSize(viewport);
        await page.emulateMedia({ colorScheme });
        await loaded(page);
        expect(await flawsOf(page), `${path} in ${colorScheme}`).toEqual([]);
      }
    }
    await page.setViewportSize(LOOKS[0][0]);

    await follow(page, 'Findings');
    await page.getByRole('link', { name: 'Fixed' }).click();
    for (const cause of ['Timezone shift in created_at', 'Missing partition', 'Duplicate load'])
      await sees(page, cause);
    await follow(page, 'Summary');
    await sees(page, 'Closed by a repair');
    await follow(page, 'Overview');
    await follow(card(page, 'Readiness by consumer'), 'month_end_close');
    await sees(page, 'Lineage of the report month_end_close');
    await follow(page, 'shop.main.refunds');
    await follow(page, 'Overview');
    await follow(page, 'Fix or waive');
    await follow(page, 'Precision loss in fee');
    await act(page, 'Propose a waiver', { reason: 'Less than a franc in all' });
    await follow(page, 'Overview');
    await follow(page, 'Review the columns');
    await act(page, 'Confirm', { reason: 'They are addresses' });

    await openAs(finance);
    await follow(page, 'Review the waivers');
    await act(page, 'Accept');
    await sees(page, 'of 14 clean cycles (shop.main.refunds)');
    await act(page, 'Accept the incident', { reason: 'A retry, since made idempotent' });
    await act(page, 'Approve', { reason: 'The books agree' });
    await sees(page, 'Waiting for a lead from platform');

    await openAs(platform);
    await follow(page, 'Review and approve');
    await act(page, 'Approve', { reason: 'The loads are stable' });
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      button(page, 'Download the evidence').click(),
    ]);
    const files = unzipSync(readFileSync(await download.path()));
    expect(strFromU8(files[Object.keys(files).find((name) => name.endsWith('.html'))])).toContain('are simulated');
    await follow(page, 'Overview');
    await sees(page, 'Cutover is approved');
  });
});
