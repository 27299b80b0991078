import { Progress } from '../checks/progress.ts';
import type { TableProgress } from '../cutover/progress.ts';
import type { CycleRef } from '../store/cycles.ts';

interface Entry {
  table: string;
  /** Absent outside a recorded cycle, as in `check`. */
  ref?: CycleRef;
  began: number;
  progress: Progress;
}

/** The tables that this process is comparing. It is only memory, so a table that nobody asks about costs nothing. */
export class AtWork {
  private readonly entries = new Set<Entry>();

  /** Lists the table for as long as the work takes, however that ends. */
  async track<T>(table: string, ref: CycleRef | undefined, work: (progress: Progress) => Promise<T>): Promise<T> {
    const entry = { table, ref, began: performance.now(), progress: new Progress() };
    this.entries.add(entry);
    try {
      return await work(entry.progress);
    } finally {
      this.entries.delete(entry);
    }
  }

  /** Those that began at least so long ago, the oldest first. */
  list(leastMs: number): { ref?: CycleRef; progress: TableProgress }[] {
    const latest = performance.now() - leastMs;
    return [...this.entries]
      .filter(({ began }) => began <= latest)
      .map(({ table, ref, progress }) => ({ ref, progress: { table, ...progress.report() } }));
  }
}
