/** An activity's answer when it is to be run again later. The workflow does the waiting, so no worker is held up. */
export interface Wait {
  status: 'waiting';
  reason: 'hours' | 'ready' | 'rows' | 'worker';
  waitMs: number;
}

export function waitFor(reason: Wait['reason'], waitMs: number): Wait {
  return { status: 'waiting', reason, waitMs };
}
