import { describe, expect, it } from 'vitest';
import { estate, WILDCARD } from '../support/estate.ts';

describe('a finding is fixed only by a comparison that could have shown it', () => {
  it.each([
    ['its column is ignored', { columns: { amount: { ignore: 'noise' } } }, 'unchecked'],
    ['its row is filtered out', { where: 'id > 1' }, 'unchecked'],
    ['rows are no longer compared', { checks: ['schema'] }, 'unchecked'],
    ['a tolerance covers it', { columns: { amount: { tolerance: 0.5 } } }, 'unchecked'],
    [
      'an expression hides it',
      { columns: { amount: { expression: { source: '0 * {column}', target: '0 * {column}' } } } },
      'unchecked',
    ],
  ])('when %s', async (_, edit, state) => {
    const own = await estate(['t']);
    await own.damage('t', 10.37, 20, 30);
    await own.cycle(0);
    own.configure({ compare: [{ ...WILDCARD, key: ['id'], ...edit }] });
    for (const day of [1, 2]) await own.cycle(day);
    expect(await own.findings()).toMatchObject([{ state }]);
  });

  it('so a drift lasts until its gap has closed', async () => {
    const own = await estate(['t']);
    const states = [];
    for (const [day, amount] of [10, 11, 12, 13, 13, 12, 10].entries()) {
      await own.damage('t', amount, 20, 30);
      await own.cycle(day);
      states.push((await own.read('/findings')).items.find(({ kind }) => kind === 'drift')?.state);
    }
    expect(states.slice(2)).toEqual([undefined, 'new', 'open', 'open', 'fixed']);
  });
});

describe('data that goes out of sight repairs nothing', () => {
  const IDS = 'select unnest([1, 2, 3]) as id';
  const statesOf = async (own) => (await own.findings()).map(({ kind, state }) => `${kind} ${state}`);
  const incident = async (own) => (await own.api('lead', '/incidents', { tables: 't', reason: 'r' })).status;

  it.each([
    ['the mart loses the column', (own) => own.project.duckMart('alter table t drop column amount')],
    ['both sides lose it', (own) => own.create('t', IDS)],
    ['both sides are emptied', (own) => own.create('t', 'select 1 as id, 1.00 as amount where false')],
    [
      'the lake loses it, and that is waived',
      async (own) => {
        await own.load('t', IDS);
        await own.cycle(1);
        await own.waive({ finding: (await own.findings()).find(({ check }) => check === 'schema').id });
      },
    ],
  ])('when %s', async (_, lose) => {
    const own = await estate(['t']);
    await own.cycle(0);
    await own.damage('t', 10.37, 20, 30);
    await own.cycle(1);
    await lose(own);
    await own.cycle(1);
    expect(await statesOf(own)).toContain('changed unchecked');
    expect(await incident(own)).toBe(409);
  });

  it('but a column that comes back equal is fixed, as is a lake that loses its extra rows', async () => {
    const own = await estate(['t', 'empty']);
    await own.project.duckMart('delete from empty');
    await own.load('t', IDS);
    await own.cycle(0);
    await own.create('t');
    await own.create('empty', 'select 1 as id, 1.00 as amount where false');
    await own.cycle(1);
    expect((await statesOf(own)).sort()).toEqual(['extra fixed', 'missing_column fixed']);
  });

  it('when a table without a key ignores the column that differs', async () => {
    const own = await estate(['t'], { compare: [WILDCARD] });
    await own.damage('t', 10.37, 20, 30);
    await own.cycle(0);
    own.configure({ compare: [{ ...WILDCARD, columns: { amount: { ignore: 'noise' } } }] });
    await own.cycle(1);
    expect(await statesOf(own)).toEqual(['missing unchecked', 'extra unchecked']);
  });

  it('when an extra row is skipped as a title', async () => {
    const entry = (csv) => ({ compare: [{ ...WILDCARD, key: ['id'], csv: { header: false, ...csv } }] });
    const own = await estate([], entry());
    await own.project.duckMart('create table t as select 1 as id');
    own.project.write('lake/t.csv', '9\n1\n');
    await own.cycle(0);
    own.configure(entry({ skip_rows: 1 }));
    await own.cycle(1);
    expect(await statesOf(own)).toEqual(['extra unchecked']);
  });

  it('when a rule is eased', async () => {
    const entry = (min) => ({
      compare: [{ ...WILDCARD, key: ['id'], rules: [{ range: { column: 'amount', min } }] }],
    });
    const own = await estate(['t'], entry(0));
    await own.damage('t', -1, 20, 30);
    await own.cycle(0);
    own.configure(entry(-5));
    await own.cycle(1);
    expect(await statesOf(own)).toEqual(['changed open', expect.stringMatching(/^range_\w+ unchecked$/)]);
  });

  it.each([
    ['cannot be read', (own) => own.project.write('lake/child.parquet', 'torn'), 'unchecked'],
    [
      'switches the check off',
      (own) => own.configure({ compare: [WILDCARD, { source: 'mart.child', foreign_keys: false }] }),
      'unchecked',
    ],
    ['gets its parent back', (own) => own.load('parent', 'select unnest([1, 2]) as id'), 'fixed'],
  ])('when the child of a broken foreign key %s', async (_, change, state) => {
    const own = await estate([], { compare: [WILDCARD] });
    await own.project.duckMart(`create table parent (id int primary key); insert into parent values (1), (2);
      create table child (id int primary key, parent int references parent (id)); insert into child values (1, 2)`);
    await own.load('parent', 'select 1 as id');
    await own.load('child', 'select 1 as id, 2 as parent');
    await own.cycle(0);
    await change(own);
    await own.cycle(1);
    expect((await own.findings()).filter(({ check }) => check === 'rules')).toMatchObject([{ state }]);
  });
});
