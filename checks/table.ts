import { LIMITS } from '../catalog/limits.ts';
import { type PlannedPair, refId } from '../catalog/pairing.ts';
import type { Raw } from '../catalog/raw.ts';
import { DEFAULT_SAMPLE, type Sides } from '../catalog/rules.ts';
import { say, words } from '../catalog/sentence.ts';
import { settledResult } from '../cutover/planned.ts';
import type { Difference, RawResult } from '../cutover/results.ts';
import { count } from '../cutover/wording.ts';
import { DifferingKeys } from './live/differing.ts';
import { holdBack, mayRecheck, type Pending } from './live/pending.ts';
import { recheck } from './live/recheck.ts';
import { type OpenTable, openTable, type PinnedPair } from './opening.ts';
import { resultOf, type TableOutcome, verified } from './outcome.ts';
import { checkLakeTable } from './quality/lake.ts';
import { basisOf, type SavedWork } from './reuse/saved-work.ts';
import { checkSample } from './sample/check.ts';
import { hasPassed } from './sample/outcome.ts';
import { type Helpers, type Scanned, scan, sizeOf, slicesFor } from './scan.ts';
import { selectionOf } from './selection.ts';

export interface TableContext extends PinnedPair {
  locations: Partial<Sides<string>>;
  /** Reuse nothing. */
  full: boolean;
  /** Stop after the sample. */
  sampleOnly?: boolean;
  /** What the last comparison left. */
  loadSaved(): Promise<SavedWork | undefined>;
  /** The keys that an earlier call left undecided. */
  pending?: Pending;
  reuseFromBytes?: number;
  helpers?: Helpers;
  /** What it is told counts only if a result follows. */
  onDifference?(difference: Difference<Raw>): void;
}

/** A result with what the next cycle may reuse, or the keys that must be rechecked first. */
export type Checked = { result: RawResult; saved?: SavedWork; pending?: undefined } | { pending: Pending };

const REUSE_FROM_BYTES = 2 ** 20;

const isPending = (step: TableOutcome | Pending): step is Pending => 'keys' in step;

/**
 * Runs every configured check on two pinned tables, in the steps of docs/architecture.md. It throws rather than pass
 * what it could not check.
 */
export async function checkTable(pair: PlannedPair, context: TableContext): Promise<Checked> {
  // Pair the columns, and apply the filters.
  const table = await openTable(pair, context);
  const collectsKeys = mayRecheck(table);

  // Compare a sample; or, where an earlier call left keys that may only have been late, recheck those.
  const early: Difference<Raw>[] = [];
  const keepEarly = context.onDifference && ((difference: Difference<Raw>): void => void early.push(difference));
  let step = context.pending
    ? await recheckKeys(table, context.pending, context, keepEarly)
    : await compareSample(table, collectsKeys, context, keepEarly);
  if (step && isPending(step)) return waitingFor(step, context);

  // Plan the slices, compare each, and merge what they found.
  if (!step || scanFollows(step, context)) {
    // The sample's differences are found again.
    early.length = 0;
    const { outcome, differingKeys } = await scanTable(table, collectsKeys, context);
    step = await unlessLate(table, { ...outcome, canary: step?.canary }, collectsKeys && differingKeys, context);
    if (isPending(step)) return waitingFor(step, context);
  }

  // Filters that hide every row prove nothing.
  const { refusal: message, leftOut, snapshots } = step;
  if (message)
    return {
      result: { ...settledResult(pair, { verdict: 'unverified', message: words(message) }), leftOut, snapshots },
    };

  // Judge the key maps and the rules, and word the result.
  for (const difference of early) context.onDifference?.(difference);
  return { result: resultOf(table, await withRules(table, step, context)), saved: step.saved };
}

function waitingFor(pending: Pending, { progress }: TableContext): Checked {
  progress?.begin('waiting');
  return { pending };
}

function scanFollows({ stage, canary }: TableOutcome, { sampleOnly }: TableContext): boolean {
  return stage === 'sample' && canary !== undefined && hasPassed(canary) && !sampleOnly;
}

