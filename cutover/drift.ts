import { onBothSides, SIDES, type Sides } from '../catalog/rules.ts';
import { Exact } from './findings.ts';
import type { ColumnStatistics, Finding, TableResult, TableStatistics } from './results.ts';

/** A gap that widens so many times in a row is no accident of timing. */
export const DRIFT_CYCLES = 3;
/** In standard deviations. The sides hold the same data, while one side may move from day to day. */
const SHIFTS = { betweenSides: 0.1, overTime: 0.5 };
const NULL_SHARE_SHIFT = 0.1;
const FEWEST_ROWS = 30;
const SIDE_NAMES = { source: 'mart', target: 'lake' };

type Figure = string | number | undefined;

const warning = (kind: string, column: string | undefined, message: string): Finding => ({
  check: 'statistics',
  severity: 'warning',
  kind,
  column,
  message,
});

/**
 * What shows only in the history of a table's statistics. `earlier` holds the latest cycles', oldest first, and
 * `drifted` the columns whose drift has been reported and not yet fixed, with undefined for the row counts.
 */
export function trendFindings(
  { statistics, rows }: TableResult,
  earlier: readonly TableStatistics[],
  drifted: readonly (string | undefined)[] = [],
): Finding[] {
  if (!statistics) return [];
  const widening = drifts([...earlier.slice(-DRIFT_CYCLES), statistics], statistics);
  const steady = drifted.filter((column) => !widening.some((finding) => finding.column === column));
  return [
    ...widening,
    ...steady.flatMap((column) => openGap(statistics, column) ?? []),
    ...(rows ? [] : shifts(statistics, earlier.at(-1))),
  ];
}

/** A drift lasts until its gap has closed. */
function openGap({ rows, columns }: TableStatistics, column: string | undefined): Finding | undefined {
  const figures = (figure: 'sum' | 'nulls'): Sides<Figure> =>
    onBothSides((side) => columns[column ?? '']?.[side][figure]);
  const gaps: [string, Sides<Figure>][] =
    column === undefined
      ? [['their row counts', rows]]
      : [
          [`the sum of \`${column}\``, figures('sum')],
          [`the nulls of \`${column}\``, figures('nulls')],
        ];
  const open = gaps.find(([, sides]) => gapOf(sides).gt(0));
  return open && warning('drift', column, `The sides have drifted apart in ${open[0]}: the gap is ${gapOf(open[1])}.`);
}

function gapOf({ source, target }: Sides<Figure>): InstanceType<typeof Exact> {
  // A masked sum is no number, and NaN never widens.
  const isNumber = (figure: Figure): figure is string | number => /^-?\d+(\.\d+)?$/.test(String(figure));
  return isNumber(source) && isNumber(target) ? Exact.sub(target, source).abs() : new Exact(Number.NaN);
}

function drifts(history: TableStatistics[], latest: TableStatistics): Finding[] {
  if (history.length <= DRIFT_CYCLES) return [];
  const drift = (
    what: string,
    column: string | undefined,
    read: (statistics: TableStatistics) => Sides<Figure>,
  ): Finding[] => {
    const gaps = history.map((statistics) => gapOf(read(statistics)));
    if (!gaps.slice(1).every((gap, at) => gap.gt(gaps[at] ?? gap))) return [];
    return [warning('drift', column, `The sides are drifting apart in ${what}: the gap went ${gaps.join(' → ')}.`)];
  };
  const ofRows = drift('their row counts', undefined, ({ rows }) => rows);
  if (ofRows.length > 0) return ofRows;
  return Object.keys(latest.columns).flatMap((name) =>
    (['sum', 'nulls'] as const).flatMap((figure) =>
      drift(`the ${figure} of \`${name}\``, name, ({ columns }) => ({
        source: columns[name]?.source[figure],
        target: columns[name]?.target[figure],
      })),
    ),
  );
}

type Distribution = ColumnStatistics & { rows: number };

function shiftBetween(a: Distribution, b: Distribution, limit: number): string | undefined {
  if (Math.min(a.rows, b.rows) < FEWEST_ROWS) return undefined;
  const spread = Math.max(a.deviation ?? 0, b.deviation ?? 0);
  const moved = (figure: 'mean' | 'deviation'): number =>
    Math.abs((a[figure] ?? Number.NaN) - (b[figure] ?? Number.NaN)) / spread;
  const figure = (['mean', 'deviation'] as const).find((own) => spread > 0 && moved(own) > limit);
  if (figure) return `its ${figure} is ${moved(figure).toFixed(2)} standard deviations away`;
  const before = a.nulls / a.rows;
  const after = b.nulls / b.rows;
  if (Math.abs(after - before) <= NULL_SHARE_SHIFT) return undefined;
  return `${Math.round(after * 100)}% are NULL, against ${Math.round(before * 100)}%`;
}

function shifts(latest: TableStatistics, previous: TableStatistics | undefined): Finding[] {
  return Object.entries(latest.columns).flatMap(([name, column]) => {
    const now = (side: keyof Sides<0>): Distribution => ({ ...column[side], rows: latest.rows[side] });
    const apart = shiftBetween(now('source'), now('target'), SHIFTS.betweenSides);
    if (apart) return warning('shift', name, `\`${name}\` is distributed differently in the lake: ${apart}.`);
    const before = previous?.columns[name];
    return SIDES.flatMap((side) => {
      const shift = before && shiftBetween({ ...before[side], rows: previous.rows[side] }, now(side), SHIFTS.overTime);
      return shift
        ? warning(
            'shift',
            name,
            `The distribution of \`${name}\` in the ${SIDE_NAMES[side]} has shifted since the last cycle: ${shift}.`,
          )
        : [];
    }).slice(0, 1);
  });
}
