import { describe, expect, it } from 'vitest';
import { loadConfig } from '../../config/load.ts';
import { outlineOf } from '../../config/outline.ts';
import { configChanges, configChangeText } from '../../cutover/config-changes.ts';
import { Project } from '../support/project.ts';
import { ledger, START, STORES } from '../support/stores.ts';

const ALL = { source: 'mart.*', target: 'lake.*' };
const entry = (options, wide = {}) => ({
  compare: [
    { ...ALL, ...wide },
    { source: 'mart.t', ...options },
  ],
});
const column = (options, wide?) => entry({ columns: { v: options } }, wide && { columns: { '*': wide } });
const mart = (more) => ({ connections: { mart: { type: 'postgres', url: 'postgres://u:Zqxsecret@db/x', ...more } } });

const project = new Project();
function outline(config = {}) {
  return outlineOf(loadConfig(project.configure({ ...mart(), compare: [ALL], ...config }).configFile));
}
const loosens = (before, after) => configChanges(outline(before), outline(after)).some((change) => change.loosens);

// Each of these loosens, and undoing it does not.
it.each([
  ['ignore', {}, column({ ignore: 'bookkeeping' })],
  ['a tolerance', entry({}), column({ tolerance: '0.01' })],
  ['a wider tolerance', column({ tolerance: '900ms' }), column({ tolerance: '1s' })],
  [
    'an override taken away',
    column({ tolerance: 0 }, { tolerance: 1 }),
    { compare: [{ ...ALL, columns: { '*': { tolerance: 1 } } }, { source: 'mart.t' }] },
  ],
  ['trim for a type', {}, { types: { text: { trim: true } } }],
  ['options on a connection', {}, mart({ columns: { '*': { ignore_case: true } } })],
  ['an expression', entry({}), column({ expression: { target: '1' } })],
  ['where', entry({}), entry({ where: 'id < 5' })],
  ['a filter that reads like a flag', entry({}), entry({ where: false })],
  ['an expression that does', entry({}), column({ expression: { source: false, target: false } })],
  ['a default that does', entry({}), column({ default: false })],
  ['an exclusion whose reason does', {}, { compare: [{ ...ALL, exclude: { trim: false } }] }],
  ['an exclusion of a table that is named like an option', {}, { compare: [{ ...ALL, exclude: { references: 'r' } }] }],
  ['an option of a column that is', {}, { columns: { lag: { default: 0 } } }],
  ['a table less in a report', { reports: { r: ['mart.a', 'mart.b'] } }, { reports: { r: ['mart.a'] } }],
  ['a report less', { reports: { r: ['mart.a'] } }, {}],
  ['a source of lineage less', { lineage: [{ sql: 'etl', connection: 'mart' }] }, {}],
  ['a watermark', entry({}), entry({ watermark: 'at' })],
  ['exclude', {}, { compare: [{ ...ALL, exclude: { target: 'hard' } }] }],
  ['fewer checks', entry({}), entry({ checks: ['schema'] })],
  ['a lag', entry({ lag: '1m' }), entry({ lag: '1h' })],
  ['no sample', entry({ sample: 100 }), entry({})],
  ['no ready query', mart({ ready: 'select 1' }), {}],
  ['a rule less', entry({ rules: [{ not_null: 'a' }, { unique: 'b' }] }), entry({ rules: [{ unique: 'b' }] })],
  ['no foreign keys', entry({}), entry({ foreign_keys: false })],
  [
    'lake rules that only warn',
    { lake_rules: { format: 'parquet' } },
    { lake_rules: { format: 'parquet', severity: 'warning' } },
  ],
  ['no totals', entry({ totals: { sum: ['v'] } }), entry({})],
  ['an entry less', { compare: [ALL, { source: 'mart.s.v', target: 'lake.v' }] }, {}],
  ['fewer cycles', {}, { cutover: { clean_cycles: 29 } }],
  ['fewer days', {}, { cutover: { min_days: 0 } }],
  ['a longer max_age', {}, { cutover: { max_age: '9d' } }],
  ['any approvers for groups', { cutover: { approvals: ['a', 'b'] } }, { cutover: { approvals: 2 } }],
  ['no span', { cutover: { span: 'month_end' } }, {}],
  ['no review', { cutover: { pii_review: true } }, {}],
  ['no coverage', { cutover: { full_coverage: true } }, {}],
  ['no rule for the lake', { pii: { masked_in_lake: 'email' } }, {}],
])('%s loosens the checks', (name, before, after) => {
  expect(loosens(before, after)).toBe(true);
  // Undoing the first also removes an entry.
  expect(loosens(after, before)).toBe(name === 'ignore');
});

