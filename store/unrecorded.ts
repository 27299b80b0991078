import { configChanges } from '../cutover/config-changes.ts';
import type { NewConfigVersion } from './config-versions.ts';

/** What the gate's status rests on that the store does not hold yet. */
export interface Unrecorded {
  /** Oldest first. */
  configs: NewConfigVersion[];
  /** The approvals whose evidence has changed, by `approvalKey`, each with the time at which that was first seen. */
  lapses: Map<string, number>;
}

/**
 * Reads write nothing, so what they find out about a migration is kept here until a command records it. Otherwise an
 * approval that was shown as lapsed would count again if the config were changed back in between.
 */
export class Backlog implements Unrecorded {
  configs: NewConfigVersion[] = [];
  /** These are kept after they are recorded, for the reads whose snapshots are older than that. */
  readonly lapses = new Map<string, number>();
  /** A read has found something that is still to be recorded or announced. */
  isDue = false;

  add({ configs, lapses }: Unrecorded): void {
    // The others have come from this list.
    const latest = configs.at(-1);
    if (latest && !this.endsWith(latest)) this.configs = [...this.configs, latest];
    for (const [key, at] of lapses) this.lapses.set(key, at);
  }

  remove(recorded: NewConfigVersion[]): void {
    this.configs = this.configs.filter((version) => !recorded.includes(version));
  }

  private endsWith({ number, outline }: NewConfigVersion): boolean {
    const last = this.configs.at(-1);
    return last?.number === number && configChanges(last.outline, outline).length === 0;
  }
}
