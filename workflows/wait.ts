import { setCurrentDetails, sleep } from '@temporalio/workflow';
import type { Wait } from '../activities/wait.ts';

const AWAITED: Record<Wait['reason'], string> = {
  hours: "a connection's hours",
  ready: 'the connections to agree on a business date',
  rows: 'late rows to arrive in the lake',
  worker: 'another worker',
};

/** Sleeps on a durable timer, and says why in Temporal's UI. */
export function wait({ reason, waitMs }: Pick<Wait, 'reason' | 'waitMs'>): Promise<void> {
  setCurrentDetails(`Waiting for ${AWAITED[reason]}, until ${new Date(Date.now() + waitMs).toISOString()}.`);
  return sleep(waitMs);
}
