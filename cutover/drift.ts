import { onBothSides, SIDES, type Sides } from '../catalog/rules.ts';
import { joined, type Sentence, say, valueIn, words } from '../catalog/sentence.ts';
import { Exact } from './findings.ts';
import type { ColumnStatistics, RawFinding, TableResult, TableStatistics } from './results.ts';

/** A gap that widens so many times in a row is no accident of timing. */
export const DRIFT_CYCLES = 3;
/** In standard deviations. The sides hold the same data, while one side may move from day to day. */
const SHIFTS = { betweenSides: 0.1, overTime: 0.5 };
const NULL_SHARE_SHIFT = 0.1;
const FEWEST_ROWS = 30;
const SIDE_NAMES = { source: 'mart', target: 'lake' } as const;

type Figure = string | number | undefined;
type Gap = InstanceType<typeof Exact>;
type Watched = { figure: 'rows'; column?: undefined } | { figure: 'sum' | 'nulls'; column: string };

const warning = (kind: string, column: string | undefined, message: Sentence): RawFinding => ({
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
): RawFinding[] {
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
function openGap(statistics: TableStatistics, column: string | undefined): RawFinding | undefined {
  const watched: Watched[] = column === undefined ? [{ figure: 'rows' }] : watchedIn(column);
  const open = watched.find((own) => gapIn(statistics, own).gt(0));
  if (!open) return undefined;
  const gap = gapText(open, gapIn(statistics, open));
  return warning('drift', column, say`The sides have drifted apart in ${nameOf(open)}: the gap is ${gap}.`);
}

function watchedIn(column: string): Watched[] {
  return [
    { column, figure: 'sum' },
    { column, figure: 'nulls' },
  ];
}

function nameOf({ column, figure }: Watched): Sentence {
  return figure === 'rows' ? say`their row counts` : say`the ${figure} of \`${words(column)}\``;
}

/** With one row missing, the gap between two sums is its value. */
function gapText({ column, figure }: Watched, gap: Gap): Sentence {
  return figure === 'sum' ? valueIn(column, String(gap)) : say`${words(String(gap))}`;
}

function gapIn({ rows, columns }: TableStatistics, watched: Watched): Gap {
  const { source, target }: Sides<Figure> =
    watched.figure === 'rows' ? rows : onBothSides((side) => columns[watched.column]?.[side][watched.figure]);
  // A masked sum is no number, and NaN never widens.
  const isNumber = (figure: Figure): figure is string | number => /^-?\d+(\.\d+)?$/.test(String(figure));
  return isNumber(source) && isNumber(target) ? Exact.sub(target, source).abs() : new Exact(Number.NaN);
}

function drifts(history: TableStatistics[], latest: TableStatistics): RawFinding[] {
  if (history.length <= DRIFT_CYCLES) return [];
  const drift = (watched: Watched): RawFinding[] => {
    const gaps = history.map((statistics) => gapIn(statistics, watched));
    if (!gaps.slice(1).every((gap, at) => gap.gt(gaps[at] ?? gap))) return [];
    const course = joined(
      gaps.map((gap) => gapText(watched, gap)),
      ' → ',
    );
    return [
      warning(
        'drift',
        watched.column,
        say`The sides are drifting apart in ${nameOf(watched)}: the gap went ${course}.`,
      ),
    ];
  };
  const ofRows = drift({ figure: 'rows' });
  return ofRows.length > 0 ? ofRows : Object.keys(latest.columns).flatMap(watchedIn).flatMap(drift);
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

function shifts(latest: TableStatistics, previous: TableStatistics | undefined): RawFinding[] {
  return Object.entries(latest.columns).flatMap(([name, column]) => {
    const now = (side: keyof Sides<0>): Distribution => ({ ...column[side], rows: latest.rows[side] });
    const apart = shiftBetween(now('source'), now('target'), SHIFTS.betweenSides);
    if (apart)
      return warning('shift', name, say`\`${words(name)}\` is distributed differently in the lake: ${words(apart)}.`);
    const before = previous?.columns[name];
    return SIDES.flatMap((side) => {
      const shift = before && shiftBetween({ ...before[side], rows: previous.rows[side] }, now(side), SHIFTS.overTime);
      return shift
        ? warning(
            'shift',
            name,
            say`The distribution of \`${words(name)}\` in the ${SIDE_NAMES[side]} has shifted since the last cycle: ${words(shift)}.`,
          )
        : [];
    }).slice(0, 1);
  });
}
