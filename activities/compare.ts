import { randomUUID } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import { digestOf } from '../catalog/digest.ts';
import type { Pending } from '../checks/live/pending.ts';
import type { Memory } from '../checks/reuse/memory.ts';
import { type Checked, checkTable } from '../checks/table.ts';
import type { Config } from '../config/load.ts';
import { settledResult } from '../cutover/planned.ts';
import type { Difference, TableResult } from '../cutover/results.ts';
import { explain, withoutSecrets } from '../engines/errors.ts';
import { BlockWriter } from '../engines/lines.ts';
import { newFile } from '../engines/scratch.ts';
import type { Outcome, Work } from '../store/cycles.ts';
import { fingerprinted } from '../store/marks.ts';
import { withForeignKeys } from './foreign-keys.ts';
import { maskerFor } from './masking.ts';
import { withSnapshots } from './pinning.ts';
import { Rechecks, type Shelf, type Waiting } from './rechecks.ts';
import type { Resources } from './resources.ts';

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
  /** Receives a file with every difference of the table as a line of JSON, once the table is done. */
  deliverDifferences?(result: TableResult, file: string): Promise<void>;
  /** Told whenever the table begins to wait for rows to arrive. The next look comes after it is done. */
  onWait?(): Promise<void> | void;
}

/** Compares one table, and waits in this process for rows that may be late. */
export async function compareTable(
  work: Work,
  config: Config,
  resources: Resources,
  options: CompareOptions,
): Promise<Outcome> {
  const owner = randomUUID();
  const shelf = { name: ['recheck', owner], owner };
  for (let waiting: Waiting | undefined; ; ) {
    try {
      if (waiting) await setTimeout(Math.max(0, waiting.dueAt - Date.now()), undefined, { signal: options.signal });
      const step = await advanceTable(work, config, resources, options, shelf, waiting);
      if ('result' in step) return step;
      waiting = step;
    } catch (error) {
      if (waiting) await resources.cache.set(shelf.name, undefined);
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
  shelf: Shelf,
  waiting?: Waiting,
): Promise<Outcome | Waiting> {
  const { pair, locations } = work;
  const started = Date.now();
  let result: TableResult;
  try {
    const step = pair.settled
      ? settledResult(pair, pair.settled)
      : await new Rechecks(resources.cache, shelf, pair.rules).advance(waiting, options.signal, (pending) =>
          look(work, config, resources, options, pending),
        );
    if ('dueAt' in step) return step;
    result = pair.settled ? step : await withForeignKeys(step, work, config, resources.connections, options.signal);
  } catch (error) {
    options.signal.throwIfAborted();
    result = settledResult(pair, { verdict: 'unverified', message: withoutSecrets(explain(error), config.secrets) });
  }
  const { markSets, result: marked } = fingerprinted(result, resources.maskingSecret);
  result = options.reveal ? marked : (await maskerFor(work.visible, resources.maskingSecret)).result(marked);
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
      applied,
      pair.rules.totals,
      pair.rules.group_by,
      ...demands,
    ]),
    readInFull: (result.reading?.scope ?? 'full') === 'full',
    markSets,
  };
}

function look(
  work: Work,
  config: Config,
  { connections, cache, maskingSecret }: Resources,
  options: CompareOptions,
  pending: Pending | undefined,
): Promise<Checked> {
  const { pair, locations, visible } = work;
  const { deliverDifferences } = options;
  const memoryName = [config.name, pair.id];
  return withSnapshots(work, config, connections, options.signal, async (pinned) => {
    const differences = deliverDifferences && new BlockWriter(newFile(pinned.folder));
    const masker = differences && !options.reveal ? await maskerFor(visible, maskingSecret) : undefined;
    const onDifference =
      differences &&
      ((difference: Difference): void =>
        differences.write(`${JSON.stringify(masker?.difference(difference) ?? difference)}\n`));
    const recall = (): Promise<Memory | undefined> => cache.get(memoryName);
    const checked = await checkTable(pair, { ...options, ...pinned, locations, recall, pending, onDifference });
    if (checked.pending) return checked;
    if (!options.sampleOnly) await cache.set(memoryName, checked.memory);
    if (differences) await deliverDifferences(checked.result, differences.flush());
    return checked;
  });
}
