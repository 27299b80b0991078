import { SIDES, type Sides } from '../catalog/rules.ts';
import type { Step, StepProgress } from '../cutover/progress.ts';
import type { RowReader } from '../engines/row-reader.ts';

type Counter = Pick<RowReader, 'rowsSoFar' | 'hasEnded'>;

interface Sample {
  at: number;
  rows: number;
}

interface CurrentStep {
  name: Step;
  began: number;
  total?: number;
  added: number;
  readers?: Sides<Counter>;
  /** The oldest first. */
  samples: Sample[];
}

/** The rate is that of about this long, so that a slow start is soon forgotten. */
const RATE_WINDOW_MS = 15_000;
const SHORTEST_WINDOW_MS = 500;
const MOST_OVERSHOOT = 1.05;

/**
 * How far one worker is with one table. The checks only note where they are, which costs nothing and cannot fail.
 * Whoever shows it calls `report` now and then. A step lasts until the next begins:
 *
 *     progress?.begin('fingerprints');                   // The server works alone, so there is no count.
 *     progress?.read(readers, narrowing?.rowsInDoubt);   // Begins the step `reading`.
 *     progress?.begin('judging', rowsToJudge);           // The total may be left out.
 *     progress?.add(rowsOfPartition);                    // In the unit of that total.
 */
export class Progress {
  private step: CurrentStep;
  private slice: StepProgress['slice'];
  private rowsOfSlice: number | undefined;

  constructor(private readonly clock: () => number = () => performance.now()) {
    this.step = this.newStep('opening');
  }

  /** `totalRows` may be an estimate. Users see it as rows of the table, so a pair of rows is best counted once. */
  begin(step: Step, totalRows?: number): void {
    this.step = this.newStep(step, totalRows);
  }

  /** For a loop: begins the step, unless it is the current one. */
  stayIn(step: Step): void {
    if (this.step.name !== step) this.begin(step);
  }

  /** Begins `reading`. Pass `rows` if the readers give only a part of the slice, as after fingerprints. */
  read(readers: Sides<Counter>, rows?: Sides<number>): void {
    this.begin('reading', rows ? Math.max(rows.source, rows.target) : this.rowsOfSlice);
    this.step.readers = readers;
  }

  /** Counts rows as done in the current step. */
  add(rows: number): void {
    this.step.added += rows;
  }

  /** Says which slice the next steps are about, and how many rows it is thought to have. */
  enterSlice(slice: StepProgress['slice'], estimatedRows: number | undefined): void {
    this.slice = slice;
    this.rowsOfSlice = estimatedRows;
  }

  leaveSlice(): void {
    this.enterSlice(undefined, undefined);
    this.begin('closing');
  }

  report(): StepProgress {
    const { name, began, total, added, readers, samples } = this.step;
    const at = this.clock();
    const spent = { step: name, slice: this.slice, elapsedMs: Math.round(at - began) };

    // An estimate may fall as it gets better, but rows are not undone.
    const rowsDone = Math.round(Math.max(readers ? rowsRead(readers) : added, samples.at(-1)?.rows ?? 0));
    samples.push({ at, rows: rowsDone });
    while ((samples[1] as Sample).at < at - RATE_WINDOW_MS) samples.shift();
    if (rowsDone === 0) return spent;

    const rowsPerSecond = rateOf(samples);
    const isRead = readers?.source.hasEnded && readers.target.hasEnded;
    const rowsTotal = isRead ? rowsDone : totalFor(rowsDone, total);
    const rowsLeft = rowsTotal === undefined ? 0 : rowsTotal - rowsDone;
    const leftMs = rowsLeft > 0 && rowsPerSecond ? Math.round((rowsLeft / rowsPerSecond) * 1000) : undefined;
    return { ...spent, rowsDone, rowsTotal, rowsPerSecond, leftMs };
  }

  private newStep(name: Step, total?: number): CurrentStep {
    const began = this.clock();
    return { name, began, total, added: 0, samples: [{ at: began, rows: 0 }] };
  }
}

/** A total that has been passed by far was wrong, and says nothing about what is left. */
function totalFor(rowsDone: number, estimate: number | undefined): number | undefined {
  if (estimate === undefined || rowsDone > estimate * MOST_OVERSHOOT) return undefined;
  return Math.max(rowsDone, Math.round(estimate));
}

/** The side that is behind sets the pace. */
function rowsRead(readers: Sides<Counter>): number {
  const both = SIDES.map((name) => readers[name]);
  const running = both.filter(({ hasEnded }) => !hasEnded);
  if (running.length > 0) return Math.min(...running.map(({ rowsSoFar }) => rowsSoFar));
  return Math.max(...both.map(({ rowsSoFar }) => rowsSoFar));
}

/** Time in which the server had not yet sent a row, as while it sorts, says nothing about the rate. */
function rateOf(samples: Sample[]): number | undefined {
  const first = samples.findLast(({ rows }) => rows === 0) ?? (samples[0] as Sample);
  const last = samples.at(-1) as Sample;
  const ms = last.at - first.at;
  return ms < SHORTEST_WINDOW_MS ? undefined : Math.round(((last.rows - first.rows) / ms) * 1000);
}
