import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { NativeConnection, Runtime, Worker } from '@temporalio/worker';
import { createActivities, HEARTBEAT_MS } from '../../activities/activities.ts';
import { Helping } from '../../activities/helping.ts';
import { publishProgress } from '../../activities/publishing.ts';
import type { Resources } from '../../activities/resources.ts';
import type { ConfigFiles } from '../../config/files.ts';
import { messageOf } from '../../engines/errors.ts';
import { pingQueueOf, TASK_QUEUE } from '../../workflows/messages.ts';
import { UsageError } from '../errors.ts';
import type { TemporalTarget } from './temporal-target.ts';

export interface WorkerOptions {
  /** For how long running tables may go on once the worker is told to stop. */
  drainMs?: number;
  now?(): number;
  bundle?: string;
}

export interface RunningWorker {
  isRunning(): boolean;
  /** Settles when the worker has stopped, which it does by itself only on a fatal error. */
  finished: Promise<unknown>;
  stop(): Promise<void>;
}

const SHUTDOWN_PATIENCE_MS = 4000;

export function untilStopped(worker: RunningWorker, signal: AbortSignal): Promise<unknown> {
  return signal.aborted ? Promise.resolve() : Promise.race([worker.finished, once(signal, 'abort')]);
}

/** A worker with named task queues takes only their work, and runs no workflows. */
export async function startWorker(
  { namespace, ...target }: TemporalTarget,
  configs: ConfigFiles,
  resources: Resources,
  options: WorkerOptions = {},
): Promise<RunningWorker> {
  const { drainMs = 0, now, bundle = fileURLToPath(new URL('../../workflows/bundle.js', import.meta.url)) } = options;
  const connection = await NativeConnection.connect(target).catch((error: unknown) => {
    throw new UsageError(
      `Cannot reach Temporal at ${target.address}: ${/Connection refused/.exec(messageOf(error))?.[0] ?? messageOf(error)}`,
    );
  });
  const draining = new AbortController();
  const activities = createActivities(configs, { ...resources, draining: draining.signal }, now);
  const named = resources.connections.worker.taskQueues ?? [];
  const taskQueues = named.length > 0 ? named.flatMap((name) => [name, pingQueueOf(name)]) : [TASK_QUEUE];
  const workers = await Promise.all(
    taskQueues.map((taskQueue) =>
      Worker.create({
        connection,
        namespace,
        taskQueue,
        workflowBundle: taskQueue === TASK_QUEUE ? { codePath: bundle } : undefined,
        activities,
        // The default would hold heartbeats back until their timeout has nearly run out.
        maxHeartbeatThrottleInterval: HEARTBEAT_MS,
        stickyQueueScheduleToStartTimeout: '2 seconds',
        maxCachedWorkflows: 100,
        shutdownGraceTime: drainMs,
      }),
    ),
  );
  const finished = Promise.all(workers.map((worker) => worker.run()));
  const helped = helpOtherWorkers(named.length > 0 ? named : [TASK_QUEUE], configs, resources, draining.signal);
  // Tables go on while the worker drains, and so does their progress.
  const idle = new AbortController();
  const published = publishProgress(resources, idle.signal);
  const running = (): Worker[] => workers.filter((worker) => worker.getState() === 'RUNNING');
  const stop = async (): Promise<void> => {
    draining.abort();
    for (const worker of running()) worker.shutdown();
    // With Temporal gone the worker cannot say goodbye, and nothing is lost by not waiting.
    await Promise.race([
      Promise.all([finished.then(() => connection.close()).catch(() => undefined), helped]),
      setTimeout(drainMs + SHUTDOWN_PATIENCE_MS),
    ]);
    idle.abort();
    await Promise.race([published, setTimeout(SHUTDOWN_PATIENCE_MS, undefined, { ref: false })]);
  };
  return { isRunning: () => running().length === workers.length, finished, stop };
}

/** Takes slices of the large tables that other workers on these task queues hold. */
async function helpOtherWorkers(
  taskQueues: string[],
  configs: ConfigFiles,
  resources: Resources,
  stop: AbortSignal,
): Promise<void> {
  const { board } = resources;
  if (!board) return;
  const warn = (message: string): void => Runtime.instance().logger.warn(message);
  await Promise.all(taskQueues.map((queue) => new Helping(board, queue, configs, resources, warn).runUntil(stop)));
}
