import { blindSpots, runTrials } from '../checks/selftest/trials.ts';
import type { Config } from '../config/load.ts';
import { heading } from '../cutover/planned.ts';
import type { TableSelftest } from '../cutover/selftest.ts';
import { safeSentence } from '../engines/errors.ts';
import type { Work } from '../store/cycles.ts';
import { maskerFor } from './masking.ts';
import { withSnapshots } from './pinning.ts';
import type { Resources } from './resources.ts';

/** Injects faults into one table. Whatever goes wrong becomes its `problem`; only a cancellation is thrown. */
export async function selftestTable(
  work: Work,
  config: Config,
  { connections, maskingSecret }: Resources,
  signal: AbortSignal,
): Promise<TableSelftest> {
  const { pair } = work;
  const { id, source, target } = heading(pair);
  const table: TableSelftest = { id, source, target, trials: [], notes: blindSpots(pair.rules) };
  if (pair.settled) return { ...table, problem: pair.settled.message };
  try {
    for (let isDone = false; !isDone; )
      isDone = await withSnapshots(work, config, connections, signal, (pinned) =>
        runTrials(pair, pinned, table.trials),
      );
    return table;
  } catch (error) {
    signal.throwIfAborted();
    const masker = await maskerFor(work.visible, maskingSecret);
    return {
      ...table,
      problem: masker.text(safeSentence(error, config.secrets)),
    };
  }
}
