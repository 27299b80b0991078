import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { apiOf, recorded, runCycle, SALES } from '../support/api.ts';
import { lakeproof, serve } from '../support/cli.ts';
import { services } from '../support/marts.ts';
import { Project } from '../support/project.ts';
import { act, addUsers, browserFor, button, card, flawsOf, sees, signIn } from './browser.ts';

const ROWS = 'select range as id, 1 as fee from range(3)';
const feeOff = (id) => `select range as id, if(range = ${id}, 2, 1) as fee from range(3)`;

describe.skipIf(!services.temporal || !services.chromium)('an approver', { timeout: 600_000 }, () => {
  it('is shown all that was not found equal, and what an excuse or a waiver lets pass', async () => {
    const project = new Project();
    const tables = ['broken', 'fees', 'filtered', 'off', 'shallow'];
    const mart = await project.duckMart(
      [...tables, 'forgotten'].map((name) => `create table ${name} as ${ROWS}`).join(';'),
    );
    for (const name of tables)
      await project.parquet(`${name}.parquet`, ['fees', 'off'].includes(name) ? feeOff(0) : ROWS);
    project.write('lake/broken.parquet', 'not parquet');
    const options = { filtered: { where: 'id < 2' }, shallow: { checks: ['schema', 'statistics'] } };
    project.configure({
      connections: { mart },
      compare: tables.map((name) => ({
        source: `mart.${name}`,
        target: `lake.${name}`,
        key: ['id'],
        ...options[name],
      })),
      cutover: { clean_cycles: 1, min_days: 1 },
    });
    const server = await serve(project);
    const api = apiOf(project, server);
    const { lead: token } = await addUsers(server.url, join(project.folder, '.lakeproof'), { lead: ['lead'] });
    await api(`${SALES}/start`, {});
    await recorded(api, 1);
    const finding = (await api(`${SALES}/findings?table=mart.main.fees`)).body.items[0].id;
    await api(`${SALES}/waivers`, { finding, until: '2999-01-01', reason: 'Agreed' });
    await api(`${SALES}/accept`, { tables: '*', reason: 'Too large' });
    await project.parquet('fees.parquet', feeOff(1));
    await runCycle(api);

    const page = await signIn(await (await browserFor(server.url))(), token, `${SALES}/cutover`);
    const dialogOf = async (label) => {
      await button(page, label).click();
      const text = await page.getByRole('dialog').innerText();
      await button(page.getByRole('dialog'), 'Cancel').click();
      return text;
    };
    const scope = card(page, 'Scope');
    await sees(scope, 'mart.main.forgotten');
    expect(await scope.innerText()).toMatch(
      /fees, mart\.main\.off\s+Different in the latest.*Never compared\s+mart\.main\.forgotten.*shallow\s+Not proved row by row.*filtered\s+1 mart row and 1 lake row left out/s,
    );
    await sees(card(page, 'Waivers'), 'covers nothing today');
    expect(await dialogOf('Accept')).toContain('covers nothing today');
    expect(await dialogOf('Excuse')).toContain('A difference that is found later ends the excuse');
    expect(await dialogOf('Excuse tables')).toContain('mart.main.off: It differs now, so the excuse holds whatever');

    await project.parquet('fees.parquet', feeOff(0));
    await runCycle(api);
    const excuse = async (name) => (await lakeproof(project, `excuse sales ${name} --reason retired`)).stdout;
    expect(await excuse('off')).toContain('holds whatever differs later');
    expect(await excuse('broken')).toContain('ends the excuse');
    await page.reload();
    await act(page, 'Accept');
    await sees(card(page, 'The gate'), 'Ready, with exceptions');
    await sees(card(page, 'The gate'), 'recently (exceptions: 2 excused, 1 never compared, 1 at an accepted depth)');
    expect(await scope.innerText()).toMatch(/broken.*Unverified in the latest cycle.*off.*Different in the latest/s);
    expect(await flawsOf(page)).toEqual([]);
    const dialog = await dialogOf('Approve');
    for (const fact of [
      /Waived\s+Up to 1 row of mart\.main\.fees\.fee.*only the differences that were seen/,
      /mart\.main\.broken: unverified in the latest cycle\s+mart\.main\.off: different in the latest cycle/,
      /Not proved row by row\s+mart\.main\.shallow/,
      /Never compared\s+mart\.main\.forgotten/,
    ])
      expect(dialog).toMatch(fact);
  });
});
