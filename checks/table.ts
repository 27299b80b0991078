import { LIMITS } from '../catalog/limits.ts';
import { type PlannedPair, refId } from '../catalog/pairing.ts';
import { DEFAULT_SAMPLE, type Sides } from '../catalog/rules.ts';
import { settledResult } from '../cutover/planned.ts';
import type { Difference, TableResult } from '../cutover/results.ts';
import { count } from '../cutover/wording.ts';
import { DifferingKeys } from './live/differing.ts';
import { holdBack, mayRecheck, type Pending } from './live/pending.ts';
import { recheck } from './live/recheck.ts';
import { type OpenTable, openTable, type PinnedPair } from './opening.ts';
import { resultOf, type TableOutcome, verified } from './outcome.ts';
import { checkLakeTable } from './quality/lake.ts';
import { basisOf, type Memory } from './reuse/memory.ts';
import { checkSample } from './sample/check.ts';
import { hasPassed } from './sample/outcome.ts';
import { scan, sizeOf } from './scan.ts';
import { selectionOf } from './selection.ts';

export interface TableContext extends PinnedPair {
  locations: Partial<Sides<string>>;
  /** Reuse nothing. */
  full: boolean;
  /** Stop after the sample. */
  sampleOnly?: boolean;
  recall(): Promise<Memory | undefined>;
  /** What an earlier look at the table left undecided. */
  pending?: Pending;
  reuseFromBytes?: number;
  /** What it is told counts only if a result follows. */
  onDifference?(difference: Difference): void;
}

/** A result with what the next cycle may reuse, or the keys that must be looked at again first. */
export type Checked = { result: TableResult; memory?: Memory; pending?: undefined } | { pending: Pending };

const REUSE_FROM_BYTES = 2 ** 20;

const isPending = (step: TableOutcome | Pending): step is Pending => 'evidence' in step;

/** Runs every configured check on two pinned tables. It throws rather than pass what it could not check. */
export async function checkTable(plan: PlannedPair, context: TableContext): Promise<Checked> {
  const table = await openTable(plan, context);
  const tracksKeys = mayRecheck(table);
  const { pending } = context;
  const settle = async (evidence: TableOutcome, differing: DifferingKeys): Promise<TableOutcome | Pending> =>
    (tracksKeys && (await holdBack(table.comparison, evidence, differing, context.pinning.to))) || evidence;

  // The sample's differences are the table's only if no scan follows.
  const early: Difference[] = [];
  const keepEarly = context.onDifference && ((difference: Difference): void => void early.push(difference));
  const scanFollows = ({ canary }: TableOutcome): boolean =>
    canary !== undefined && hasPassed(canary) && !context.sampleOnly;
  const wanted = plan.rules.sample || (context.sampleOnly && DEFAULT_SAMPLE);
  let step: TableOutcome | Pending | undefined;
  if (pending) {
    const rechecked = await recheck(table.comparison, pending, context.pinning, keepEarly);
    step = rechecked === 'too many' ? await scanAsItStands(table, context) : rechecked;
  } else if (wanted) {
    const differing = new DifferingKeys(table.comparison);
    const sampled = await checkSample(table.comparison, wanted, differing, keepEarly);
    step = await settle(scanFollows(sampled) ? sampled : await withSelection(table, sampled), differing);
  }
  if (!step || (!isPending(step) && step.stage === 'sample' && scanFollows(step))) {
    const canary = step?.canary;
    early.length = 0;
    const differing = new DifferingKeys(table.comparison);
    step = await settle(
      { ...(await scanReusing(table, context, tracksKeys ? differing : undefined)), canary },
      differing,
    );
  }
  if (isPending(step)) return { pending: step };
  const { refusal: message, leftOut, snapshots } = step;
  if (message) return { result: { ...settledResult(plan, { verdict: 'unverified', message }), leftOut, snapshots } };
  for (const difference of early) context.onDifference?.(difference);
  return { result: resultOf(table, await withRules(table, step, context)), memory: step.memory };
}

/** Adds what the filters left out, from the snapshots that gave the evidence. */
async function withSelection(table: OpenTable, evidence: TableOutcome): Promise<TableOutcome> {
  const { rows, measured, reading } = evidence;
  const compared = reading?.scope === 'watermark' ? undefined : (rows?.rows ?? measured?.statistics.rows);
  const selection = await selectionOf(table, compared);
  return selection ? { ...evidence, ...selection, ...(await verified(table.comparison)) } : evidence;
}

/** Key maps and rules are judged once, on the snapshots at which the rows were settled. */
async function withRules(table: OpenTable, evidence: TableOutcome, { pinning }: TableContext): Promise<TableOutcome> {
  const { plan, comparison } = table;
  const { lakeRules, target, rules, references } = plan;
  const { snapshot } = comparison.sides.target;
  const ofLake = lakeRules && target.table ? checkLakeTable(lakeRules, refId(target), target.table, snapshot) : [];
  if (evidence.stage === 'sample' || !(rules.rules || rules.surrogate || references))
    return { ...evidence, further: ofLake };
  const rowsAreEqual = evidence.rows?.findings.length === 0 && evidence.reading?.scope !== 'watermark';
  const { checkKeys } = await import('./rekeying/check.ts');
  const { checkRules } = await import('./quality/check.ts');
  const further = [
    ...(await checkKeys(table, rowsAreEqual)),
    ...(await checkRules(table, { now: pinning.from, rowsAreEqual })),
    ...ofLake,
  ];
  const { snapshots } = await verified(comparison);
  return { ...evidence, further, snapshots: evidence.lag ? evidence.snapshots : snapshots };
}

async function scanReusing(table: OpenTable, context: TableContext, differing?: DifferingKeys): Promise<TableOutcome> {
  const basis = basisOf(table.comparison, context.locations);
  const recalled = context.full ? undefined : await context.recall();
  const evidence = await scan(table, {
    size: sizeOf(table.plan),
    memory: recalled?.basis === basis ? recalled : { basis },
    emptyBecause: context.full
      ? 'this is a full cycle'
      : recalled
        ? 'its schema or rules have changed'
        : 'there is no earlier work to reuse',
    reuseFromBytes: context.reuseFromBytes ?? REUSE_FROM_BYTES,
    onDifference: context.onDifference,
    differing,
  });
  return withSelection(table, evidence);
}

/** Some rows are late, and too many differ to follow them all: the table is different, and one scan says how. */
async function scanAsItStands(table: OpenTable, context: TableContext): Promise<TableOutcome> {
  const evidence = await scanReusing(table, context);
  const note = `More than ${count(LIMITS.recheckedKeys)} keys differed and some did not arrive within \`lag\`, so the counts include rows that may be on their way.`;
  return { ...evidence, canary: context.pending?.evidence.canary, notes: [...evidence.notes, note] };
}
