import { onBothSides, SIDES, type Sides } from '../../catalog/rules.ts';
import type { Finding, Totals } from '../../cutover/results.ts';
import { count, plural } from '../../cutover/wording.ts';
import { Unverifiable } from '../../engines/errors.ts';
import { parseLine } from '../../engines/lines.ts';
import { columnsNamed } from '../columns.ts';
import { type ComparedColumn, type Comparison, onBothAtOnce } from '../comparison.ts';
import type { KeyState } from '../keyed.ts';
import { DifferenceMarks } from '../rows/marks.ts';
import { Exact, isFiniteForm } from '../values/numbers.ts';
import { isUnparsed, type Value } from '../values/rule.ts';
import { deviation } from '../values/tolerance.ts';
import { addExactly } from './figures.ts';
import { type Group, gather, type Measurement } from './gather.ts';
import { locateGroups, mergeGroups, pairGroups } from './groups.ts';

export type TotalGroups = Sides<Group>[];

function totalledColumns({ rules, columns: all }: Comparison): Pick<Measurement, 'by' | 'columns'> {
  const by = columnsNamed('totals.by', rules.totals?.by ?? [], all);
  const columns = columnsNamed('totals.sum', rules.totals?.sum ?? [], all);
  const unsummable = columns.find(({ rule }) => rule.domain !== 'number');
  if (unsummable) throw new Unverifiable(`\`totals.sum\` names ${unsummable.name}, which does not hold numbers.`);
  return { by, columns };
}

export async function gatherTotals(comparison: Comparison): Promise<TotalGroups> {
  const { by, columns } = totalledColumns(comparison);
  return pairGroups(columns, await onBothAtOnce((side) => gather(comparison, side, { columns, by, exactSums: true })));
}

/** The totals less the rows of some keys, on both sides. */
export function totalsWithout(comparison: Comparison, gathered: TotalGroups, states: KeyState[]): TotalGroups {
  const { by, columns } = totalledColumns(comparison);
  const pairs = structuredClone(gathered);
  const byValues = new Map(pairs.map((pair) => [JSON.stringify(pair.source.values), pair]));
  for (const side of SIDES) {
    for (const line of states.flatMap((state) => state[side])) {
      const row = parseLine(line, comparison.columns.length);
      const read = (column: ComparedColumn): Value =>
        column.rule.read[side](row[comparison.columns.indexOf(column)] ?? null);
      const group = byValues.get(JSON.stringify(by.map(read)))?.[side];
      for (const [at, column] of columns.entries()) {
        const figures = group?.figures[at];
        const value = read(column);
        if (figures && isUnparsed(column.rule, value)) figures.unparsed--;
        else if (figures && isFiniteForm(value))
          figures.sum = addExactly(figures.sum ?? '0', new Exact(value).neg().toString());
      }
    }
  }
  return pairs;
}

/** Control totals reconcile exactly, whatever tolerance the rows have. */
export function judgeTotals(comparison: Comparison, pairs: TotalGroups): { totals: Totals; findings: Finding[] } {
  const { by, columns } = totalledColumns(comparison);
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
      // The gap is what a lead would waive. The sums themselves move with every day's rows.
      const marks = new DifferenceMarks();
      for (const { source, target } of off) {
        const unparsed = [source, target].map(({ figures }) => figures[at]?.unparsed);
        marks.add(name, () => [name, source.values, String(deviation(sumOf(source), sumOf(target))), unparsed]);
      }
      findings.push({
        check: 'totals',
        severity: 'error',
        kind: 'total',
        column: name,
        message,
        count: off.length,
        amount: gaps.reduce((sum, one) => sum && one?.plus(sum), new Exact(0))?.toFixed(),
        location: locateGroups(by, off, sumOf),
        marks: marks.of(name),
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
