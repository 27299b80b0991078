import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { lakeproof } from '../support/cli.ts';
import { estate, WILDCARD } from '../support/estate.ts';

const idsOf = ({ items }) => items.map(({ id }) => id);

it('an outage of the mart unmasks nothing, and takes nothing from the catalog', async () => {
  const { project, create, load, configure, cycle, read, must, blockers } = await estate([]);
  await create('t', "select 1 as id, 'Zqa' as surname, 'Zqb' as password, 'red' as colour");
  await load('t', "select 1 as id, 'Zqa' as c1, 'Zqb' as c2, 'red' as colour");
  project.write('other/u.csv', 'id,colour\n1,red\n');
  configure({
    connections: { other: { type: 'files', path: 'other' } },
    compare: [{ ...WILDCARD, key: ['id'], columns: { surname: { target: 'c1' }, password: { target: 'c2' } } }],
    cutover: { pii_review: true },
  });
  await cycle(0);
  await must('engineer', '/catalog/confirm', { columns: ['mart.main.t.password'], reason: 'checked' });
  const tabs = async () => ({
    toReview: idsOf(await read('/catalog?only=unreviewed')),
    personal: idsOf(await read('/catalog?only=personal')),
    attributes: (await read('/catalog/attributes')).items,
    lineage: (await read('/catalog/lineage?id=mart.main.t.surname')).edges,
  });
  const before = await tabs();
  expect(before).toMatchObject({
    toReview: ['mart.main.t.surname'],
    personal: ['mart.main.t.surname', 'mart.main.t.password'],
    attributes: [{ columns: ['mart.main.t.colour', 'other.u.colour'] }],
    lineage: [{ to: 'lake.t.c1' }],
  });

  renameSync(join(project.folder, 'mart.duckdb'), join(project.folder, 'away'));
  for (const day of [1, 2]) expect((await cycle(day)).verdict).toBe('unverified');
  expect(await tabs()).toEqual(before);
  const page = await read('/catalog');
  expect(page.problems).toEqual([
    expect.stringMatching(/^The columns of mart are those of its last good harvest\. mart: /),
  ]);
  expect(await blockers()).toContainEqual(expect.stringMatching(/not reviewed.*: mart\.main\.t\.surname$/));
  const { json } = await lakeproof(project, 'catalog --json');
  for (const shown of [page, json]) {
    expect(JSON.stringify(shown)).not.toMatch(/Zq/);
    expect(JSON.stringify(shown)).toContain('"min":"red"');
  }
});

