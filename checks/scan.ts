import { availableParallelism } from 'node:os';
import type { PlannedPair } from '../catalog/pairing.ts';
import type { Raw } from '../catalog/raw.ts';
import { onBothSides } from '../catalog/rules.ts';
import type { Difference, Reading } from '../cutover/results.ts';
import { type Comparison, within } from './comparison.ts';
import { DifferingKeys } from './live/differing.ts';
import { findHoles } from './live/holes.ts';
import { type TableOutcome, verified } from './outcome.ts';
import { obstacleInSql } from './reuse/obstacles.ts';
import type { SavedWork } from './reuse/saved-work.ts';
import { Watermark } from './reuse/watermark.ts';
import { compareInTurn } from './slices/compare.ts';
import { type Conclusion, conclude } from './slices/conclude.ts';
import { mergePartials } from './slices/merge.ts';
import { type PlanRequest, planSlices, type Size } from './slices/plan.ts';
import type { PartialResult, Slice } from './slices/slice.ts';
import { gatherTotals } from './statistics/totals.ts';

/** The other workers. */
export interface Helpers {
  count(): Promise<number>;
  /** Compares the slices together with them, and gives the results in the slices' order. */
  share(slices: Slice[], table: Comparison, basis: string): AsyncIterable<PartialResult>;
}

export interface ScanRequest extends PlanRequest {
  /** Why `saved` is only a basis, if it is. */
  whyNew?: string;
  /** Digest of how the table is read, which saved work and helpers must share. */
  basis: string;
  helpers?: Helpers;
  onDifference?(difference: Difference<Raw>): void;
}

export interface Scanned {
  outcome: TableOutcome;
  differingKeys: DifferingKeys;
}

const TYPICAL_ROW_BYTES = 100;
const LARGE_TABLE_BYTES = 16 * 2 ** 20;
const MOST_RANGES = 4;
const SLICE_BYTES = 256 * 2 ** 20;
const SLICES_PER_WORKER = 3;

/** For a few rows: one slice, and nothing to reuse. */
export const SMALL_SCAN: ScanRequest = {
  size: { bytes: 0, rows: 0 },
  slices: 1,
  basis: '',
  reuseFromBytes: Infinity,
  collectsKeys: false,
};

/** Runs the checks that are about the whole table, and reads as little of it as can be justified. */
export async function scan(comparison: Comparison, request: ScanRequest): Promise<Scanned> {
  const table = withRanges(comparison, request.size);
  const { checks, watermark, totals, loads } = table.rules;
  const readsData = checks.includes('rows') || checks.includes('statistics');
  const compare = watermark === undefined ? compareInSlices : compareByWatermark;
  table.progress?.begin('planning');
  const { differingKeys = new DifferingKeys(table), ...data } = readsData ? await compare(table, request) : {};
  table.progress?.begin(totals || loads ? 'totals' : 'closing');
  const outcome: TableOutcome = {
    stage: 'scan',
    ...data,
    totals: totals && (await gatherTotals(table)),
    holes: loads && (await findHoles(table, loads)),
    ...(await verified(table)),
  };
  return { outcome, differingKeys };
}

async function compareInSlices(table: Comparison, request: ScanRequest): Promise<Conclusion> {
  const { helpers, basis, onDifference } = request;
  table.progress?.stayIn('planning');
  const plan = await planSlices(table, request);
  try {
    const partials =
      helpers && plan.slices.length > 1
        ? helpers.share(plan.slices, table, basis)
        : compareInTurn(table, plan.slices, onDifference);
    const merged = await mergePartials(table, [[plan.settled], partials], onDifference);
    table.progress?.begin(table.rules.group_by?.length ? 'statistics' : 'closing');
    return await conclude(table, plan, merged, request.whyNew);
  } finally {
    await plan.changes?.allMarks.catch(() => undefined);
  }
}

