import type { TableRules } from '../../catalog/entry.ts';
import type { Raw } from '../../catalog/raw.ts';
import { onBothSides, type SideName, type Sides, type ToleratedStatistic } from '../../catalog/rules.ts';
import { type Sentence, say, words } from '../../catalog/sentence.ts';
import type { RawFinding, TableStatistics } from '../../cutover/results.ts';
import { count } from '../../cutover/wording.ts';
import { columnsNamed } from '../columns.ts';
import { type ComparedColumn, type Comparison, onBothAtOnce } from '../comparison.ts';
import { Exact } from '../values/numbers.ts';
import { allowance, deviation, isWithin } from '../values/tolerance.ts';
import { type Figures, summarise } from './figures.ts';
import { type Group, type Groups, gather, sampleDistinct, sampleSize } from './gather.ts';
import { inGroups, locateGroups, mergeGroups, pairGroups } from './groups.ts';
import { hasFloats } from './in-engine.ts';

export interface StatisticsOutcome {
  statistics: TableStatistics<Raw>;
  findings: RawFinding[];
}

type Tolerances = TableRules['statistics_tolerance'];

function agrees(
  tolerances: Tolerances,
  statistic: ToleratedStatistic,
  mart: string | number | undefined,
  lake: string | number | undefined,
): boolean {
  return isWithin(tolerances?.[statistic], mart?.toString() ?? null, lake?.toString() ?? null);
}

/** The statistics of a column that disagree by more than its options explain. Float aggregates only inform. */
function disagreements(
  column: ComparedColumn,
  { source, target }: Sides<Figures>,
  values: number,
  tolerances: Tolerances,
): string[] {
  const { tolerance, domain } = column.rule;
  const extreme = (which: 'min' | 'max'): boolean =>
    source[which] === target[which] ||
    (domain !== 'text' &&
      (isWithin(tolerance, source[which] ?? null, target[which] ?? null) ||
        agrees(tolerances, which, source[which], target[which])));
  const sumDrift =
    tolerance &&
    (tolerance.kind === 'percent'
      ? allowance(tolerance, source.magnitude ?? 0)
      : allowance(tolerance, 0).times(values));
  const sumAgrees =
    agrees(tolerances, 'sum', source.sum, target.sum) ||
    deviation(source.sum ?? null, target.sum ?? null)
      ?.abs()
      .lte(sumDrift ?? new Exact(0));
  const checks: [string, boolean | undefined][] = [
    ['nulls', agrees(tolerances, 'nulls', source.nulls, target.nulls)],
    ['empties', agrees(tolerances, 'empties', source.empties, target.empties)],
    ['unreadable values', source.unparsed === target.unparsed],
    ['min', hasFloats(column) || extreme('min')],
    ['max', hasFloats(column) || extreme('max')],
    ['sum', hasFloats(column) || sumAgrees],
    [
      'text lengths',
      (['min', 'max', 'total'] as const).every((part) =>
        agrees(tolerances, 'length', source.length?.[part], target.length?.[part]),
      ),
    ],
  ];
  return checks.filter(([, holds]) => !holds).map(([name]) => name);
}

/** `merged` are the figures that the slices gave. Those of `group_by` cut across slices, and are gathered here. */
export async function checkStatistics(comparison: Comparison, merged: Sides<Group>): Promise<StatisticsOutcome> {
  const { columns, rules } = comparison;
  const by = columnsNamed('group_by', rules.group_by ?? [], columns);
  const gatherGroups = (side: SideName): Promise<Groups> => gather(comparison, side, { columns, by, exactSums: false });
  const pairs = by.length > 0 ? pairGroups(columns, await onBothAtOnce(gatherGroups)) : [merged];
  const distinct = await onBothAtOnce((side) => sampleDistinct(comparison, side));
  return judgeStatistics(comparison, by, pairs, distinct);
}

function judgeStatistics(
  { columns, rules }: Comparison,
  by: ComparedColumn[],
  pairs: Sides<Group>[],
  distinct: Sides<number[]>,
): StatisticsOutcome {
  const whole = onBothSides((side) =>
    mergeGroups(
      columns,
      pairs.map((pair) => pair[side]),
    ),
  );
  const where = (groups: unknown[]): Sentence => inGroups(by, groups, pairs);
  const findings: RawFinding[] = [];
  const miscounted = pairs.filter(
    ({ source, target }) => !agrees(rules.statistics_tolerance, 'rows', source.rows, target.rows),
  );
  if (miscounted.length > 0) {
    const message = say`The row counts differ${where(miscounted)}: ${count(whole.source.rows)} in the mart, ${count(whole.target.rows)} in the lake.`;
    findings.push({
      check: 'statistics',
      severity: 'error',
      kind: 'row_count',
      message,
      location: locateGroups(by, miscounted, (group) => String(group.rows)),
    });
  }
  const differing = new Set(miscounted);
  for (const [at, column] of columns.entries()) {
    const figuresOf = (pair: Sides<Group>): Sides<Figures> => onBothSides((side) => pair[side].figures[at] as Figures);
    const off = pairs
      .map((pair) => ({
        pair,
        names: disagreements(
          column,
          figuresOf(pair),
          pair.source.rows - figuresOf(pair).source.nulls,
          rules.statistics_tolerance,
        ),
      }))
      .filter(({ names }) => names.length > 0);
    if (off.length === 0) continue;
    for (const { pair } of off) differing.add(pair);
    const which = words([...new Set(off.flatMap(({ names }) => names))].join(', '));
    const message = say`The statistics of \`${column}\` differ${where(off)}: ${which}.`;
    findings.push({
      check: 'statistics',
      severity: 'error',
      kind: 'statistic',
      column: column.name,
      message,
      location: locateGroups(
        by,
        off.map(({ pair }) => pair),
      ),
    });
  }
  const summaries = columns.map(({ name, rule: { domain } }, at): [string, TableStatistics<Raw>['columns'][string]] => [
    name,
    {
      holds: domain,
      ...onBothSides((side) => summarise(domain, whole[side].figures[at] as Figures, distinct[side][at])),
    },
  ]);
  const statistics: TableStatistics<Raw> = {
    rows: onBothSides((side) => whole[side].rows),
    distinctSample: sampleSize(columns),
    columns: Object.fromEntries(summaries),
    groups:
      by.length > 0 ? { by: by.map(({ name }) => name), count: pairs.length, differing: differing.size } : undefined,
  };
  return { statistics, findings };
}
