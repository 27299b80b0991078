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
import type { Pause, WaitingTables } from '../activities/cycle.ts';
import type { Verdict } from '../cutover/results.ts';
import type { CycleRef } from '../store/cycles.ts';
import { runCycle } from './sequence.ts';
import { step } from './steps.ts';

const ATTEMPTS_PER_BATCH = 10;
const AWAITED = {
  hours: "a connection's hours",
  ready: 'the connections to agree on a business date',
  rows: 'late rows to arrive in the lake',
};

/** From a batch to its cycle: it only waits from now on, so another may have its lane. */
const stepAsideSignal = defineSignal<[batch: number]>('stepAside');

/** One pass over a migration: harvest, compare, record. */
export function cycle(ref: CycleRef, full: boolean, firstBatch = 0): Promise<Verdict | null> {
  let [done, total] = [firstBatch, 0];
  const lanes = new Map<number, () => void>();
  setHandler(stepAsideSignal, (batch) => lanes.get(batch)?.());
  return runCycle(
    {
      async plan() {
        const plan = await planWhenReady(ref, full);
        total = plan.batches;
        setCurrentDetails(`Comparing ${plan.tables} tables in ${total} batches.`);
        return plan;
      },
      async compare(batch, stepAside) {
        lanes.set(batch, stepAside);
        try {
          await executeChild(table, {
            args: [ref, batch],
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

async function planWhenReady(ref: CycleRef, full: boolean): Promise<{ tables: number; batches: number }> {
  for (let since: number | undefined; ; ) {
    const waitedMs = since === undefined ? 0 : Date.now() - since;
    const plan = await step('Harvest the catalogs and pair the tables').planCycle(ref, full, waitedMs);
    if (!plan.waitMs) return plan;
    if (plan.waitsFor === 'ready') since ??= Date.now();
    await pause(plan);
  }
}

/** Compares one large table, or a batch of small ones. A retry skips the tables that are finished. */
export async function table(ref: CycleRef, batch: number, carried?: WaitingTables): Promise<void> {
  const activities = step('Compare the tables', {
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
    if (onlyWaits && workflowInfo().continueAsNewSuggested) return continueAsNew<typeof table>(ref, batch, waiting);
  }
}

function pause({ waitMs = 0, waitsFor = 'hours' }: Pause): Promise<void> {
  setCurrentDetails(`Waiting for ${AWAITED[waitsFor]}, until ${new Date(Date.now() + waitMs).toISOString()}.`);
  return sleep(waitMs);
}
