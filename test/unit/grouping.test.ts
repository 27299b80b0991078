import { expect, it } from 'vitest';
import { cycleText } from '../../app/cli/cycle-text.ts';
import { withConsequences } from '../../cutover/consequences.ts';
import { Grouping } from '../../cutover/grouping.ts';

const link = (table, count?) => ({ table, kind: 'missing', count });
const missing = (table, more = {}) => ({ table, check: 'rows', severity: 'error', kind: 'missing', count: 5, ...more });
const orphans = (table, more) => ({ table, check: 'rules', severity: 'error', kind: 'orphans', count: 5, ...more });
const tablesIn = (findings) =>
  new Grouping(findings).groups.map(({ lead, members }) => [lead, ...members].map(({ table }) => table).join(''));

it('follows a chain of causes, whichever finding comes first', () => {
  const chain = [orphans('c', { follows: [link('b', 5)] }), missing('b'), missing('a', { leadsTo: [link('b', 5)] })];
  expect(tablesIn(chain)).toEqual(['abc']);
  expect(new Grouping(chain).under(chain[1])).toEqual([chain[0]]);
});

it('loses no finding where tables refer to each other, or to themselves', () => {
  const mutual = [missing('a', { leadsTo: [link('b', 5)] }), missing('b', { leadsTo: [link('a', 5)] })];
  expect(tablesIn([...mutual, missing('c', { leadsTo: [link('c', 5)] })])).toEqual(['ab', 'c']);
});

it('takes no evidence from another cycle, or of more rows than there are', () => {
  const later = orphans('b', { follows: [link('a', 5)], lastSeen: { cycle: 2 } });
  expect(tablesIn([missing('a', { lastSeen: { cycle: 1 } }), later])).toEqual(['a', 'b']);
  expect(tablesIn([missing('a', { leadsTo: [link('b', 6)] }), missing('b')])).toEqual(['a', 'b']);
});

it('does not take partitions for the same if the list of them is cut short', () => {
  const lost = (table, count) =>
    missing(table, { cause: 'missing_partition', count, location: { partitions: [{ name: 'p=1', rows: 5 }] } });
  expect(tablesIn([lost('a', 5), lost('b', 5), lost('c', 6)])).toEqual(['ab', 'c']);
});

it('traces a drift to rows only where all of them were compared', () => {
  const findings = [missing('a'), { check: 'statistics', severity: 'warning', kind: 'drift' }];
  const originsUnder = (more) => withConsequences({ id: 'a', findings, rows: {}, ...more }).findings[1].follows;
  expect(originsUnder({})).toEqual([link('a')]);
  expect(originsUnder({ reading: { scope: 'watermark' } })).toBeUndefined();
});

it('prints the loader’s column of 3,000 equal tables as one line', () => {
  const message = 'The lake has an extra column _loaded_at.';
  const tables = Array.from({ length: 3000 }, (_, at) => ({
    ...{ id: `t${at}`, source: `t${at}`, target: `t${at}`, verdict: 'equal', applied: [], rows: { source: 1 } },
    findings: [{ check: 'schema', severity: 'warning', kind: 'extra_column', column: '_loaded_at', message }],
  }));
  expect(cycleText({ verdict: 'equal', tables, findings: [], excluded: [] })).toEqual([
    '✓ equal  3,000 tables, 3,000 rows',
    `warning for 3,000 tables (t0, t1, t2 and 2,997 more): ${message}`,
    '',
    'equal: 3,000 tables (3,000 equal)',
  ]);
});