/** Undefined if no sample is wanted. */
async function compareSample(
  table: OpenTable,
  collectsKeys: boolean,
  context: TableContext,
  onDifference: TableContext['onDifference'],
): Promise<TableOutcome | Pending | undefined> {
  const wanted = table.plan.rules.sample || (context.sampleOnly && DEFAULT_SAMPLE);
  if (!wanted) return undefined;
  context.progress?.begin('sample');
  const differingKeys = new DifferingKeys(table.comparison);
  const sampled = await checkSample(table.comparison, wanted, differingKeys, onDifference);
  const outcome = scanFollows(sampled, context) ? sampled : await withSelection(table, sampled);
  return unlessLate(table, outcome, collectsKeys && differingKeys, context);
}

async function recheckKeys(
  table: OpenTable,
  pending: Pending,
  context: TableContext,
  onDifference: TableContext['onDifference'],
): Promise<TableOutcome | Pending> {
  context.progress?.begin('recheck');
  const rechecked = await recheck(table.comparison, pending, context.pinning, onDifference);
  if (rechecked !== 'too many') return rechecked;
  // Some rows are late, and too many differ to follow them all: the table is different, and one scan says how.
  const { outcome } = await scanTable(table, false, context);
  const note = say`More than ${count(LIMITS.recheckedKeys)} keys differed and some did not arrive within \`lag\`, so the counts include rows that may be on their way.`;
  return { ...outcome, canary: pending.outcome.canary, notes: [...outcome.notes, note] };
}

async function scanTable(table: OpenTable, collectsKeys: boolean, context: TableContext): Promise<Scanned> {
  const { full, helpers, onDifference, reuseFromBytes = REUSE_FROM_BYTES } = context;
  const basis = basisOf(table.comparison, context.locations);
  const loaded = full ? undefined : await context.loadSaved();
  const saved = loaded?.basis === basis ? loaded : { basis };
  const whyNew = saved === loaded ? undefined : whyNothingIsSaved(full, loaded);

  const size = sizeOf(table.plan);
  const slices = table.plan.rules.slices ?? (await slicesFor(size, helpers));
  const request = { size, slices, basis, saved, whyNew, reuseFromBytes, collectsKeys, helpers, onDifference };
  const { outcome, differingKeys } = await scan(table.comparison, request);
  return { outcome: await withSelection(table, outcome), differingKeys };
}

function whyNothingIsSaved(full: boolean, outdated: SavedWork | undefined): string {
  if (full) return 'this is a full cycle';
  return outdated ? 'its schema or rules have changed' : 'there is no earlier work to reuse';
}

/** Holds the outcome back if its differing keys may only be late. */
async function unlessLate(
  { comparison }: OpenTable,
  outcome: TableOutcome,
  differingKeys: DifferingKeys | false,
  { pinning }: TableContext,
): Promise<TableOutcome | Pending> {
  return (differingKeys && (await holdBack(comparison, outcome, differingKeys, pinning.to))) || outcome;
}

/** Adds what the filters left out, from the snapshots that gave the outcome. */
async function withSelection(table: OpenTable, outcome: TableOutcome): Promise<TableOutcome> {
  const { rows, measured, reading } = outcome;
  const compared = reading?.scope === 'watermark' ? undefined : (rows?.rows ?? measured?.statistics.rows);
  const selection = await selectionOf(table, compared);
  return selection ? { ...outcome, ...selection, ...(await verified(table.comparison)) } : outcome;
}

/** Key maps and rules are judged once, on the snapshots at which the rows were settled. */
async function withRules(table: OpenTable, outcome: TableOutcome, { pinning }: TableContext): Promise<TableOutcome> {
  const { plan, comparison } = table;
  const { lakeRules, target, rules, references } = plan;
  const { snapshot } = comparison.sides.target;
  const ofLake = lakeRules && target.table ? checkLakeTable(lakeRules, refId(target), target.table, snapshot) : [];
  if (outcome.stage === 'sample' || !(rules.rules || rules.surrogate || references))
    return { ...outcome, further: ofLake };
  comparison.progress?.begin('rules');
  const rowsAreEqual = outcome.rows?.findings.length === 0 && outcome.reading?.scope !== 'watermark';
  const { checkKeys } = await import('./rekeying/check.ts');
  const { checkRules } = await import('./quality/check.ts');
  const further = [
    ...(await checkKeys(table, rowsAreEqual)),
    ...(await checkRules(table, { now: pinning.from, rowsAreEqual })),
    ...ofLake,
  ];
  const { snapshots } = await verified(comparison);
  return { ...outcome, further, snapshots: outcome.lag ? outcome.snapshots : snapshots };
}
