import {
  type ActivityOptions,
  continueAsNew,
  getExternalWorkflowHandle,
  patched,
  workflowInfo,
} from '@temporalio/workflow';
import type { BatchProgress, WaitingTables } from '../activities/batch.ts';
import type { CycleRef } from '../store/cycles.ts';
import { activity, onTaskQueue } from './activities.ts';
import { legacyTable, SEPARATE_ACTIVITIES } from './legacy.ts';
import { releaseLaneSignal } from './messages.ts';
import { wait } from './wait.ts';

/** Compares one large table, or a batch of small ones. A retry skips the tables that are finished. */
export async function table(
  ref: CycleRef,
  batch: number,
  carried?: WaitingTables,
  taskQueue?: string,
): Promise<{ status: 'done' | 'noWorker' } | undefined> {
  if (!patched(SEPARATE_ACTIVITIES)) return legacyTable(ref, batch, carried, taskQueue);
  const { parent } = workflowInfo();
  let waiting = carried;
  let hasLane = true;
  const compare = (routing?: ActivityOptions): Promise<BatchProgress> =>
    activity('compareTables', 'Compare the tables', routing)({ ref, batch, waiting });
  for (;;) {
    const progress = await (taskQueue === undefined ? compare() : onTaskQueue(taskQueue, compare));
    if (progress.status !== 'waiting') return progress;
    waiting = progress.waiting;
    if (progress.reason === 'rows' && hasLane && parent) {
      await getExternalWorkflowHandle(parent.workflowId, parent.runId).signal(releaseLaneSignal, batch);
      hasLane = false;
    }
    await wait(progress);
    if (workflowInfo().continueAsNewSuggested) return continueAsNew<typeof table>(ref, batch, waiting, taskQueue);
  }
}
