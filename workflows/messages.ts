import { defineQuery, defineSignal, defineUpdate } from '@temporalio/workflow';
import type { Phase } from '../cutover/gate.ts';

export const TASK_QUEUE = 'lakeproof';

/** The workers of a named task queue also serve this one, so that they answer even when they have no room for work. */
export const pingQueueOf = (taskQueue: string): string => `${taskQueue}/ping`;

export const workflowIdOf = (name: string): string => `migration/${name}`;

export interface RunOptions {
  full?: boolean;
  /** Globs over the ids of the tables to compare. */
  only?: string[];
  /** The business date, in place of the answers of `ready`. */
  asOf?: string;
}

export interface MigrationInput {
  name: string;
}

/** Queues one more cycle, and returns its number. */
export const runUpdate = defineUpdate<number, [RunOptions | undefined]>('run');
export const pauseUpdate = defineUpdate<Phase>('pause');
export const resumeUpdate = defineUpdate<Phase>('resume');
export const abortUpdate = defineUpdate<Phase>('abort');
/** Tells the workflow to look for an approval in the store. It carries none: anyone who reaches Temporal can send it. */
export const approveUpdate = defineUpdate<Phase>('approve');

/** Tells the workflow to look at the schedule again, which may have been switched on or off. */
export const scheduleSignal = defineSignal('schedule');

/** From a batch to its cycle: it only waits from now on, so another may have its lane. */
export const releaseLaneSignal = defineSignal<[batch: number]>('releaseLane');

export const outlookQuery = defineQuery<{ queued: number[]; nextCycleAt?: number }>('outlook');
