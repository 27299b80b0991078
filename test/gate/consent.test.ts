import { renameSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, it } from 'vitest';
import { statusText } from '../../app/cli/status-text.ts';
import { estate, WILDCARD } from '../support/estate.ts';

it('an entry that takes a wildcard’s failing rule from a table waits for a lead', async () => {
  const wide = { ...WILDCARD, key: ['id'], rules: [{ range: { column: 'amount', min: 15 } }] };
  const own = await estate(['a'], { compare: [wide] });
  await own.damage('a', 1, 20, 30);
  await own.cycle(0);
  await own.create('a');
  own.configure({ compare: [wide, { source: 'mart.main.a', rules: [] }] });
  await own.cycle(1);
  expect((await own.approve('lead')).body.blockers).toEqual([expect.stringMatching(/loosened.*range.*from mart\.\*/)]);
  await own.acceptConfig();
  expect(await own.isReady()).toBe(true);
});

it('a table that leaves a report is in the audit log, and waits for a lead', async () => {
  const own = await estate(['a', 'b'], { reports: { close: ['mart.a', 'mart.b'] } });
  await own.cycle(0);
  own.configure({ reports: { close: ['mart.a'] } });
  await own.review();
  const change = 'reports.close: ["mart.a","mart.b"] → ["mart.a"]';
  expect(await own.audit('config')).toContainEqual(expect.stringContaining(change));
  expect(await own.blockers()).toEqual([expect.stringContaining(change)]);
});

it('a wave finds tables and queries without their default schema, also while the mart is away', async () => {
  const query = { source: 'mart.q', target: 'lake.q', query: { source: 'select 1 as n', target: 'select 1 as n' } };
  const own = await estate(['a', 'b'], {
    compare: [{ ...WILDCARD, key: ['id'] }, query],
    cutover: { waves: { first: ['mart.q', 'mart.a'] } },
  });
  await own.cycle(0);
  const [here, away] = ['mart.duckdb', 'away'].map((name) => resolve(own.project.folder, name));
  renameSync(here, away);
  await own.cycle(1);
  expect((await own.read()).waves).toMatchObject([{ tables: 2, gate: { ready: false } }]);
  renameSync(away, here);
  await own.cycle(2);
  expect((await own.approve('lead', { wave: 'first' })).status).toBe(200);
  const { entries } = (await own.read('/cutover')).ledger;
  expect(entries.filter(({ cutOver }) => cutOver).map(({ id }) => id)).toEqual(['mart.main.a', 'mart.main.q']);
});

it('the status says when the schedule is off', async () => {
  const own = await estate(['a']);
  expect((await own.read()).schedule).toBeUndefined();
  own.configure({ schedule: false });
  const status = await own.read();
  expect(status.schedule).toBe(false);
  expect(statusText(status).join('\n')).toMatch(/scheduled +off/);
});
