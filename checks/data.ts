import { onBothSides, SIDES, type SideName, type Sides } from '../catalog/rules.ts';
import type { Difference, Reading } from '../cutover/results.ts';
import { type Comparison, unstableSnapshot } from './comparison.ts';
import type { DifferingKeys } from './live/differing.ts';
import type { Memory } from './reuse/memory.ts';
import { obstacleInSql, obstacleToReuse } from './reuse/obstacles.ts';
import { Segments } from './reuse/segments.ts';
import { Watermark } from './reuse/watermark.ts';
import { checkRows, type RowsOutcome, type Size } from './rows/check.ts';
import { checkStatistics, type StatisticsOutcome } from './statistics/check.ts';

export interface DataRequest {
  size: Size;
  /** What the last comparison left, or only a basis when there is nothing to reuse. */
  memory: Memory;
  /** Why `memory` is empty, if it is. */
  emptyBecause: string;
  /** Smaller tables are read in full, which is quicker than finding out what changed. */
  reuseFromBytes: number;
  /** Collects the keys that differ, where they may only be late. */
  differing?: DifferingKeys;
  onDifference?(difference: Difference): void;
}

export interface DataOutcome {
  rows?: RowsOutcome;
  measured?: StatisticsOutcome;
  reading?: Reading;
  memory?: Memory;
  /** What to remember instead if all the differing rows arrive. */
  memoryIfClean?: Memory;
}

/** Runs the rows and statistics checks over as little of the table as can be justified. */
export async function checkData(comparison: Comparison, request: DataRequest): Promise<DataOutcome> {
  const { rules } = comparison;
  if (!rules.checks.includes('rows') && !rules.checks.includes('statistics')) return {};
  if (rules.watermark !== undefined)
    return byWatermark(comparison, new Watermark(comparison, rules.watermark), request);
  const obstacle =
    request.size.bytes < request.reuseFromBytes ? 'the table is small' : await obstacleToReuse(comparison);
  const segments = obstacle ? undefined : await Segments.open(comparison, request.memory);
  const outcome = await runChecks(comparison, request, segments).finally(() => segments?.marked.catch(() => undefined));
  const rowsReused = onBothSides((name) => segments?.rowsReused(name) ?? 0);
  const reuses = SIDES.some((name) => rowsReused[name] > 0);
  const whyFull =
    obstacle ??
    (segments
      ? request.memory.width
        ? 'nothing was both unchanged and reusable'
        : request.emptyBecause
      : 'neither engine can tell what has changed');
  const reading = readingOf(
    outcome,
    reuses ? 'changes' : 'full',
    reuses ? 'the rest is unchanged since an earlier cycle' : whyFull,
    rowsReused,
  );
  return { ...outcome, reading, memory: segments?.next };
}

async function runChecks(
  comparison: Comparison,
  { size, onDifference, differing }: DataRequest,
  segments?: Segments,
): Promise<DataOutcome> {
  const { checks } = comparison.rules;
  const rows = checks.includes('rows')
    ? await checkRows(comparison, { size, segments, onDifference, differing })
    : undefined;
  await segments?.marked;
  const measured = checks.includes('statistics') ? await checkStatistics(comparison, segments) : undefined;
  const counts = (name: SideName): unknown[] => [
    rows?.rows[name],
    measured?.statistics.rows[name],
    segments?.rowsIn(name, undefined),
  ];
  if (SIDES.some((name) => new Set(counts(name).filter((count) => count !== undefined)).size > 1))
    throw unstableSnapshot();
  return { rows, measured };
}

function readingOf(
  { rows, measured }: DataOutcome,
  scope: Reading['scope'],
  reason: string,
  rowsReused: Sides<number> = { source: 0, target: 0 },
): Reading {
  const total = rows?.rows ?? measured?.statistics.rows;
  return { scope, reason, rowsRead: onBothSides((name) => (total?.[name] ?? 0) - rowsReused[name]), rowsReused };
}

/** The watermark rises only after a clean comparison, so a difference is found again until it is mended. */
async function byWatermark(comparison: Comparison, watermark: Watermark, request: DataRequest): Promise<DataOutcome> {
  // What a filter or an expression reads beyond the row can change without the watermark rising.
  const obstacle = await obstacleInSql(comparison);
  if (obstacle) {
    const outcome = await runChecks(comparison, request);
    return { ...outcome, reading: readingOf(outcome, 'full', obstacle) };
  }
  const { basis, watermark: last } = request.memory;
  const isClean = ({ rows, measured }: DataOutcome): boolean => (rows ?? measured)?.findings.length === 0;
  let whyFull = request.emptyBecause;
  if (last !== undefined) {
    const recent = await watermark.recent(last);
    const small = { ...request, size: { bytes: 0, rows: 0 } };
    const trial = { ...small, onDifference: recent.partnerSearch?.add, differing: undefined };
    const first = await runChecks(recent.comparison, recent.hasPartners ? small : trial);
    const widened = recent.partnerSearch?.withPartners();
    const outcome = widened ? await runChecks(widened, small) : first;
    if (recent.hasPartners || widened || isClean(outcome)) {
      const reading = readingOf(
        outcome,
        'watermark',
        `only rows that are recent by ${comparison.rules.watermark} were compared`,
      );
      const risen = { basis, watermark: recent.highest };
      return {
        ...outcome,
        reading,
        memory: isClean(outcome) ? risen : { basis, watermark: last },
        memoryIfClean: risen,
      };
    }
    whyFull = 'recent rows differ, and their partners may be older';
  }
  const outcome = await runChecks(comparison, request);
  const risen = isClean(outcome) || request.differing ? { basis, watermark: await watermark.highest() } : undefined;
  const reading = readingOf(outcome, 'full', whyFull);
  return { ...outcome, reading, memory: isClean(outcome) ? risen : undefined, memoryIfClean: risen };
}
