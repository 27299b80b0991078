import {
  ActivityCancellationType,
  ActivityFailure,
  type ActivityOptions,
  proxyActivities,
  TimeoutFailure,
} from '@temporalio/workflow';
import type { Activities } from '../activities/activities.ts';
import { pingQueueOf } from './messages.ts';

/** How long a named task queue may leave work untaken before its workers are pinged. */
const QUEUE_TIMEOUT = '10 minutes';
const PING_TIMEOUT = '1 minute';
const RETRY = { maximumInterval: '30 seconds' } as const;
const LIMITED_RETRY = { ...RETRY, maximumAttempts: 10 } as const;

/** Changes or reads a few rows of the store. */
const BRIEF: ActivityOptions = { startToCloseTimeout: '2 minutes' };
/** Goes through every table in the store. */
const EVERY_TABLE: ActivityOptions = { startToCloseTimeout: '1 hour' };
/** Reads catalogs and samples. A retry keeps the samples that were taken. */
const HARVEST: ActivityOptions = { startToCloseTimeout: '12 hours' };

/** The timeouts end an attempt that hangs. A dead worker is noticed much sooner, by its missing heartbeats. */
const OPTIONS: Record<keyof Activities, ActivityOptions> = {
  openMigration: EVERY_TABLE,
  readPhase: BRIEF,
  changePhase: BRIEF,
  review: EVERY_TABLE,
  startCycle: BRIEF,
  harvestRemotely: { ...HARVEST, retry: LIMITED_RETRY },
  planTables: HARVEST,
  compareTables: {
    startToCloseTimeout: '3 days',
    retry: LIMITED_RETRY,
    cancellationType: ActivityCancellationType.TRY_CANCEL,
  },
  abandonBatch: BRIEF,
  recordCycle: EVERY_TABLE,
  ping: BRIEF,
};

/** An activity with its timeouts, under a summary that Temporal's UI shows. */
export function activity<Name extends keyof Activities>(
  name: Name,
  summary: string,
  options: ActivityOptions = {},
): Activities[Name] {
  // Three heartbeats long.
  const common: ActivityOptions = { summary, heartbeatTimeout: '15 seconds', retry: RETRY };
  const activities: Activities = proxyActivities<Activities>({ ...common, ...OPTIONS[name], ...options });
  return activities[name];
}

/** Runs an activity on a named task queue. Workers that are only busy are waited for, however long that takes. */
export async function onTaskQueue<Result>(
  taskQueue: string,
  run: (routing: ActivityOptions) => Promise<Result>,
): Promise<Result | { status: 'noWorker' }> {
  const ping = activity('ping', `Look for a worker on ${taskQueue}`, {
    taskQueue: pingQueueOf(taskQueue),
    scheduleToStartTimeout: PING_TIMEOUT,
  });
  for (;;) {
    try {
      return await run({ taskQueue, scheduleToStartTimeout: QUEUE_TIMEOUT });
    } catch (error) {
      if (!wasNotStarted(error)) throw error;
    }
    try {
      await ping();
    } catch (error) {
      if (!wasNotStarted(error)) throw error;
      return { status: 'noWorker' };
    }
  }
}

function wasNotStarted(error: unknown): boolean {
  const cause = error instanceof ActivityFailure ? error.cause : undefined;
  return cause instanceof TimeoutFailure && cause.timeoutType === 'SCHEDULE_TO_START';
}
