import { describe, expect, it } from 'vitest';
import { estate, WILDCARD } from '../support/estate.ts';

describe('a default waiver', () => {
  it.each([
    ['the same differences', [10.37, 20.37, 30], true],
    ['a part of them', [10, 20.37, 30], true],
    ['another row', [10, 20, 30.37], false],
    ['a larger difference in another row', [10, 20, 1000030], false],
    ['a smaller difference in the same row', [10.36, 20.37, 30], false],
  ])('facing %s', async (_, amounts, isCovered) => {
    const own = await estate(['t']);
    await own.damage('t', 10.37, 20.37, 30);
    await own.cycle(0);
    await own.waive();
    await own.damage('t', ...amounts);
    await own.cycle(1);
    const told = (await own.notices()).filter((text) => text.startsWith('cycle 2'));
    expect([await own.isReady(), told.length]).toEqual([isCovered, Number(!isCovered)]);
  });

  it('of one cell does not cover a million in another, and people are told', async () => {
    const own = await estate(['t']);
    await own.damage('t', 10.37, 20, 30);
    await own.cycle(0);
    await own.waive();
    expect(await own.isReady()).toBe(true);
    await own.damage('t', 10, 1000020, 30);
    await own.cycle(1);
    expect(await own.isReady()).toBe(false);
    expect((await own.notices()).at(-1)).toContain('no longer waived: mart.main.t');
  });

  it.each([
    ['a missing row', 'where id <> 1', 'where id <> 2'],
    ['an extra row', 'union all select 4, 1.00', 'union all select 4, 2.00'],
  ])('of %s does not cover another', async (_, seen, other) => {
    const own = await estate(['t']);
    const load = (change) => own.load('t', `from (values (1, 10.00), (2, 20.00), (3, 30.00)) x(id, amount) ${change}`);
    await load(seen);
    await own.cycle(0);
    await own.waive();
    await own.cycle(1);
    expect(await own.isReady()).toBe(true);
    await load(other);
    await own.cycle(2);
    expect(await own.isReady()).toBe(false);
  });

  it('reaches back over the cycles that showed a part of its differences, and no further', async () => {
    const own = await estate(['t']);
    const history = [
      [10, 20, 30.37],
      [10.37, 20, 30],
      [10.37, 20.37, 30],
    ];
    for (const [day, amounts] of history.entries()) {
      await own.damage('t', ...amounts);
      await own.cycle(day);
    }
    await own.waive();
    expect((await own.read()).tables[0].cleanCycles).toBe(2);
  });

  it('covers what is left after a repair, though its cause then reads differently', async () => {
    const own = await estate([]);
    const rows = (wrong) => `select range as id, (range + 1) * if(range < ${wrong}, 100, 1) as v from range(20)`;
    await own.create('t', rows(0));
    await own.load('t', rows(20));
    await own.cycle(0);
    await own.waive();
    await own.load('t', rows(1));
    await own.cycle(1);
    const causes = (await own.findings()).map(({ cause }) => cause);
    expect([causes, (await own.read()).tables[0].cleanCycles]).toEqual([[undefined, 'scaled'], 2]);
  });

  it('of a control total follows its gap, while the sums grow', async () => {
    const own = await estate(['t'], { compare: [{ ...WILDCARD, key: ['id'], totals: { sum: ['amount'] } }] });
    await own.damage('t', 10.37, 20, 30);
    await own.cycle(0);
    for (const { id } of await own.findings()) await own.waive({ finding: id });
    await own.project.duckMart('insert into t values (4, 40)');
    await own.load('t', 'from (values (1, 10.37), (2, 20), (3, 30), (4, 40)) x(id, amount)');
    await own.cycle(1);
    expect([(await own.findings()).length, await own.isReady()]).toEqual([2, true]);
  });

  it.each([
    [10_001, 200],
    [100_001, 409],
  ])('of %i differences is answered with %i, and covers no other set', async (size, status) => {
    const own = await estate([]);
    const load = (spared) =>
      own.load('t', `select range as id, if(range = ${spared}, 'a', 'b') as v from range(${size + 1})`);
    await own.create('t', `select range as id, 'a' as v from range(${size + 1})`);
    await load(0);
    await own.cycle(0);
    const proposal = await own.api('engineer', '/waivers', { finding: 1, until: '2025-12-31', reason: 'r' });
    await own.api('lead', '/waivers/1/accept', {});
    await own.cycle(1);
    expect([proposal.status, await own.isReady()]).toEqual([status, status === 200]);
    await load(1);
    await own.cycle(2);
    expect(await own.isReady()).toBe(false);
  });

  it('rests on hashes that differ from one home to the next, and none without a key is kept', async () => {
    const [first, second] = [await estate(['t']), await estate(['t'])];
    for (const own of [first, second]) {
      await own.damage('t', 10.37, 20, 30);
      await own.cycle(0);
    }
    const [[one], [other]] = [await first.findings(), await second.findings()];
    expect(one.fingerprint).not.toBe(other.fingerprint);
    expect(one).not.toHaveProperty('marks');
  });
});

