import { expect, it } from 'vitest';
import { lakeproof } from '../support/cli.ts';
import { estate, WILDCARD } from '../support/estate.ts';

const queryEntry = (name, source, target = source) => ({
  source: `mart.${name}`,
  target: `lake.${name}`,
  query: { source, target },
});
const TOTAL = 'select sum(amount) as amount from orders';

const readinessIn = async (own) =>
  Object.fromEntries(
    (await own.read('/overview')).consumers.items.map(({ consumer, blockedBy }) => [consumer, blockedBy]),
  );

it('a report is ready only while the query that it names is proved', async () => {
  const queries = [
    queryEntry('bi_same', TOTAL),
    queryEntry('bi_off', TOTAL, 'select sum(amount) + 1 as amount from orders'),
    queryEntry('bi_broken', TOTAL, 'select nothing from orders'),
  ];
  const reports = {
    same: ['mart.bi_same', 'mart.orders'],
    off: ['mart.main.bi_off', 'mart.orders'],
    broken: ['mart.bi_broken'],
    all: ['mart.bi_*'],
    misnamed: ['lake.bi_same'],
  };
  const own = await estate(['orders'], { compare: [WILDCARD, ...queries], reports });
  await own.cycle(0);
  const off = { table: 'mart.main.bi_off', why: 'different in the latest cycle' };
  const broken = { table: 'mart.main.bi_broken', why: 'unverified in the latest cycle' };
  const misnamed = [{ table: 'lake.bi_same', why: 'the latest cycle did not compare it' }];
  expect(await readinessIn(own)).toEqual({ same: [], off: [off], broken: [broken], all: [off, broken], misnamed });
  expect((await own.read('/summary')).reports).toEqual({ total: 5, ready: 1 });
  const { json } = await lakeproof(own.project, 'readiness --json');
  expect(json.consumers.find(({ consumer }) => consumer === 'off').blockedBy[0]).toEqual(off);

  // No cycle has seen either query as it is now.
  own.configure({
    compare: [WILDCARD, queryEntry('bi_same', `${TOTAL} where id > 1`), queryEntry('new', TOTAL)],
    reports: { same: ['mart.bi_same'], added: ['mart.n*'], plain: ['mart.orders'] },
  });
  const changed = { table: 'config', why: 'the comparisons in the config have changed since the latest cycle' };
  const edited = await readinessIn(own);
  for (const blockers of Object.values(edited)) expect(blockers).toContainEqual(changed);
  expect(edited.added[0]).toEqual({ table: 'mart.main.new', why: 'the latest cycle did not compare it' });
  await own.cycle(1);
  await own.acceptConfig();
  expect(await readinessIn(own)).toEqual({ same: [], added: [], plain: [] });

  await own.damage('orders', 10, 20, 31);
  await own.begin(2);
  expect((await readinessIn(own)).added).toMatchObject([{ why: 'in doubt, in a cycle that is still running' }]);
});

it('a view’s own comparison counts, and so does each comparison of a table', async () => {
  const own = await estate(['orders', 'items'], { reports: { viewed: ['mart.outer_view'], twice: ['mart.items'] } });
  await own.project.duckMart('create view v as from orders; create view outer_view as from v');
  await own.load('v', 'select 1 as id, 10.00 as amount');
  const compare = [
    WILDCARD,
    { source: 'mart.v', target: 'lake.v' },
    { source: 'mart.items', target: 'lake.items' },
    queryEntry('items', 'select count(*) as n from items', 'select 0 as n'),
  ];
  own.configure({ compare });
  await own.cycle(0);
  const why = 'different in the latest cycle';
  expect(await readinessIn(own)).toMatchObject({
    viewed: [{ table: 'mart.main.v', why }],
    twice: [{ table: 'mart.main.items', comparison: 'mart.main.items#2', why }],
  });
  expect((await own.read('/table?id=mart.main.items%232')).result.verdict).toBe('different');
});

it('reports are in the lineage, after what they read', async () => {
  const reports = { close: ['mart.total', 'mart.large', 'mart.absent'], other: ['mart.other'] };
  const own = await estate(['orders', 'limits', 'other'], { compare: [WILDCARD, queryEntry('total', TOTAL)], reports });
  await own.project.duckMart('create view large as select id from orders where id in (select id from limits)');
  await own.cycle(0);
  const lineage = (id) => own.read(`/catalog/lineage?id=${id}`);
  const arrows = ({ edges }, kind?) =>
    edges
      .filter((edge) => !kind || edge.kind === kind)
      .map(({ from, to }) => `${from} → ${to}`.replaceAll('mart.main.', ''));

  const close = await lineage('report:close');
  expect(arrows(close).sort()).toEqual([
    'large → report:close',
    'limits → large',
    'mart.absent → report:close',
    'orders → large',
    'orders → total',
    'total → report:close',
  ]);
  expect(close.nodes).toContainEqual(expect.objectContaining({ name: 'close', kind: 'report', state: 'blocked' }));
  expect(close.readiness.blockedBy.map(({ table }) => table)).toEqual(['mart.absent']);
  for (const [id, arrow] of Object.entries({
    'mart.main.orders.amount': 'total → report:close',
    'mart.main.limits': 'limits → report:close',
    'mart.absent': 'mart.absent → report:close',
    'mart.main.other.id': 'other → report:other',
  })) {
    const view = await lineage(id);
    expect(arrows(view, 'report')).toEqual([arrow]);
    const ends = view.edges.flatMap(({ from, to }) => [from, to]);
    expect(view.nodes.map((node) => node.id)).toEqual(expect.arrayContaining(ends));
  }
  expect((await own.api('viewer', '/catalog/lineage?id=report:none')).status).toBe(404);
  expect((await lakeproof(own.project, 'lineage mart.main.orders.amount --json')).json.reports).toEqual(['close']);
});

