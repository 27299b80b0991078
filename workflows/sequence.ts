/** The steps of a cycle. The `cycle` workflow makes them durable; `check` runs them in its own process. */
export interface CycleSteps<Recorded> {
  plan(): Promise<{ batches: number; lanes?: number }>;
  /** `stepAside` says that the batch only waits for late rows from now on, so that the next one may begin. */
  compare(batch: number, stepAside: () => void): Promise<void>;
  record(): Promise<Recorded>;
  /** Called between pages, with the first batch of the next one. */
  turnPage?(next: number): Promise<void>;
}

const BATCHES_AT_ONCE = 4;
/** Keeps the history of one run far below Temporal's limit. */
const BATCHES_PER_PAGE = 400;

export async function runCycle<Recorded>(steps: CycleSteps<Recorded>, firstBatch = 0): Promise<Recorded> {
  const { batches, lanes = 0 } = await steps.plan();
  for (let first = firstBatch; first < batches; first += BATCHES_PER_PAGE) {
    const end = Math.min(batches, first + BATCHES_PER_PAGE);
    await inLanes(Math.max(BATCHES_AT_ONCE, lanes), end - first, (index, stepAside) =>
      steps.compare(first + index, stepAside),
    );
    if (end < batches) await steps.turnPage?.(end);
  }
  return steps.record();
}

/** Runs jobs in order, so many at once. One that steps aside goes on without its lane. Nothing is left running. */
export async function inLanes(
  lanes: number,
  jobs: number,
  run: (index: number, stepAside: () => void) => Promise<void>,
): Promise<void> {
  const started: Promise<void>[] = [];
  const lane = async (): Promise<void> => {
    while (started.length < jobs) {
      await new Promise<void>((free, fail) => {
        const job = run(started.length, free);
        started.push(job);
        job.then(free, fail);
      });
    }
  };
  await Promise.allSettled(Array.from({ length: lanes }, lane));
  for (const outcome of await Promise.allSettled(started)) if (outcome.status === 'rejected') throw outcome.reason;
}
