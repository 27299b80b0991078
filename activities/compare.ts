import { randomUUID } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import { digestOf } from '../catalog/digest.ts';
import { words } from '../catalog/sentence.ts';
import type { Pending } from '../checks/live/pending.ts';
import type { Progress } from '../checks/progress.ts';
import type { SavedWork } from '../checks/reuse/saved-work.ts';
import { type Checked, checkTable } from '../checks/table.ts';
import type { Config } from '../config/load.ts';
import { settledResult } from '../cutover/planned.ts';
import type { RawResult, TableResult } from '../cutover/results.ts';
import type { WaiverScope } from '../cutover/waivers.ts';
import { NeedsOption, safeSentence } from '../engines/errors.ts';
import type { Outcome, Work } from '../store/cycles.ts';
import { fingerprinted } from '../store/marks.ts';
import { type Masker, REVEALING } from '../store/masking.ts';
import { DifferencesFile } from './differences-file.ts';
import { withForeignKeys } from './foreign-keys.ts';
import { tableMasker } from './masking.ts';
import { Offering, type Sharing } from './offering.ts';
import { withSnapshots } from './pinning.ts';
import {
  countLosses,
  loadPending,
  nextRecheckAt,
  pauseBeforeRecheck,
  type RecheckEntry,
  savePending,
  type Waiting,
} from './rechecks.ts';
import type { Resources } from './resources.ts';
import { repeatHiddenProblem } from './revealing.ts';

export { connectionsOf } from './pinning.ts';

export interface CompareOptions {
  full: boolean;
  /** Stop after the sample. Never for a result that is stored. */
  sampleOnly?: boolean;
  /** Leave personal values unmasked. Never for a result that is stored. */
  reveal?: boolean;
  /** The size from which a table's work is reused. */
  reuseFromBytes?: number;
  signal: AbortSignal;
  /** By table. A masked column's amounts are held against their ceilings. */
  waivers?: ReadonlyMap<string, readonly WaiverScope[]>;
  /** Lets other workers take slices. Their differences are not delivered. */
  sharing?: Sharing;
  /** Receives a file with every difference of the table as a line of JSON, once the table is done. */
  deliverDifferences?(result: Pick<TableResult, 'id' | 'source'>, file: string): Promise<void>;
  /** Told whenever the table begins to wait for rows to arrive. The next recheck comes after it is done. */
  onWait?(): Promise<void> | void;
  progress?: Progress;
}

/** Compares one table, and waits in this process for rows that may be late. */
export async function compareTable(
  work: Work,
  config: Config,
  resources: Resources,
  options: CompareOptions,
): Promise<Outcome> {
  const owner = randomUUID();
  const entry = { name: ['recheck', owner], owner };
  for (let waiting: Waiting | undefined; ; ) {
    try {
      if (waiting) await setTimeout(Math.max(0, waiting.dueAt - Date.now()), undefined, { signal: options.signal });
      const step = await advanceTable(work, config, resources, options, entry, waiting);
      if ('result' in step) return step;
      waiting = step;
    } catch (error) {
      if (waiting) await savePending(resources.cache, entry, undefined);
      throw options.signal.reason ?? error;
    }
    await options.onWait?.();
  }
}

/**
 * Compares one table as far as it can be without waiting. Whatever goes wrong makes it unverified; only a
 * cancellation is thrown. A `Waiting` that is returned is to be passed in again when it is due.
 */