it('a changed filter or another unit loosens in both directions, since nobody can tell', () => {
  for (const [a, b] of [
    [entry({ where: 'id < 5' }), entry({ where: 'id < 6' })],
    [column({ tolerance: '5' }), column({ tolerance: '1%' })],
  ])
    expect([loosens(a, b), loosens(b, a)]).toEqual([true, true]);
});

const [RULE, OTHER_RULE] = [{ range: { column: 'v', min: 1 } }, { not_null: 'v' }];
const only = (...entries) => ({ compare: entries });

describe.each([
  ['totals', { by: ['d'], sum: ['v'] }, { by: ['d'], sum: ['id'] }],
  ['totals', { by: ['d'], sum: ['v'] }, { sum: ['v'] }],
  ['group_by', ['d'], ['e']],
  ['sample', 100, 1],
  ['sample', 100, { size: 100, allow: '100%' }],
  ['sample', { expect: [{ mean: 'v', within: '1%' }] }, true],
  ['loads', 'd', { by: 'd', on: 'none' }],
  ['loads', 'd', { by: 'd', from: '2999-01-01' }],
  ['rules', [RULE], []],
  ['rules', [RULE], [OTHER_RULE]],
  ['validity', ['a', 'b'], ['a', 'c']],
])('%s: %j replaced by %j', (key, strict, other) => {
  const wide = { ...ALL, [key]: strict };

  it.each(['mart.t', 'mart.public.T', 'mart."a.b"', 'mart.t*', 'mart.*.t', 'mart.*'])('loosens, in %s', (source) => {
    const later = { source, [key]: other };
    expect(loosens(only(wide), only(wide, later))).toBe(true);
    expect(loosens(only(wide, { source }), only(wide, later))).toBe(true);
  });

  it('loosens in the same entry, in one that stands first, in a second one for the table, and by a move', () => {
    const [named, glob] = ['mart.t', 'mart.t*'].map((source) => ({ source, [key]: other }));
    expect(loosens(only(wide), only({ ...ALL, [key]: other }))).toBe(true);
    expect(loosens(only(wide), only(named, wide))).toBe(true);
    expect(loosens(only(wide, { source: 'mart.t' }), only(wide, { source: 'mart.t' }, named))).toBe(true);
    expect(loosens(only(glob, wide), only(wide, glob))).toBe(true);
  });

  it('does not where nothing is lost', () => {
    const adds = (before, entry) => loosens(only(...before), only(...before, entry));
    expect(adds([ALL], { source: 'mart.t', [key]: other })).toBe(false);
    expect(adds([wide], { source: 'mart.t', [key]: strict })).toBe(false);
    expect(adds([{ ...wide, source: 'mart.hr.*' }], { source: 'mart.gl.t', [key]: other })).toBe(false);
    expect(adds([{ ...wide, source: 'mart.a*' }], { source: 'mart.t', [key]: other })).toBe(false);
    expect(loosens(only(wide), only({ source: 'mart.t*', [key]: other }, wide))).toBe(false);
    const suggested = { target: 'lake.u', key: ['id'], columns: { v: { target: 'w' } }, lake_columns: { at: 'load' } };
    expect(
      adds(
        [
          { ...wide, key: ['no'] },
          { source: 'mart.u', [key]: other },
        ],
        { source: 'mart.t', ...suggested },
      ),
    ).toBe(false);
  });
});

it.each([
  [false, 'a rule comes back', { rules: [RULE] }, { rules: [] }, {}],
  [false, 'a sample comes back', { sample: 5 }, { sample: false }, {}],
  [false, 'a rule is added to the inherited ones', { rules: [RULE] }, {}, { rules: [OTHER_RULE, RULE] }],
  [false, 'a first rule is added', {}, { rules: [] }, { rules: [RULE] }],
  [true, 'foreign keys go back to being off', { foreign_keys: false }, { foreign_keys: true }, {}],
  [true, 'checks go back to fewer', { checks: ['schema'] }, { checks: ['schema', 'statistics', 'rows'] }, {}],
  [true, 'files are read in another way', { csv: { header: true } }, {}, { csv: {} }],
  [true, 'a way to read files comes back', { csv: { skip_rows: 9 } }, { csv: {} }, {}],
  [true, 'a tolerance comes back', { statistics_tolerance: '9%' }, { statistics_tolerance: {} }, {}],
  [true, 'another one does', { statistics_tolerance: { sum: 9 } }, { statistics_tolerance: { rows: 0 } }, {}],
  [
    true,
    'an expression does',
    { columns: { v: { expression: { target: '1' } } } },
    { columns: { v: { expression: {} } } },
    {},
  ],
  [
    true,
    'another dimension is taken',
    { columns: { v: { references: 'a' } } },
    {},
    { columns: { v: { references: 'b' } } },
  ],
])('it is %s that a table is loosened when %s', (expected, _, wide, before, after) => {
  expect(loosens(entry(before, wide), entry(after, wide))).toBe(expected);
});

