/*
 * What runs without the patch SEPARATE_ACTIVITIES do. Their histories hold these names and this order of steps, so
 * nothing here may change. This file and activities/legacy.ts can go once no such run is left.
 */
import {
  ActivityCancellationType,
  type ActivityOptions,
  continueAsNew,
  defineSignal,
  getExternalWorkflowHandle,
  isCancellation,
  log,
  proxyActivities,
  setHandler,
  workflowInfo,
} from '@temporalio/workflow';
import type { WaitingTables } from '../activities/batch.ts';
import type { Batches } from '../activities/cycle.ts';
import type { LegacyActivities } from '../activities/legacy.ts';
import type { CycleRef } from '../store/cycles.ts';
import { wait } from './wait.ts';

export const SEPARATE_ACTIVITIES = 'separate-activities';

const stepAsideSignal = defineSignal<[batch: number]>('stepAside');
const RETRY = { maximumInterval: '30 seconds' } as const;
const LIMITED_RETRY = { ...RETRY, maximumAttempts: 10 } as const;

function activities(options: ActivityOptions): LegacyActivities {
  return proxyActivities<LegacyActivities>({
    startToCloseTimeout: '7 days',
    heartbeatTimeout: '15 seconds',
    ...options,
  });
}

export async function legacyPlan(ref: CycleRef, full: boolean, releaseLane: (batch: number) => void): Promise<Batches> {
  setHandler(stepAsideSignal, releaseLane);
  let since: number | undefined;
  let visited = false;
  for (;;) {
    const waitedMs = since === undefined ? 0 : Date.now() - since;
    const plan = await activities({ retry: RETRY }).planCycle(ref, full, waitedMs, visited);
    visited = plan.visit !== undefined;
    if (plan.visit) {
      await Promise.all(plan.visit.map((taskQueue) => visit(ref, taskQueue)));
      continue;
    }
    if (!plan.waitMs) return { ...plan, routes: plan.routes ?? {} };
    if (plan.waitsFor === 'ready') since ??= Date.now();
    await wait({ reason: plan.waitsFor ?? 'hours', waitMs: plan.waitMs });
  }
}

async function visit(ref: CycleRef, taskQueue: string): Promise<void> {
  try {
    await activities({ taskQueue, scheduleToStartTimeout: '10 minutes', retry: LIMITED_RETRY }).visit(ref);
  } catch (error) {
    if (isCancellation(error)) throw error;
    log.warn('No worker has harvested for a task queue', { taskQueue });
  }
}

export async function legacyTable(
  ref: CycleRef,
  batch: number,
  carried?: WaitingTables,
  taskQueue?: string,
): Promise<undefined> {
  const cancellationType = ActivityCancellationType.TRY_CANCEL;
  const { compareBatch } = activities({ taskQueue, retry: LIMITED_RETRY, cancellationType });
  const { parent } = workflowInfo();
  let waiting = carried;
  let hasLane = true;
  for (;;) {
    const outcome = await compareBatch(ref, batch, waiting);
    if (!outcome.waitMs) return;
    waiting = outcome.waiting;
    const onlyWaits = outcome.waitsFor === 'rows';
    if (onlyWaits && hasLane && parent) {
      await getExternalWorkflowHandle(parent.workflowId, parent.runId).signal(stepAsideSignal, batch);
      hasLane = false;
    }
    await wait({ reason: outcome.waitsFor ?? 'hours', waitMs: outcome.waitMs });
    if (onlyWaits && workflowInfo().continueAsNewSuggested) return continueAsNew(ref, batch, waiting, taskQueue);
  }
}
