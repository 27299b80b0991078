import { appendFileSync, mkdirSync, readFileSync, rmdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { apiOf, recorded, runCycle, SALES } from '../support/api.ts';
import { serve } from '../support/cli.ts';
import { services } from '../support/marts.ts';
import { MARKUP, renamedLake } from '../support/renamed-lake.ts';
import { addUsers, browserFor, button, card, flawsOf, follow, refusalOf, sees, signIn } from './browser.ts';

describe.skipIf(!services.temporal || !services.chromium)('suggestions', { timeout: 600_000 }, () => {
  it('lead an engineer from a renamed lake to equal tables', async () => {
    const project = await renamedLake();
    const server = await serve(project);
    const api = apiOf(project, server);
    const tokens = await addUsers(server.url, join(project.folder, '.lakeproof'), {
      ann: ['engineer'],
      vi: ['viewer'],
    });
    const newPage = await browserFor(server.url);
    const page = await signIn(await newPage(), tokens.ann, SALES);
    const [suggestions, dialog] = [card(page, 'Suggestions'), page.getByRole('dialog')];
    const config = () => readFileSync(project.configFile, 'utf8');
    const original = config();

    await sees(card(page, '3 pairs'), 'Only in the lake: lake.dim_client');
    expect((await api(`${SALES}/suggestions`)).body.state).toBe('none');
    await button(page, 'Look for suggestions').click();
    await sees(card(page, 'Spelling'), MARKUP);
    await sees(card(page, 'Meaning'), 'may be the very fault');
    expect(await card(page, 'Spelling').getByRole('checkbox', { checked: false }).count()).toBe(0);
    expect(await card(page, 'Meaning').getByRole('checkbox').isChecked()).toBe(false);
    expect(await flawsOf(page)).toEqual([]);

    await button(page, 'Review the changes').click();
    await sees(dialog, 'target: lake.dim_client');
    await sees(dialog, MARKUP);
    mkdirSync(`${project.configFile}.new`);
    await button(dialog, 'Apply').click();
    await sees(dialog, 'lakeproof.yaml cannot be written');
    rmdirSync(`${project.configFile}.new`);
    expect(config()).toBe(original);
    await button(dialog, 'Apply').click();
    await card(page, '3 pairs').getByRole('cell', { name: 'dim_client' }).waitFor();
    await button(page, 'Start the migration').click();
    await recorded(api, 1);

    await follow(page, 'Findings');
    await follow(page, 'Suggestions');
    // The search from before the start now speaks of the running migration.
    await sees(card(page, 'Meaning'), 'Needs a lead’s consent');
    await card(page, 'Meaning').getByRole('link').first().click();
    await page.emulateMedia({ colorScheme: 'dark' });
    await page.setViewportSize({ width: 390, height: 800 });
    const viewer = await signIn(await newPage(), tokens.vi, page.url());
    await viewer.goto(page.url());
    await sees(viewer, 'It takes an engineer');
    expect(await refusalOf(viewer, 'Look for suggestions')).toContain('needs the role engineer');

    await button(page, 'Look for suggestions').click();
    await sees(suggestions, 'Clears this finding');
    await sees(suggestions, 'Needs a lead’s consent');
    await suggestions.getByLabel('stores.city').check();
    expect(await flawsOf(page)).toEqual([]);
    appendFileSync(project.configFile, '# edited by hand\n');
    await button(page, 'Review the changes').click();
    await sees(suggestions, 'out of date');
    await button(page, 'Look again').click();
    await suggestions.getByLabel('stores.city').check();
    await button(page, 'Review the changes').click();
    await sees(dialog, 'blocked until a lead accepts');
    expect(await flawsOf(page)).toEqual([]);
    await button(dialog, 'Apply').click();
    await follow(suggestions, 'A lead’s consent');
    await sees(card(page, 'Config changes'), 'Looser than agreed');

    await runCycle(api);
    expect((await api(SALES)).body.tables.map(({ verdict }) => verdict)).toEqual(['equal', 'equal', 'equal']);
    expect(config()).toContain('# edited by hand');
  });
});
