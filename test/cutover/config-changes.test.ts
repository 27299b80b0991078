import { describe, expect, it } from 'vitest';
import { loadConfig } from '../../config/load.ts';
import { outlineOf } from '../../config/outline.ts';
import { configChanges } from '../../cutover/config-changes.ts';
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
});
