import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { NativeConnection, Worker } from '@temporalio/worker';
import { createActivities } from '../../activities/activities.ts';
import type { Resources } from '../../activities/resources.ts';
import type { ConfigFiles } from '../../config/files.ts';
import { messageOf } from '../../engines/errors.ts';
import { TASK_QUEUE } from '../../workflows/messages.ts';
import { UsageError } from '../errors.ts';

export interface TemporalTarget {
  address: string;
  namespace: string;
  apiKey?: string;
  tls: boolean;
}

export interface RunningWorker {
  isRunning(): boolean;
  /** Settles when the worker has stopped, which it does by itself only on a fatal error. */
  finished: Promise<void>;
  stop(): Promise<void>;
}

const SHUTDOWN_PATIENCE_MS = 4000;

/** A Temporal server that is not the embedded one, if the environment names one. */
export function externalTemporal(): TemporalTarget | undefined {
  const {
    TEMPORAL_ADDRESS: address,
    TEMPORAL_NAMESPACE: namespace,
    TEMPORAL_API_KEY: apiKey,
    TEMPORAL_TLS: tls,
  } = process.env;
  return address
    ? {
        address,
        namespace: namespace || 'default',
        apiKey: apiKey || undefined,
        tls: tls ? tls === 'true' : Boolean(apiKey),
      }
    : undefined;
}

export function localTemporal(address: string): TemporalTarget {
  return { address, namespace: 'default', tls: false };
}

export async function startWorker(
  { namespace, ...target }: TemporalTarget,
  configs: ConfigFiles,
  resources: Resources,
  { now = Date.now, bundle = fileURLToPath(new URL('../../workflows/bundle.js', import.meta.url)) } = {},
): Promise<RunningWorker> {
  const connection = await NativeConnection.connect(target).catch((error: unknown) => {
    throw new UsageError(
      `Cannot reach Temporal at ${target.address}: ${/Connection refused/.exec(messageOf(error))?.[0] ?? messageOf(error)}`,
    );
  });
  const worker = await Worker.create({
    connection,
    namespace,
    taskQueue: TASK_QUEUE,
    workflowBundle: { codePath: bundle },
    activities: createActivities(configs, resources, now),
    // Heartbeats are what carry a cancellation to running SQL.
    maxHeartbeatThrottleInterval: '1 second',
    stickyQueueScheduleToStartTimeout: '2 seconds',
    maxCachedWorkflows: 100,
  });
  const finished = worker.run();
  const isRunning = (): boolean => worker.getState() === 'RUNNING';
  const stop = async (): Promise<void> => {
    if (isRunning()) worker.shutdown();
    // With Temporal gone the worker cannot say goodbye, and nothing is lost by not waiting.
    await Promise.race([
      finished.then(() => connection.close()).catch(() => undefined),
      setTimeout(SHUTDOWN_PATIENCE_MS),
    ]);
  };
  return { isRunning, finished, stop };
}
