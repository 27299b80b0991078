import { join } from 'node:path';
import { expect, it } from 'vitest';
import { serve } from '../support/cli.ts';
import { services } from '../support/marts.ts';
import { Project } from '../support/project.ts';
import { addUsers, browserFor, button, card, flawsOf, follow, sees, signIn } from './browser.ts';

it.skipIf(!services.temporal || !services.chromium)(
  "a table's page says that it is empty, that nothing was selected, and what was left out",
  { timeout: 600_000 },
  async () => {
    const project = new Project();
    const sizes = { unused: 0, quiet: 5, filtered: 5 };
    const rows = (size) => `select range as id from range(${size})`;
    const create = Object.entries(sizes).map(([name, size]) => `create table ${name} as ${rows(size)}`);
    for (const [name, size] of Object.entries(sizes)) await project.parquet(`${name}.parquet`, rows(size && size + 1));
    const none = 'select * from quiet where id < 0';
    project.configure({
      connections: { mart: await project.duckMart(create.join(';')) },
      compare: [
        { source: 'mart.*', target: 'lake.*' },
        { source: 'mart.quiet', query: { source: none, target: none } },
        { source: 'mart.filtered', where: 'id < 2' },
      ],
    });
    const { url } = await serve(project);
    const tokens = await addUsers(url, join(project.folder, '.lakeproof'), { engineer: ['engineer'] });
    const page = await signIn(await (await browserFor(url))(), tokens.engineer);
    await follow(page, 'Preview and start');
    await button(page, 'Start the migration').click();
    await card(page, 'Tables by day').getByRole('link', { name: 'unused' }).waitFor();

    for (const [name, text] of [
      ['unused', 'Both tables are empty.'],
      ['quiet', 'No row was selected on either side'],
      ['filtered', 'Left out by the filter'],
    ]) {
      await follow(page, 'Tables');
      await card(page, 'Tables').getByRole('link', { name }).click();
      await sees(page, text);
      expect(await flawsOf(page)).toEqual([]);
    }
    expect(await card(page, 'Left out by the filter').innerText()).toMatch(/mart\s+3\s+Of the lake\s+4/);
  },
);
