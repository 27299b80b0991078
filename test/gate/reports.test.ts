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
  expect(await readinessIn(own)).toEqual({
    same: [{ table: 'mart.main.bi_same', why: 'its query is new, or has changed, since the latest cycle' }],
    added: [{ table: 'mart.main.new', why: 'the latest cycle did not compare it' }],
    plain: [],
  });
  await own.cycle(1);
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
