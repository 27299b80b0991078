import {
  ActivityCancellationType,
  continueAsNew,
  defineSignal,
  executeChild,
  getExternalWorkflowHandle,
  isCancellation,
  log,
  setCurrentDetails,
  setHandler,
  sleep,
  workflowInfo,
} from '@temporalio/workflow';
import type { Pause, Planned, WaitingTables } from '../activities/cycle.ts';
import type { Verdict } from '../cutover/results.ts';
import type { CycleRef } from '../store/cycles.ts';
import { runCycle } from './sequence.ts';
import { step } from './steps.ts';

const ATTEMPTS_PER_BATCH = 10;
const AWAITED = {
  hours: "a connection's hours",
  ready: 'the connections to agree on a business date',
  rows: 'late rows to arrive in the lake',
  worker: 'another worker',
};

/** From a batch to its cycle: it only waits from now on, so another may have its lane. */
const stepAsideSignal = defineSignal<[batch: number]>('stepAside');

/** One pass over a migration: harvest, compare, record. */
export function cycle(ref: CycleRef, full: boolean, firstBatch = 0): Promise<Verdict | null> {
  let done = firstBatch;
  let total = 0;
  let routes: [string, number[]][] = [];
  const lanes = new Map<number, () => void>();
  setHandler(stepAsideSignal, (batch) => lanes.get(batch)?.());
  return runCycle(
    {
      async plan() {
        const plan = await planWhenReady(ref, full);
        total = plan.batches;
        routes = Object.entries(plan.routes ?? {});
        setCurrentDetails(`Comparing ${plan.tables} tables in ${total} batches.`);
        return plan;
      },
      async compare(batch, stepAside) {
        lanes.set(batch, stepAside);
        try {
          await executeChild(table, {
            args: [ref, batch, undefined, routes.find(([, batches]) => batches.includes(batch))?.[0]],
            workflowId: `${workflowInfo().workflowId}/tables/${batch + 1}`,
          });
        } catch (error) {
          // The other tables go on, and these are recorded as unverified.
          if (isCancellation(error)) throw error;
          log.warn('A batch of tables could not be compared', { batch });
        }
        setCurrentDetails(`${++done} of ${total} batches compared.`);
      },
      turnPage: (next) => continueAsNew<typeof cycle>(ref, full, next),
      record: () => step('Record the cycle').recordCycle(ref),
    },
    firstBatch,
  );
}

async function planWhenReady(ref: CycleRef, full: boolean): Promise<Planned> {
  for (let since: number | undefined, visited = false; ; ) {
    const waitedMs = since === undefined ? 0 : Date.now() - since;
    const plan: Planned = await step('Harvest the catalogs and pair the tables').planCycle(
      ref,
      full,
      waitedMs,
      visited,
    );
    visited = plan.visit !== undefined;
    if (plan.visit) {
      await Promise.all(plan.visit.map((taskQueue) => visit(ref, taskQueue)));
      continue;
    }
    if (!plan.waitMs) return plan;
    if (plan.waitsFor === 'ready') since ??= Date.now();
    await pause(plan);
  }
}

/** If no worker comes, the plan makes the tables of that queue's connections unverified. */
async function visit(ref: CycleRef, taskQueue: string): Promise<void> {
  const options = {
    taskQueue,
    scheduleToStartTimeout: '10 minutes',
    retry: { maximumAttempts: ATTEMPTS_PER_BATCH },
  } as const;
  try {
    await step(`Harvest near ${taskQueue}`, options).visit(ref);
  } catch (error) {
    if (isCancellation(error)) throw error;
    log.warn('No worker has harvested for a task queue', { taskQueue });
  }
}

/** Compares one large table, or a batch of small ones. A retry skips the tables that are finished. */
export async function table(ref: CycleRef, batch: number, carried?: WaitingTables, taskQueue?: string): Promise<void> {
  const activities = step('Compare the tables', {
    taskQueue,
    retry: { maximumInterval: '30 seconds', maximumAttempts: ATTEMPTS_PER_BATCH },
    cancellationType: ActivityCancellationType.TRY_CANCEL,
  });
  const { parent } = workflowInfo();
  for (let waiting = carried, hasLane = true; ; ) {
    const outcome = await activities.compareBatch(ref, batch, waiting);
    if (!outcome.waitMs) return;
    waiting = outcome.waiting;
    // Only newer activities say that they wait for rows, so older histories replay without these steps.
    const onlyWaits = outcome.waitsFor === 'rows';
    if (onlyWaits && hasLane && parent) {
      await getExternalWorkflowHandle(parent.workflowId, parent.runId).signal(stepAsideSignal, batch);
      hasLane = false;
    }
    await pause(outcome);
    if (onlyWaits && workflowInfo().continueAsNewSuggested)
      return continueAsNew<typeof table>(ref, batch, waiting, taskQueue);
  }
}

function pause({ waitMs = 0, waitsFor = 'hours' }: Pause): Promise<void> {
  setCurrentDetails(`Waiting for ${AWAITED[waitsFor]}, until ${new Date(Date.now() + waitMs).toISOString()}.`);
  return sleep(waitMs);
}
