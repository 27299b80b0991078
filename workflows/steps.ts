import { type ActivityOptions, proxyActivities } from '@temporalio/workflow';
import type { Activities } from '../activities/activities.ts';

/** The activities, under a summary that Temporal's UI shows. They may run for days, as long as they heartbeat. */
export function step(summary: string, options: ActivityOptions = {}): Activities {
  return proxyActivities<Activities>({
    summary,
    startToCloseTimeout: '7 days',
    heartbeatTimeout: '15 seconds',
    retry: { maximumInterval: '30 seconds' },
    ...options,
  });
}