it('a check is not lost where a wildcard has taken it back already', () => {
  const before = [
    { ...ALL, rules: [RULE] },
    { source: 'mart.t*', rules: [] },
  ];
  const adds = (source) => loosens(only(...before), only(...before, { source, rules: [OTHER_RULE] }));
  expect([adds('mart.t'), adds('mart.u')]).toEqual([false, true]);
});

it('the change says what was inherited, and from where', () => {
  const wide = { totals: { sum: ['v'] } };
  const changes = configChanges(outline(entry({}, wide)), outline(entry({ totals: { sum: ['id'] } }, wide)));
  expect(changes.filter((change) => change.loosens).map(configChangeText)).toEqual([
    'compare.mart.t.totals.sum: ["v"] (from mart.*) → ["id"]',
  ]);
});

it('globs over columns loosen in another order, if they set the same option', () => {
  const swapped = (a, b) => loosens({ columns: { '*': a, 'v*': b } }, { columns: { 'v*': b, '*': a } });
  expect([swapped({ tolerance: 1 }, { tolerance: 0 }), swapped({ tolerance: 1 }, { trim: true })]).toEqual([
    true,
    false,
  ]);
});

it('a password is no part of it, and the schedule’s hour loosens nothing', () => {
  expect(JSON.stringify(outline({ notify: [{ url: 'https://hooks.example/Zqxsecret' }] }))).not.toContain('Zqxsecret');
  expect(configChanges(outline(), outline({ schedule: { cron: '0 7 * * *' } }))).toEqual([
    { setting: 'schedule.cron', before: '0 6 * * *', after: '0 7 * * *', loosens: false },
  ]);
});

describe.each(STORES)('on %s', (kind) => {
  it('a loosened config blocks the gate until it is accepted or undone, whatever is edited afterwards', async () => {
    const { runCycle, terms, blockers, store, migration } = await ledger(kind, { cleanCycles: 1, minDays: 1 });
    const blockersUnder = (config) => {
      terms.outline = outline(config);
      return blockers(0);
    };
    const accept = (version) =>
      store.configVersions.accept(migration, version, terms.outline, { person: 'lead', reason: 'r', at: START });
    await runCycle(0, { a: 'equal' }, { outline: outline() });
    const [loose, blocked] = [{ cutover: { min_days: 5 } }, [expect.stringContaining('cutover.min_days: 30 → 5')]];
    expect(await blockersUnder(loose)).toEqual(blocked);
    expect(await blockersUnder({})).toEqual([]);
    expect(await blockersUnder(loose)).toEqual(blocked);
    expect(await blockersUnder({ cutover: { min_days: 5, approvals: 2 } })).toEqual(blocked);
    await expect(accept(4)).rejects.toThrow('at version 5');
    await accept(5);
    expect(await blockers(0)).toEqual([]);
    expect((await store.audit.entries('sales', { kind: 'config' })).length).toBe(5);
  });

  it('what the first release did not record is no change at an upgrade, and is watched from then on', async () => {
    const { runCycle, terms, store, migration } = await ledger(kind, { cleanCycles: 1, minDays: 1 });
    const config = {
      ...only(ALL, { source: 'mart."a.b"', csv: {} }),
      columns: { '*': { tolerance: 1 }, 'v*': { tolerance: 0 } },
      reports: { close: ['mart.a', 'mart.b'] },
      lineage: [{ sql: 'etl', connection: 'mart' }],
    };
    const isReleased = ({ path }) => !/reports|lineage|csv|column_order|dotted_name/.test(path.join());
    await runCycle(0, { a: 'equal' }, { outline: outline(config).filter(isReleased) });
    const read = (own?) => store.decisions.gateStatus(migration, { ...terms, outline: own && outline(own) }, START);
    const { digest } = await store.decisions.recordGate(migration, terms, START);

    expect(await read(config)).toMatchObject({ digest, gate: { ready: true }, config: { number: 1 } });
    expect(store.decisions.hasUnrecorded(migration)).toBe(true);
    await store.decisions.recordGate(migration, { ...terms, outline: outline(config) }, START);
    expect(await read(config)).toMatchObject({ digest, config: { number: 1 } });
    expect(store.decisions.hasUnrecorded(migration)).toBe(false);

    const { gate } = await read({ ...config, reports: { close: ['mart.a'] } });
    expect(gate.blockers).toEqual([expect.stringContaining('reports.close: ["mart.a","mart.b"] → ["mart.a"]')]);
  });
});
