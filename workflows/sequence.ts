/** The steps of a cycle. The `cycle` workflow makes them durable; `check` runs them in its own process. */
export interface CycleSteps<Recorded> {
  plan(): Promise<{ batches: number }>;
  compare(batch: number): Promise<void>;
  record(): Promise<Recorded>;
  /** Called between pages, with the first batch of the next one. */
  turnPage?(next: number): Promise<void>;
}

const BATCHES_AT_ONCE = 4;
/** Keeps the history of one run far below Temporal's limit. */
const BATCHES_PER_PAGE = 400;

export async function runCycle<Recorded>(steps: CycleSteps<Recorded>, firstBatch = 0): Promise<Recorded> {
  const { batches } = await steps.plan();
  for (let next = firstBatch; next < batches; ) {
    const end = Math.min(batches, next + BATCHES_PER_PAGE);
    const lane = async (): Promise<void> => {
      while (next < end) await steps.compare(next++);
    };
    const lanes = await Promise.allSettled(Array.from({ length: BATCHES_AT_ONCE }, lane));
    for (const outcome of lanes) if (outcome.status === 'rejected') throw outcome.reason;
    if (next < batches) await steps.turnPage?.(next);
  }
  return steps.record();
}
