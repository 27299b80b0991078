import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { apiOf, recorded, SALES } from '../support/api.ts';
import { serve } from '../support/cli.ts';
import { monthlyLake } from '../support/lost-partition.ts';
import { services } from '../support/marts.ts';
import { addUsers, browserFor, button, card, flawsOf, follow, sees, signIn } from './browser.ts';

describe.skipIf(!services.temporal || !services.chromium)('a finding’s page', { timeout: 600_000 }, () => {
  it('gives all its rows and a reload plan, until they are repaired', async () => {
    const project = await monthlyLake();
    project.lose('orders');
    const server = await serve(project);
    const api = apiOf(project, server);
    const { ann } = await addUsers(server.url, join(project.folder, '.lakeproof'), { ann: ['engineer'] });
    await api(`${SALES}/start`, {});
    await recorded(api, 1);
    const { id } = (await api(`${SALES}/findings`)).body.items.find(({ kind }) => kind === 'missing');
    const page = await signIn(await (await browserFor(server.url))(), ann, `${SALES}/findings/${id}`);
    const repair = card(page, 'For the repair');
    const downloaded = async (label) => {
      const [download] = await Promise.all([page.waitForEvent('download'), follow(repair, label)]);
      return [download.suggestedFilename(), readFileSync(await download.path(), 'utf8')];
    };

    await button(repair, 'Read all rows').click();
    await sees(repair, '1 partition, with 62 mart rows and 0 lake rows');
    const [name, rows] = await downloaded('CSV');
    expect([name, rows.trimEnd().split('\n').length]).toEqual([`sales-finding-${id}.csv`, 1 + 62]);
    expect((await downloaded('Reload plan'))[1]).toContain(`WHERE "order_month" = '2013-08';`);
    expect(await flawsOf(page)).toEqual([]);

    await project.load('orders');
    await button(repair, 'Read again').click();
    await sees(repair, `Finding ${id} is gone`);
    expect(await repair.getByRole('link').count()).toBe(0);
  });
});
