/** The steps of a cycle. The `cycle` workflow makes them durable; `check` runs them in its own process. */
export interface CycleSteps<Recorded> {
  plan(): Promise<{ batches: number; lanes?: number }>;
  /** `releaseLane` says that the batch only waits for late rows from now on, so that the next one may begin. */
  compare(batch: number, releaseLane: () => void): Promise<void>;
  record(): Promise<Recorded>;
  /** Called after every few hundred batches, with the next one. */
  continueAsNew?(next: number): Promise<void>;
}

const BATCHES_AT_ONCE = 4;
/** Keeps the history of one run far below Temporal's limit. */
const BATCHES_PER_RUN = 400;

export async function runCycle<Recorded>(steps: CycleSteps<Recorded>, firstBatch = 0): Promise<Recorded> {
  const { batches, lanes = 0 } = await steps.plan();
  for (let first = firstBatch; first < batches; first += BATCHES_PER_RUN) {
    const end = Math.min(batches, first + BATCHES_PER_RUN);
    await inLanes(Math.max(BATCHES_AT_ONCE, lanes), end - first, (index, releaseLane) =>
      steps.compare(first + index, releaseLane),
    );
    if (end < batches) await steps.continueAsNew?.(end);
  }
  return steps.record();
}

/** Runs jobs in order, so many at once. One that releases its lane goes on without it. Nothing is left running. */
export async function inLanes(
  lanes: number,
  jobs: number,
  run: (index: number, releaseLane: () => void) => Promise<void>,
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