/** The watermark rises only after a clean comparison, so a difference is found again until it is mended. */
async function compareByWatermark(table: Comparison, request: ScanRequest): Promise<Conclusion> {
  const watermark = new Watermark(table);
  // What a filter or an expression reads beyond the row can change without the watermark rising.
  const obstacle = await obstacleInSql(table);
  const last = request.saved?.watermark;
  const savedUpTo = (highest: string | undefined): SavedWork => ({ basis: request.basis, watermark: highest });

  const recent = obstacle || last === undefined ? undefined : await compareRecent(table, watermark, last, request);
  if (recent) {
    const { found, highest } = recent;
    const reason = `only rows that are recent by ${table.rules.watermark} were compared`;
    const saved = savedUpTo(isClean(found) ? highest : last);
    return { ...readAs(found, 'watermark', reason), saved, savedIfClean: savedUpTo(highest) };
  }

  const found = await compareInSlices(table, { ...request, saved: undefined, reuseFromBytes: Infinity });
  if (obstacle) return readAs(found, 'full', obstacle);
  const risen = isClean(found) || request.collectsKeys ? savedUpTo(await watermark.highest()) : undefined;
  const whyFull = last === undefined ? request.whyNew : 'recent rows differ, and their partners may be older';
  const reason = whyFull ?? 'the mart had no watermark to go by';
  return { ...readAs(found, 'full', reason), saved: isClean(found) ? risen : undefined, savedIfClean: risen };
}

/** Undefined if recent rows differ, and their partners cannot be found short of reading everything. */
async function compareRecent(
  table: Comparison,
  watermark: Watermark,
  last: string,
  { collectsKeys, onDifference }: ScanRequest,
): Promise<{ found: Conclusion; highest: string } | undefined> {
  const { where, hasPartners, highest } = await watermark.recent(last);
  const request = { ...SMALL_SCAN, collectsKeys, onDifference };
  if (hasPartners) return { found: await compareInSlices(within(table, where), request), highest };

  const trial = await compareInSlices(within(table, where), { ...SMALL_SCAN, collectsKeys: true });
  if (isClean(trial)) return { found: trial, highest };
  const wider = watermark.withPartners(where, trial.differingKeys);
  return wider && { found: await compareInSlices(within(table, wider), request), highest };
}

function isClean({ rows, measured }: Conclusion): boolean {
  return (rows ?? measured)?.findings.length === 0;
}

function readAs(found: Conclusion, scope: Reading['scope'], reason: string): Conclusion {
  return { ...found, reading: { ...found.reading, scope, reason } };
}

/** Lets the engines read a large table in ranges, side by side. */
function withRanges(comparison: Comparison, { bytes }: Size): Comparison {
  const { rules, sides } = comparison;
  const byCores = Math.min(MOST_RANGES, availableParallelism() >> 1 || 1);
  const ranges = rules.ranges ?? (bytes < LARGE_TABLE_BYTES ? undefined : byCores);
  return { ...comparison, sides: onBothSides((name) => ({ ...sides[name], rows: { ...sides[name].rows, ranges } })) };
}

export function sizeOf({ source, target, rules }: PlannedPair): Size {
  const rows = source.table?.estimatedRows || target.table?.estimatedRows || 0;
  const bytes =
    Math.max(source.table?.estimatedBytes ?? 0, target.table?.estimatedBytes ?? 0) || rows * TYPICAL_ROW_BYTES;
  const martRows = (rules.query?.source === undefined && source.table?.estimatedRows) || undefined;
  return { bytes, rows: rows || bytes / TYPICAL_ROW_BYTES, martRows };
}

/** Without an index each slice costs a scan, so there are only as many as keep the workers busy. */
export async function slicesFor({ bytes }: Size, helpers: Helpers | undefined): Promise<number> {
  const bySize = Math.ceil(bytes / SLICE_BYTES);
  const others = helpers && bySize > 1 ? await helpers.count() : 0;
  return others === 0 ? 1 : Math.min(bySize, SLICES_PER_WORKER * (others + 1));
}
