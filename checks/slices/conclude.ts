import { onBothSides, SIDES, type Sides } from '../../catalog/rules.ts';
import type { Method, RawResult, Reading } from '../../cutover/results.ts';
import { type Comparison, unstableSnapshot } from '../comparison.ts';
import type { DifferingKeys } from '../live/differing.ts';
import { rowsIn } from '../reuse/marks.ts';
import { type SavedWork, withFindings } from '../reuse/saved-work.ts';
import { rawAmounts } from '../rows/absorption.ts';
import type { Judged } from '../rows/differences.ts';
import { checkStatistics, type StatisticsOutcome } from '../statistics/check.ts';
import type { MergedResult } from './merge.ts';
import type { SlicePlan } from './plan.ts';
import { trialOnTable } from './trial.ts';

export type RowsOutcome = Judged & Pick<RawResult, 'absorbed'> & { method: Method };

/** What the rows and statistics checks found. */
export interface DataOutcome {
  rows?: RowsOutcome;
  measured?: StatisticsOutcome;
  reading?: Reading;
  saved?: SavedWork;
  /** What to save instead if all the differing rows arrive. */
  savedIfClean?: SavedWork;
}

export interface Conclusion extends DataOutcome {
  reading: Reading;
  differingKeys: DifferingKeys;
}

/** Words the findings, once it is sure that the slices held every row. `whyNew` says why nothing had been saved. */
export async function conclude(
  table: Comparison,
  plan: SlicePlan,
  merged: MergedResult,
  whyNew: string | undefined,
): Promise<Conclusion> {
  const { rules } = table;
  const marks = await plan.changes?.allMarks;
  const measured = rules.checks.includes('statistics') ? await checkStatistics(table, merged.statistics) : undefined;
  const rows = await rowsOutcome(table, plan, merged, measured);

  const sizes = onBothSides((name) => plan.sizes[name] ?? marks?.[name]);
  const totals = onBothSides((name) => {
    const counts = new Set([rows?.rows[name], measured?.statistics.rows[name], rowsIn(sizes[name])]);
    counts.delete(undefined);
    if (counts.size > 1) throw unstableSnapshot();
    return [...counts][0] ?? 0;
  });

  const readsAll = measured?.statistics.groups !== undefined;
  const rowsReused = onBothSides((name) => (readsAll ? 0 : (rowsIn(sizes[name], merged.reused[name]) ?? 0)));
  const hasMarks = marks !== undefined && SIDES.some((name) => marks[name]);
  const whyFull = hasMarks
    ? (whyNew ?? 'nothing was both unchanged and reusable')
    : 'neither engine can tell what has changed';
  const reading = readingOf(totals, rowsReused, plan.obstacle ?? whyFull);

  const valid = plan.changes && { ...plan.changes.valid, buckets: plan.rows?.bucketSize ?? plan.changes.valid.buckets };
  const saved = valid && hasMarks ? withFindings(valid, marks, merged) : undefined;
  return { rows, measured, reading, saved, differingKeys: merged.differingKeys };
}

async function rowsOutcome(
  table: Comparison,
  { rows, slices }: SlicePlan,
  merged: MergedResult,
  measured: StatisticsOutcome | undefined,
): Promise<RowsOutcome | undefined> {
  if (!rows) return undefined;
  const { strategy, reason } = rows;
  const { differences, totals, absorbedInAll, transferredBytes } = merged;
  await differences.advise({
    rows: totals,
    compared: totals.source - differences.unpaired('source'),
    figures: measured?.statistics.columns,
    trial: trialOnTable(table, totals.source),
  });
  const method = { strategy, reason, transferredBytes, slices: slices.length > 1 ? slices.length : undefined };
  return { ...differences.judged(totals), absorbed: absorbedInAll && rawAmounts(absorbedInAll), method };
}

function readingOf(totals: Sides<number>, rowsReused: Sides<number>, whyFull: string): Reading {
  const rowsRead = onBothSides((name) => totals[name] - rowsReused[name]);
  return SIDES.some((name) => rowsReused[name] > 0)
    ? { scope: 'changes', reason: 'the rest is unchanged since an earlier cycle', rowsRead, rowsReused }
    : { scope: 'full', reason: whyFull, rowsRead, rowsReused };
}