it("masks the lake's profiles while the mart has never answered", async () => {
  const { project, load, cycle, read } = await estate([]);
  await load('t', "select 1 as id, 'Zqa' as c1");
  renameSync(join(project.folder, 'mart.duckdb'), join(project.folder, 'away'));
  await cycle(0);
  expect((await read('/catalog?search=c1')).items).toMatchObject([
    { profile: { min: expect.stringMatching(/^Aaa#/) } },
  ]);
});

it('flags the lake column into which a load has put personal values', async () => {
  const { create, load, configure, cycle, read, must, blockers } = await estate([]);
  await create('t', "select 1 as id, 'Zqxwell' as surname, 'red' as colour");
  await load('t', "select 1 as id, null::text as surname, 'Zqxwell' as colour");
  configure({ cutover: { pii_review: true } });
  await cycle(0);
  await must('engineer', '/catalog/confirm', { columns: ['mart.main.t.surname'], reason: 'checked' });
  for (const path of ['/catalog', '/table?id=mart.main.t']) expect(JSON.stringify(await read(path))).not.toMatch(/Zqx/);
  expect((await read('/catalog?only=unreviewed')).items).toMatchObject([
    { id: 'lake.t.colour', pii: 'name', piiReasons: ['it was seen to hold values of mart.main.t.surname'] },
  ]);
  expect(await blockers()).toContainEqual(expect.stringMatching(/not reviewed.*: lake\.t\.colour$/));

  await load('t', "select 1 as id, 'Zqxwell' as surname, 'blue' as colour");
  await must('lead', '/catalog/dismiss', { columns: ['lake.t.colour'], reason: 'loaded again' });
  expect((await cycle(1)).tables[0].examples).toMatchObject([{ source: 'red', target: 'blue' }]);
});

it.each([
  ['confirm', 'mart.main.t.dt1'],
  ['confirm', 'lake.t.birth_date'],
  ['dismiss', 'mart.main.t.dt1'],
  ['dismiss', 'lake.t.birth_date'],
])('a column that is flagged only in the lake is asked about once, until a %s of %s', async (verdict, column) => {
  const { create, load, configure, cycle, read, must, blockers } = await estate([]);
  await create('t', "select 1 as id, date '1980-02-03' as dt1");
  await load('t', "select 1 as id, date '1980-02-03' as birth_date");
  configure({
    compare: [{ ...WILDCARD, key: ['id'], columns: { dt1: { target: 'birth_date' } } }],
    cutover: { pii_review: true },
  });
  await cycle(0);
  expect(idsOf(await read('/catalog?only=unreviewed'))).toEqual(['mart.main.t.dt1']);
  expect(await blockers()).toEqual([expect.stringMatching(/^1 personal column not reviewed.*: mart\.main\.t\.dt1$/)]);
  await must('lead', `/catalog/${verdict}`, { columns: [column], reason: 'checked' });
  expect([idsOf(await read('/catalog?only=unreviewed')), await blockers()]).toEqual([[], []]);
});

it('the gate asks about extra lake columns and renamed ones, and not about tables that are cut over', async () => {
  const { create, load, configure, cycle, read, must, approve, blockers } = await estate(['early']);
  await create('t', "select 1 as id, 'Zqx' as body");
  await load('t', "select 1 as id, 'Zqx' as body, 'x' as surname");
  await load('twin', "select 1 as id, 'Zqx' as body");
  configure({
    compare: [
      { source: 'mart.early', target: 'lake.early', key: ['id'] },
      ...['lake.t', 'lake.twin'].map((target) => ({ source: 'mart.t', target, key: ['id'] })),
    ],
    cutover: { pii_review: true, waves: { one: ['mart.main.early'] } },
  });
  const asked = async () => (await blockers()).filter((text) => text.includes('not reviewed'));
  await cycle(0);
  expect(await asked()).toEqual([expect.stringMatching(/: lake\.t\.surname$/)]);
  const named = (await read('/catalog')).items.flatMap(({ id, partner }) => [id, partner?.id]);
  expect(named).toEqual(expect.arrayContaining(['lake.t.body', 'lake.twin.body']));
  const columns = ['lake.t.surname', 'mart.main.t.body'];
  await must('engineer', '/catalog/confirm', { columns, category: 'health', reason: 'checked' });
  expect((await approve('lead', { wave: 'one' })).status).toBe(200);

  await create('early', "select 1 as id, 'x' as iban");
  await create('t', "select 1 as id, 'Zqx' as txt");
  await load('twin', "select 1 as id, 'Zqx2' as txt");
  expect(JSON.stringify(await cycle(1))).not.toMatch(/Zqx/);
  expect(await asked()).toEqual([expect.stringMatching(/: mart\.main\.t\.txt$/)]);
});

it('a result that was computed from a personal column stays masked without the expression, even after a dismissal', async () => {
  const { create, load, configure, cycle, read, must } = await estate([]);
  await create('t', "select 1 as id, 'Zqx' as aa, 'red' as colour");
  await load('t', "select 1 as id, 'Zqx' as aa, 'blue' as colour");
  const compute = (source) =>
    configure({ compare: [{ ...WILDCARD, key: ['id'], columns: { colour: { expression: { source } } } }] });
  compute('aa');
  expect((await cycle(0)).tables[0].examples).toMatchObject([{ source: 'Zqx' }]);
  await must('engineer', '/catalog/confirm', { columns: ['mart.main.t.aa'], category: 'name', reason: 'checked' });
  compute('upper(colour)');
  // The lake's column was compared with the personal one, and so is taken to hold its values.
  expect((await cycle(1)).tables[0].examples[0].target).toMatch(/^aaaa#/);
  await must('lead', '/catalog/dismiss', { columns: ['lake.t.colour'], reason: 'the expression was a mistake' });
  await cycle(2);
  for (const path of ['/cycles/1', '/table?id=mart.main.t', '/findings'])
    expect(JSON.stringify(await read(path))).not.toMatch(/Zqx/);
  expect((await read('/cycles/3')).report.tables[0].examples).toMatchObject([{ source: 'RED', target: 'blue' }]);
});
