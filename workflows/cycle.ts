import {
  continueAsNew,
  executeChild,
  isCancellation,
  log,
  patched,
  setCurrentDetails,
  setHandler,
  workflowInfo,
} from '@temporalio/workflow';
import type { Batches } from '../activities/cycle.ts';
import type { Verdict } from '../cutover/results.ts';
import type { CycleRef } from '../store/cycles.ts';
import { activity, onTaskQueue } from './activities.ts';
import { legacyPlan, SEPARATE_ACTIVITIES } from './legacy.ts';
import { releaseLaneSignal } from './messages.ts';
import { runCycle } from './sequence.ts';
import { table } from './table.ts';
import { wait } from './wait.ts';

/** One pass over a migration: harvest, compare, record. */
export function cycle(ref: CycleRef, full: boolean, firstBatch = 0): Promise<Verdict | null> {
  let done = firstBatch;
  let planned: Batches;
  const lanes = new Map<number, () => void>();
  const releaseLaneOf = (batch: number): void => lanes.get(batch)?.();
  setHandler(releaseLaneSignal, releaseLaneOf);

  /** Their other batches are not made to wait out the same timeout. */
  const queuesWithoutWorker = new Set<string>();
  const compareBatch = async (batch: number): Promise<void> => {
    const taskQueue = Object.entries(planned.routes).find(([, batches]) => batches.includes(batch))?.[0];
    if (taskQueue === undefined || !queuesWithoutWorker.has(taskQueue)) {
      const outcome = await executeChild(table, {
        args: [ref, batch, undefined, taskQueue],
        workflowId: `${workflowInfo().workflowId}/tables/${batch + 1}`,
      });
      if (taskQueue === undefined || outcome?.status !== 'noWorker') return;
      queuesWithoutWorker.add(taskQueue);
    }
    await activity('abandonBatch', 'Record the tables as unverified')({ ref, batch, taskQueue });
  };

  return runCycle(
    {
      async plan() {
        planned = await (patched(SEPARATE_ACTIVITIES) ? plan(ref, full) : legacyPlan(ref, full, releaseLaneOf));
        setCurrentDetails(`Comparing ${planned.tables} tables in ${planned.batches} batches.`);
        return planned;
      },
      async compare(batch, releaseLane) {
        lanes.set(batch, releaseLane);
        try {
          await compareBatch(batch);
        } catch (error) {
          // The other tables go on, and these are recorded as unverified.
          if (isCancellation(error)) throw error;
          log.warn('A batch of tables could not be compared', { batch });
        }
        setCurrentDetails(`${++done} of ${planned.batches} batches compared.`);
      },
      continueAsNew: (next) => continueAsNew<typeof cycle>(ref, full, next),
      record: () => activity('recordCycle', 'Record the cycle')(ref),
    },
    firstBatch,
  );
}

/** Waits for the connections' hours and for a business date, and plans. */
async function plan(ref: CycleRef, full: boolean): Promise<Batches> {
  let firstAskedAt: number | undefined;
  for (;;) {
    const start = await activity('startCycle', 'Start the cycle')({ ref });
    if (start.status === 'migrationEnded') return { tables: 0, batches: 0, routes: {} };
    if (start.status === 'waiting') {
      await wait(start);
      continue;
    }
    await Promise.all(start.taskQueues.map((taskQueue) => harvestRemotely(ref, taskQueue)));
    const waitedMs = firstAskedAt === undefined ? 0 : Date.now() - firstAskedAt;
    const outcome = await activity('planTables', 'Harvest the catalogs and pair the tables')({ ref, full, waitedMs });
    if (outcome.status === 'planned') return outcome;
    if (outcome.reason === 'ready') firstAskedAt ??= Date.now();
    await wait(outcome);
  }
}

/** If no worker does it, the plan makes the tables of that queue's connections unverified. */
async function harvestRemotely(ref: CycleRef, taskQueue: string): Promise<void> {
  try {
    const outcome = await onTaskQueue(taskQueue, (routing) =>
      activity('harvestRemotely', `Harvest near ${taskQueue}`, routing)({ ref, taskQueue }),
    );
    if (outcome.status === 'harvested') return;
  } catch (error) {
    if (isCancellation(error)) throw error;
  }
  log.warn('No worker has harvested for a task queue', { taskQueue });
}