export async function advanceTable(
  work: Work,
  config: Config,
  resources: Resources,
  options: CompareOptions,
  entry: RecheckEntry,
  waiting?: Waiting,
): Promise<Outcome | Waiting> {
  const { pair, locations } = work;
  const started = Date.now();
  let found: RawResult;
  try {
    if (options.reveal) await repeatHiddenProblem(work, config, resources.connections, options.signal);
    const step = pair.settled
      ? settledResult(pair, { ...pair.settled, message: words(pair.settled.message) })
      : await checkOrRecheck(work, config, resources, options, entry, waiting);
    if ('dueAt' in step) return step;
    found = pair.settled ? step : await withForeignKeys(step, work, config, resources.connections, options.signal);
  } catch (error) {
    options.signal.throwIfAborted();
    const message = safeSentence(error, config.secrets);
    const suggestion = error instanceof NeedsOption ? error.suggestion : undefined;
    found = settledResult(pair, { verdict: 'unverified', message, suggestion });
  }
  const { markSets, result: marked } = fingerprinted(found, resources.maskingSecret);
  const masker = await maskerOf(work, config, resources, options);
  for (const column of masker.borrowersIn(marked))
    await resources.store.classifications.flagBorrower(config.name, marked, column, marked.borrowed?.[column] ?? []);
  const result = masker.result(marked);
  const { target, checks, key, applied } = result;
  // Only where there are any, so that a table without them keeps its digest.
  const demands = pair.rules.rules?.length ? [pair.rules.rules] : [];
  return {
    result: { ...result, durationMs: Date.now() - (waiting?.startedAt ?? started) },
    rulesDigest: digestOf([
      locations,
      target,
      checks,
      key,
      found.settings ?? applied,
      pair.rules.totals,
      pair.rules.group_by,
      ...demands,
    ]),
    readInFull: (result.reading?.scope ?? 'full') === 'full',
    markSets,
  };
}

async function maskerOf(work: Work, config: Config, resources: Resources, options: CompareOptions): Promise<Masker> {
  return options.reveal ? REVEALING : tableMasker(work, config.name, resources, options.waivers?.get(work.pair.id));
}

/** Goes on from the keys that are waiting, if any are, until there is a result or a reason to wait. */
async function checkOrRecheck(
  work: Work,
  config: Config,
  resources: Resources,
  options: CompareOptions,
  entry: RecheckEntry,
  waiting: Waiting | undefined,
): Promise<RawResult | Waiting> {
  const { cache } = resources;
  const { signal } = options;
  const began = Date.now();
  const hasLag = Boolean(work.pair.rules.lag);
  let pending = hasLag ? await loadPending(cache, entry) : undefined;
  const losses = countLosses(waiting, pending);
  try {
    for (let pauseMs: number | undefined = 0; ; ) {
      const checked = await checkOnce(work, config, resources, options, pending);
      if (!checked.pending) {
        if (hasLag) await savePending(cache, entry, undefined);
        return checked.result;
      }
      pending = checked.pending;
      pauseMs = pauseBeforeRecheck(pending, Date.now() - began, pauseMs);
      if (pauseMs === undefined) break;
      await setTimeout(pauseMs, undefined, { signal });
    }
  } catch (error) {
    // After a cancellation another worker may go on from here.
    if (hasLag && !signal.aborted) await savePending(cache, entry, undefined);
    throw error;
  }
  await savePending(cache, entry, pending);
  return { startedAt: waiting?.startedAt ?? began, dueAt: nextRecheckAt(pending), losses };
}

function checkOnce(
  work: Work,
  config: Config,
  resources: Resources,
  options: CompareOptions,
  pending: Pending | undefined,
): Promise<Checked> {
  const { connections, cache } = resources;
  const { pair, locations } = work;
  const { deliverDifferences, sharing } = options;
  const savedName = [config.name, pair.id];
  return withSnapshots(work, config, connections, options.signal, async (pinned) => {
    const differences =
      deliverDifferences && new DifferencesFile(pinned.folder, await maskerOf(work, config, resources, options));
    const loadSaved = (): Promise<SavedWork | undefined> => cache.get(savedName);
    const helpers = sharing && new Offering(sharing, work);
    const checked = await checkTable(pair, {
      ...options,
      ...pinned,
      locations,
      loadSaved,
      pending,
      helpers,
      onDifference: differences && ((difference) => differences.add(difference)),
    });
    if (checked.pending) return checked;
    if (!options.sampleOnly) await cache.set(savedName, checked.saved);
    if (differences) await deliverDifferences(checked.result, await differences.finish(checked.result, options.signal));
    return checked;
  });
}