it('nothing is ready while the config keeps the gate shut', async () => {
  const own = await estate(['orders'], { reports: { close: ['mart.orders'] } });
  const reasons = async () => (await readinessIn(own)).close.map(({ table, why }) => `${table}: ${why}`);
  const loosened = expect.stringMatching(/^config: the config was loosened, and no lead has accepted that/);
  await own.damage('orders', 1, 2, 3);
  await own.cycle(0);
  own.configure({ compare: [{ ...WILDCARD, key: ['id'], columns: { amount: { ignore: 'meh' } } }] });
  const { json } = await lakeproof(own.project, 'readiness --json');
  expect(json.consumers[0].blockedBy.map(({ table, why }) => `${table}: ${why}`)).toContainEqual(loosened);
  await own.cycle(1);
  expect(await reasons()).toEqual([loosened]);
  expect((await own.read('/summary')).reports).toEqual({ total: 1, ready: 0 });
  expect((await own.read('/catalog/lineage?id=report:close')).readiness.ready).toBe(false);
  await own.acceptConfig();
  expect(await reasons()).toEqual([]);

  own.configure({ unheard_of: true });
  expect(await reasons()).toEqual([expect.stringMatching(/^config: the config does not load/)]);
});

it('a query under a table’s name proves the table only if it selects all of it', async () => {
  const whole = {
    starred: 'select * from starred',
    listed: 'select amount, l.id from main.listed as l order by id',
  };
  const partial = {
    counted: 'select count(*) as n from counted',
    narrow: 'select id from narrow',
    excepted: 'select * exclude (amount) from excepted',
    replaced: 'select * replace (0 as amount) from replaced',
    zeroed: 'select id, amount * 0 as amount from zeroed',
    filtered: 'select * from filtered where id = 1',
    limited: 'select * from limited order by id limit 1',
    joined: 'select joined.* from joined join starred using (id)',
    other: 'select * from starred',
    hidden: 'with hidden as (select 1 as id, 2 as amount) select * from hidden',
  };
  const queries = Object.entries({ ...whole, ...partial });
  const own = await estate(
    queries.map(([name]) => name),
    {
      compare: queries.map(([name, sql]) => queryEntry(name, sql, sql.replace('main.', ''))),
      reports: Object.fromEntries(queries.map(([name]) => [name, [`mart.${name}`]])),
    },
  );
  await own.project.duckMart('create view v as from counted');
  await own.damage('counted', 1, 2, 3);
  await own.cycle(0);
  const why = 'the latest cycle did not compare it, only a query under its name that does not select all of it';
  expect(await readinessIn(own)).toEqual({
    ...Object.fromEntries(Object.keys(whole).map((name) => [name, []])),
    ...Object.fromEntries(Object.keys(partial).map((name) => [name, [{ table: `mart.main.${name}`, why }]])),
    'mart.main.v': [{ table: 'mart.main.counted', why }],
  });
  expect(await own.blockers()).toEqual([]);
});

it('a view that calls a macro is proved only by a comparison of its own rows', async () => {
  const own = await estate(['orders'], {
    compare: [WILDCARD, { source: 'mart.compared', target: 'lake.compared' }, queryEntry('counted', 'select 1 as n')],
  });
  const views = ['compared', 'counted', 'plain'].map(
    (name) => `create view ${name} as select id, same(amount) as amount from orders`,
  );
  await own.project.duckMart(`create macro same(a) as a; ${views.join(';')}`);
  await own.load('compared');
  await own.cycle(0);
  const why = 'the latest cycle did not compare it, and it may read any table through same';
  expect(await readinessIn(own)).toEqual({
    'mart.main.compared': [],
    'mart.main.counted': [{ table: 'mart.main.counted', why }],
    'mart.main.plain': [{ table: 'mart.main.plain', why }],
  });
});

it('what was proved and cut over stays ready, until the watch finds an error', async () => {
  const own = await estate(['early', 'late', 'wrong'], {
    reports: { early: ['mart.early'], late: ['mart.late'], wrong: ['mart.wrong'] },
    cutover: { waves: { first: ['mart.main.early'] }, watch_days: 30 },
  });
  const blocked = async () => Object.entries(await readinessIn(own)).flatMap(([name, by]) => (by[0] ? name : []));
  await own.damage('wrong', 1, 2, 3);
  await own.cycle(0);
  expect((await own.approve('lead', { wave: 'first' })).status).toBe(200);
  own.setDay(60);
  expect(await blocked()).toEqual(['late', 'wrong']);

  await own.cycle(60);
  await own.excuse('mart.main.wrong');
  expect((await own.approve('lead')).status).toBe(200);
  own.setDay(80);
  expect(await blocked()).toEqual(['wrong']);

  await own.damage('late', 10, 20, 31);
  await own.cycle(80);
  const found = [{ table: 'mart.main.late', why: 'the watch has found an error since cutover' }];
  expect(await readinessIn(own)).toMatchObject({ early: [], late: found });
  const { json } = await lakeproof(own.project, 'readiness --json');
  expect(json.consumers).toMatchObject([{ blockedBy: [] }, { blockedBy: found }, { ready: false }]);
  await own.load('late');
  await own.cycle(81);
  expect(await blocked()).toEqual(['wrong']);
});
