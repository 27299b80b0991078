/** The steps of a table's comparison, and what each is called in front of a user. */
export const STEPS = {
  opening: 'opening both sides',
  sample: 'comparing the sample',
  recheck: 'rechecking late rows',
  waiting: 'waiting for rows to arrive',
  planning: 'finding what to read',
  fingerprints: 'taking fingerprints',
  reading: 'reading',
  judging: 'judging',
  explaining: 'finding causes',
  statistics: 'gathering statistics',
  slices: 'waiting for other workers',
  totals: 'checking totals and loads',
  rules: 'checking keys and rules',
  closing: 'finishing',
} as const;

export type Step = keyof typeof STEPS;

/** How far one worker is with one table. It holds counts, and never a value. All but `slice` is about the step. */
export interface StepProgress {
  step: Step;
  /** Present while it compares one of several slices. `number` counts from 1. */
  slice?: { number: number; of: number };
  elapsedMs: number;
  /** An estimate. Absent where no rows pass through Lakeproof, or none has yet. */
  rowsDone?: number;
  /** An estimate, and never less than `rowsDone`. Absent where there is none. */
  rowsTotal?: number;
  /** Of late. */
  rowsPerSecond?: number;
  leftMs?: number;
}

/** A table whose slices are shared has one for each worker. */
export interface TableProgress extends StepProgress {
  table: string;
}

const ROUGHLY = new Intl.NumberFormat('en-US', { notation: 'compact', maximumSignificantDigits: 3 });

/** "reading: 1.2M of about 5M rows, 410K rows/s, about 9 s left", or "gathering statistics: 12 s so far". */
export function progressText(progress: StepProgress): string {
  const { step, slice, elapsedMs, rowsDone, rowsTotal, rowsPerSecond, leftMs } = progress;
  // A worker of a later version may have more steps.
  const name = STEPS[step] ?? step;
  const total = rowsTotal === undefined ? '' : ` of about ${ROUGHLY.format(rowsTotal)}`;
  const facts = [
    rowsDone !== undefined && `${ROUGHLY.format(rowsDone)}${total} rows`,
    rowsPerSecond !== undefined && `${ROUGHLY.format(rowsPerSecond)} rows/s`,
    leftMs === undefined ? `${timeText(elapsedMs)} so far` : `about ${timeText(Math.max(leftMs, 1000))} left`,
  ];
  return `${slice ? `slice ${slice.number} of ${slice.of}, ` : ''}${name}: ${facts.filter(Boolean).join(', ')}`;
}

function timeText(ms: number): string {
  const seconds = Math.round(ms / 1000);
  const minutes = Math.round(seconds / 60);
  if (seconds < 120) return `${seconds} s`;
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}
