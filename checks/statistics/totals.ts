import { type Raw, raw } from '../../catalog/raw.ts';
import { onBothSides, SIDES, type Sides } from '../../catalog/rules.ts';
import { say, valueIn, words } from '../../catalog/sentence.ts';
import type { RawFinding, Totals } from '../../cutover/results.ts';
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
import { inGroups, locateGroups, mergeGroups, pairGroups } from './groups.ts';

export type TotalGroups = Sides<Group>[];

function totalledColumns({ rules, columns: all }: Comparison): Pick<Measurement, 'by' | 'columns'> {
  const by = columnsNamed('totals.by', rules.totals?.by ?? [], all);
  const columns = columnsNamed('totals.sum', rules.totals?.sum ?? [], all);
  const unsummable = columns.find(({ rule }) => rule.domain !== 'number');
  if (unsummable) throw new Unverifiable(say`\`totals.sum\` names ${unsummable}, which does not hold numbers.`);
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
export function judgeTotals(
  comparison: Comparison,
  pairs: TotalGroups,
): { totals: Totals<Raw>; findings: RawFinding[] } {
  const { by, columns } = totalledColumns(comparison);
  const whole = onBothSides((side) =>
    mergeGroups(
      columns,
      pairs.map((pair) => pair[side]),
    ),
  );

  const findings: RawFinding[] = [];
  const differing = new Set<unknown>();
  const sums = columns.map(({ name }, at): [string, Sides<Raw>] => {
    const sumOf = ({ figures }: Group): string => figures[at]?.sum ?? '0';
    const isUnreadable = ({ figures }: Group): boolean => figures[at]?.unparsed !== 0;
    const off = pairs.filter(
      ({ source, target }) => sumOf(source) !== sumOf(target) || [source, target].some(isUnreadable),
    );
    const overall = onBothSides((side) => sumOf(whole[side]));
    for (const pair of off) differing.add(pair);
    if (off.length > 0) {
      // With one row missing, the gap is its value.
      const gap = [whole.source, whole.target].some(isUnreadable)
        ? 'some values are not numbers'
        : say`overall, lake minus mart is ${valueIn(name, String(deviation(overall.source, overall.target)))}`;
      const message = say`The control total of \`${words(name)}\` does not reconcile${inGroups(by, off, pairs)}; ${gap}.`;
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
        amount: raw(gaps.reduce((sum, one) => sum && one?.plus(sum), new Exact(0))?.toFixed()),
        location: locateGroups(by, off, sumOf),
        marks: marks.of(name),
      });
    }
    return [name, onBothSides((side) => raw(overall[side]))];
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
