import { ApplicationFailure, Context } from '@temporalio/activity';
import type { ConfigFiles } from '../config/files.ts';
import { withoutSecrets } from '../engines/errors.ts';
import { type BatchActivities, createBatchActivities } from './batch.ts';
import { type CycleActivities, createCycleActivities } from './cycle.ts';
import { failureText } from './failures.ts';
import { withLegacyActivities } from './legacy.ts';
import { createMigrationActivities, type MigrationActivities } from './migration.ts';
import type { Resources } from './resources.ts';

/** Arguments and results are ids and counts only: they are kept in Temporal's history. */
export interface Activities extends MigrationActivities, CycleActivities, BatchActivities {
  /** Shows that a worker is alive, although it takes no work. */
  ping(): Promise<void>;
}

/** Temporal Cloud bills each heartbeat. They also carry a cancellation to running SQL, which waits up to this long. */
export const HEARTBEAT_MS = 5000;

export function createActivities(files: ConfigFiles, resources: Resources, now: () => number = Date.now): Activities {
  const activities = withLegacyActivities<Activities>({
    ...createMigrationActivities(files, resources, now),
    ...createCycleActivities(files, resources, now),
    ...createBatchActivities(files, resources, now),
    ping: async () => undefined,
  });
  const guarded = Object.entries(activities).map(([name, activity]) => [name, guard(activity, files)]);
  return Object.fromEntries(guarded) as Activities;
}

/** Heartbeats while the activity runs, and lets no error into the history unscrubbed. */
function guard(activity: (...input: unknown[]) => Promise<unknown>, files: ConfigFiles): typeof activity {
  return async (...input) => {
    const context = Context.current();
    const timer = setInterval(() => context.heartbeat(), HEARTBEAT_MS);
    try {
      return await activity(...input);
    } catch (error) {
      if (error instanceof ApplicationFailure) throw error;
      context.cancellationSignal.throwIfAborted();
      throw ApplicationFailure.retryable(withoutSecrets(failureText(error), files.secrets));
    } finally {
      clearInterval(timer);
    }
  };
}
