import { onBothSides, type TableRules } from '../../catalog/rules.ts';
import type { Finding, Totals } from '../../cutover/results.ts';
import { count, plural } from '../../cutover/wording.ts';
import { Unverifiable } from '../../engines/errors.ts';
import { columnsNamed } from '../columns.ts';
import { type Comparison, onBothAtOnce } from '../comparison.ts';
import { Exact } from '../values/numbers.ts';
import { deviation } from '../values/tolerance.ts';
import { type Group, gather } from './gather.ts';
import { locateGroups, mergeGroups, pairGroups } from './groups.ts';

/** Control totals reconcile exactly, whatever tolerance the rows have. */
export async function checkTotals(
  comparison: Comparison,
  wanted: NonNullable<TableRules['totals']>,
): Promise<{ totals: Totals; findings: Finding[] }> {
  const by = columnsNamed('totals.by', wanted.by, comparison.columns);
  const columns = columnsNamed('totals.sum', wanted.sum, comparison.columns);
  const unsummable = columns.find(({ rule }) => rule.domain !== 'number');
  if (unsummable) throw new Unverifiable(`\`totals.sum\` names ${unsummable.name}, which does not hold numbers.`);
  const pairs = pairGroups(
    columns,
    await onBothAtOnce((side) => gather(comparison, side, { columns, by, exactSums: true })),
  );
  const whole = onBothSides((side) =>
    mergeGroups(
      columns,
      pairs.map((pair) => pair[side]),
    ),
  );

  const findings: Finding[] = [];
  const differing = new Set<unknown>();
  const sums = columns.map(({ name }, at) => {
    const sumOf = ({ figures }: Group): string => figures[at]?.sum ?? '0';
    const isUnreadable = ({ figures }: Group): boolean => figures[at]?.unparsed !== 0;
    const off = pairs.filter(
      ({ source, target }) => sumOf(source) !== sumOf(target) || [source, target].some(isUnreadable),
    );
    const overall = onBothSides((side) => sumOf(whole[side]));
    for (const pair of off) differing.add(pair);
    if (off.length > 0) {
      const where = by.length > 0 ? ` in ${count(off.length)} of ${plural(pairs.length, 'group')}` : '';
      const gap = [whole.source, whole.target].some(isUnreadable)
        ? 'some values are not numbers'
        : `overall, lake minus mart is ${deviation(overall.source, overall.target) ?? 'undefined'}`;
      const message = `The control total of \`${name}\` does not reconcile${where}; ${gap}.`;
      const gaps = off.map(({ source, target }) =>
        [source, target].some(isUnreadable) ? undefined : deviation(sumOf(source), sumOf(target))?.abs(),
      );
      findings.push({
        check: 'totals',
        severity: 'error',
        kind: 'total',
        column: name,
        message,
        count: off.length,
        amount: gaps.reduce((sum, one) => sum && one?.plus(sum), new Exact(0))?.toFixed(),
        location: locateGroups(by, off, sumOf),
      });
    }
    return [name, overall];
  });
  return {
    totals: {
      by: by.map(({ name }) => name),
      groups: pairs.length,
      differing: differing.size,
      sums: Object.fromEntries(sums),
    },
    findings,
  };
}
