import { expect, it } from 'vitest';
import { sealedEvidence } from '../../app/evidence/seal.ts';
import { verifyEvidence } from '../../app/evidence/verify.ts';
import { Home } from '../../app/home.ts';
import { estate } from '../support/estate.ts';

const MART = 'select * from (values (880011, 1, 7351.25), (880012, 2, 20.00), (880013, 3, 30.00)) x(ref, id, amount)';
const VALUES = /7351|88001/;

it('a later flag masks stored results wherever they are read, and the evidence still verifies', async () => {
  const { project, create, load, configure, cycle, read, must, service, findings, waive } = await estate([]);
  await create('t', MART);
  await project.duckMart('create view v as select ref, id, amount from t');
  await load('t', `${MART} where id > 1`);
  await load('v', `select * replace (case when id = 1 then 0 else amount end as amount) from (${MART})`);
  const totals = { by: ['ref'], sum: ['amount'] };
  configure({
    compare: ['t', 'v'].map((name) => ({ source: `mart.${name}`, target: `lake.${name}`, key: ['ref'], totals })),
  });
  await cycle(0);
  const changed = (await findings()).find(({ kind }) => kind === 'changed');
  await waive({ finding: changed.id });

  const paths = [
    '/overview',
    '/findings',
    `/findings/${changed.id}`,
    '/waivers',
    '/cutover',
    '/tables',
    '/catalog',
    '/cycles/1',
  ];
  const everything = async () => {
    const pages = {};
    for (const path of [...paths, '/table?id=mart.main.t', '/table?id=mart.main.v'])
      pages[path] = JSON.stringify(await read(path));
    const files = await sealedEvidence(await service.context('sales'), new Home(project.configFile));
    expect(verifyEvidence(new Map(Object.entries(files))).valid).toBe(true);
    for (const name of ['evidence.json', 'report.html']) pages[name] = files[name].toString();
    return Object.keys(pages).filter((place) => VALUES.test(pages[place].replace(/\b[0-9a-f]{64}\b|\d{13}/g, '')));
  };
  expect(await everything()).toEqual(
    expect.arrayContaining(['/findings', '/cycles/1', 'evidence.json', 'report.html']),
  );

  const columns = ['mart.main.t.amount', 'mart.main.t.ref'];
  await must('engineer', '/catalog/confirm', { columns, category: 'pay', reason: 'wages' });
  expect(await everything()).toEqual([]);
  expect((await read('/findings?search=7351')).items).toEqual([]);
  expect((await read(`/findings/${changed.id}`)).finding.state).toBe('waived');

  // The waiver was given for these very differences, so masking them does not end it.
  await cycle(1);
  expect((await read(`/findings/${changed.id}`)).finding.state).toBe('waived');
});

it('a waiver with a ceiling outlasts a flag on its column, and still bounds the amount', async () => {
  const { create, load, cycle, must, read, findings, waive } = await estate([]);
  const off = (by) => load('t', `select id, amount + (id = 1)::int * ${by} as amount from (${MART})`);
  await create('t', `select id, amount from (${MART})`);
  await off(50);
  await cycle(0);
  const { id } = (await findings()).find(({ kind }) => kind === 'changed');
  await waive({ finding: id, maxRows: 1, maxAmount: '60' });
  await must('engineer', '/catalog/confirm', { columns: ['mart.main.t.amount'], category: 'pay', reason: 'wages' });

  const after = async (day, by) => {
    await off(by);
    await cycle(day);
    const { state, amount } = (await read(`/findings/${id}`)).finding;
    return { state, amount };
  };
  expect(await after(1, 59)).toEqual({ state: 'waived' });
  expect(await after(2, 61)).toEqual({ state: 'open' });
});

it('a waiver that was only proposed before the flag covers the cycles since', async () => {
  const { create, load, cycle, must, read, findings } = await estate([]);
  await create('t', `select id, amount from (${MART})`);
  await load('t', `select id, amount + 7.11 as amount from (${MART})`);
  await cycle(0);
  const { id } = (await findings()).find(({ kind }) => kind === 'changed');
  const terms = { finding: id, maxAmount: '21.5', until: '2099-01-01', reason: 'known' };
  const waiver = await must('engineer', '/waivers', terms);
  await must('engineer', '/catalog/confirm', { columns: ['mart.main.t.amount'], category: 'pay', reason: 'wages' });
  await cycle(1);
  await must('lead', `/waivers/${waiver.id}/accept`, {});
  expect((await read(`/findings/${id}`)).finding.state).toBe('waived');
});

it('a finding without a fingerprint names its version by the masked amount, and can be waived by it', async () => {
  const { create, load, cycle, must, findings } = await estate([]);
  // Too many differences for a fingerprint. Their sizes add up to 735,107.351.
  await create('t', 'select range as id, 0.000 as amount from range(100001)');
  await load('t', 'select range as id, 7.351 as amount from range(100001)');
  await cycle(0);
  await must('engineer', '/catalog/confirm', { columns: ['mart.main.t.amount'], category: 'pay', reason: 'wages' });
  const { id, version } = (await findings()).find(({ kind }) => kind === 'changed');
  expect(version).toBe('100001/800000');
  const terms = { finding: id, version, maxRows: 100_001, until: '2099-01-01', reason: 'known' };
  expect((await must('engineer', '/waivers', terms)).maxAmount).toBe('800000');
});

it('a dismissed phone column is readable from the next cycle on', async () => {
  const { create, load, cycle, must } = await estate([]);
  await create('t', "select 1 as id, '+41 44 668 18 00' as phone");
  await load('t', "select 1 as id, '+41 44 668 18 01' as phone");
  const example = async (day) => (await cycle(day)).tables[0].examples[0];
  expect((await example(0)).source).toMatch(/^\+99 /);
  await must('lead', '/catalog/dismiss', { columns: ['mart.main.t.phone'], reason: 'the hotline' });
  expect(await example(1)).toMatchObject({ source: '+41 44 668 18 00', target: '+41 44 668 18 01' });
});

it('a later flag takes the suggested map from a stored finding', async () => {
  const { create, load, configure, cycle, read, must } = await estate([]);
  const mart = "select i as id, ['amber', 'olive'][i % 2 + 1] as band from range(20) r(i)";
  await create('t', mart);
  await load('t', `select id, 'x_' || band as band from (${mart})`);
  configure({ compare: [{ source: 'mart.t', target: 'lake.t', key: ['id'] }] });
  await cycle(0);
  const pages = async () => JSON.stringify([await read('/findings'), await read('/table?id=mart.main.t')]);
  expect(await pages()).toContain('"suggestion":"map: { amber: x_amber, olive: x_olive }"');

  await must('engineer', '/catalog/confirm', { columns: ['mart.main.t.band'], category: 'pay', reason: 'wages' });
  expect(await pages()).not.toMatch(/amber|olive/);
});
