/** The steps of a table's comparison, and what each is called in front of a user. */
export const STEPS = {
  opening: 'opening both sides',
  sample: 'comparing the sample',
  recheck: 'rechecking late rows',
  planning: 'finding what to read',
  fingerprints: 'taking fingerprints',
  reading: 'reading',
  cancelling: 'pairing identical rows',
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