it('`--rows` alone gets an amount in proportion, and says what it lets through', async () => {
  const own = await estate(['t']);
  await own.damage('t', 10.37, 20, 30);
  await own.cycle(0);
  expect(await own.waive({ maxRows: 3 })).toMatchObject({
    maxAmount: '1.11',
    allows: expect.stringMatching(/any 3 rows.*1\.11 in all/),
  });
  const after = async (...amounts) => {
    await own.damage('t', ...amounts);
    await own.cycle();
    return own.isReady();
  };
  expect([await after(10, 20.55, 30.56), await after(10, 20.55, 30.57)]).toEqual([true, false]);
});

it('an expired proposal cannot be accepted', async () => {
  const own = await estate(['t']);
  await own.damage('t', 10.37, 20, 30);
  await own.cycle(0);
  const { id } = await own.propose({ until: '2025-01-02' });
  own.setDay(2);
  expect(await own.api('lead', `/waivers/${id}/accept`, {})).toMatchObject({
    status: 409,
    body: { error: expect.stringContaining('expired on 2025-01-02') },
  });
});

it('a waiver of a rule is bound to every violation, also those beyond the examples', async () => {
  const rules = [{ range: { column: 'amount', min: 0 } }];
  const own = await estate([], {
    compare: [{ ...WILDCARD, key: ['id'], rules, columns: { amount: { tolerance: 9000 } } }],
  });
  await own.create('t', 'select range as id, 1 as amount from range(10, 60)');
  const isReadyWith = async (day, broken) => {
    await own.load('t', `select range as id, if(range in (${broken}), -1, 1) as amount from range(10, 60)`);
    await own.cycle(day);
    return own.isReady();
  };
  const first = Array.from({ length: 20 }, (_, at) => 10 + at);
  await isReadyWith(0, [...first, 50]);
  await own.waive();
  expect([await isReadyWith(1, first), await isReadyWith(2, [...first, 51])]).toEqual([true, false]);
});

it('a waiver of files that lack a column does not cover files that disagree on its type', async () => {
  const own = await estate([], { lake_rules: { uniform_schema: true, severity: 'error' } });
  await own.project.duckMart('create table t as from (values (1, 5), (2, null)) v(id, x)');
  await own.load('t/a', 'select 1 as id, 5 as x');
  await own.load('t/b', 'select 2 as id');
  await own.cycle(0);
  await own.waive();
  expect(await own.isReady()).toBe(true);
  await own.load('t/b', 'select 2 as id, null::varchar as x');
  await own.cycle(1);
  expect(await own.blockers()).toContainEqual(expect.stringContaining('different'));
});

describe('under a key map', () => {
  /** The sale belongs to customer A in the mart. The lake's customers A, B and C get the given numbers. */
  async function rekeyed() {
    const own = await estate([], {
      compare: [
        { source: 'mart.customers', target: 'lake.customers', key: ['name'], surrogate: 'sk' },
        { source: 'mart.sales', target: 'lake.sales', key: ['id'], columns: { sk: { references: 'customers' } } },
      ],
    });
    const customers = (numbers) => `select unnest(['A', 'B', 'C']) as name, unnest([${numbers}]) as sk`;
    await own.create('customers', customers([1, 2, 3]));
    await own.create('sales', 'select 1 as id, 1 as sk');
    const load = async (numbers, reference) => {
      await own.load('customers', customers(numbers));
      await own.load('sales', `select 1 as id, ${reference} as sk`);
    };
    return { own, load };
  }

  it.each([
    ['the same customer under another number', [201, 202, 203], 202, true],
    ['another customer under the same number', [101, 103, 102], 102, false],
  ])('a waived reference faces %s', async (_, numbers, reference, isCovered) => {
    const { own, load } = await rekeyed();
    await load([101, 102, 103], 102);
    await own.cycle(0);
    await own.waive();
    await load(numbers, reference);
    await own.cycle(1);
    expect(await own.isReady()).toBe(isCovered);
  });

  it('a cycle over only a dimension takes in the tables that refer to it', async () => {
    const { own, load } = await rekeyed();
    await load([101, 102, 103], 101);
    await own.cycle(0);
    await load([103, 102, 101], 101);
    const { tables } = await own.cycle(1, ['*.customers']);
    expect([tables.map(({ verdict }) => verdict), await own.isReady()]).toEqual([['equal', 'different'], false]);
  });
});
