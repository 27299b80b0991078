import {
  ActivityCancellationType,
  continueAsNew,
  executeChild,
  isCancellation,
  log,
  setCurrentDetails,
  sleep,
  workflowInfo,
} from '@temporalio/workflow';
import type { Verdict } from '../cutover/results.ts';
import type { CycleRef } from '../store/cycles.ts';
import { runCycle } from './sequence.ts';
import { step } from './steps.ts';

const ATTEMPTS_PER_BATCH = 10;

/** One pass over a migration: harvest, compare, record. */
export function cycle(ref: CycleRef, full: boolean, firstBatch = 0): Promise<Verdict | null> {
  let [done, total] = [firstBatch, 0];
  return runCycle(
    {
      async plan() {
        const plan = await withinHours(() => step('Harvest the catalogs and pair the tables').planCycle(ref, full));
        total = plan.batches;
        setCurrentDetails(`Comparing ${plan.tables} tables in ${total} batches.`);
        return plan;
      },
      async compare(batch) {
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

/** Compares one large table, or a batch of small ones. A retry skips the tables that are finished. */
export async function table(ref: CycleRef, batch: number): Promise<void> {
  const activities = step('Compare the tables', {
    retry: { maximumInterval: '30 seconds', maximumAttempts: ATTEMPTS_PER_BATCH },
    cancellationType: ActivityCancellationType.TRY_CANCEL,
  });
  await withinHours(() => activities.compareBatch(ref, batch));
}

async function withinHours<T extends { waitMs?: number }>(activity: () => Promise<T>): Promise<T> {
  for (;;) {
    const outcome = await activity();
    if (!outcome.waitMs) return outcome;
    setCurrentDetails(
      `Waiting for a connection's hours, until ${new Date(Date.now() + outcome.waitMs).toISOString()}.`,
    );
    await sleep(outcome.waitMs);
  }
}
