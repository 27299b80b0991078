import type { TableProgress } from '../cutover/progress.ts';
import { type Database, inTransaction } from './database.ts';
import { fromNow } from './leases.ts';
import type { CycleRef } from './work.ts';

export interface ProgressNote {
  ref: CycleRef;
  progress: TableProgress;
}

interface Posted {
  expiresAt: number;
  notes: ProgressNote[];
}

const PREFIX = 'progress/';
const LIFETIME_MS = 10_000;

/**
 * How far each worker is with its tables. Notes run out unless they are posted again, so they end with their worker.
 * They are no evidence, and are kept among the settings so that they need no new format of the store.
 */
export class ProgressNotes {
  constructor(
    private readonly database: Database,
    private readonly isShared: boolean,
  ) {}

  /** Replaces the worker's earlier notes. */
  async post(worker: string, notes: ProgressNote[]): Promise<void> {
    const posted: Posted = { expiresAt: (await this.now()) + LIFETIME_MS, notes };
    const value = JSON.stringify(posted);
    await this.write((store) =>
      store
        .insertInto('settings')
        .values({ name: `${PREFIX}${worker}`, value })
        .onConflict((conflict) => conflict.column('name').doUpdateSet({ value }))
        .execute(),
    );
  }

  /** Removes the worker's notes, and those that dead workers have left. */
  async withdraw(worker: string): Promise<void> {
    const expired = (await this.all()).filter(({ isLive }) => !isLive).map(({ name }) => name);
    const names = [`${PREFIX}${worker}`, ...expired];
    await this.write((store) => store.deleteFrom('settings').where('name', 'in', names).execute());
  }

  /** By table and slice, so that each keeps its place from one call to the next. */
  async of({ migration, cycle }: CycleRef): Promise<TableProgress[]> {
    return (await this.all())
      .flatMap(({ isLive, notes }) => (isLive ? notes : []))
      .filter(({ ref }) => ref.migration === migration && ref.cycle === cycle)
      .map(({ progress }) => progress)
      .sort((a, b) => a.table.localeCompare(b.table) || (a.slice?.number ?? 0) - (b.slice?.number ?? 0));
  }

  private async all(): Promise<{ name: string; isLive: boolean; notes: ProgressNote[] }[]> {
    const now = await this.now();
    const rows = await this.database.selectFrom('settings').selectAll().where('name', 'like', `${PREFIX}%`).execute();
    return rows.map(({ name, value }) => {
      const { expiresAt, notes }: Posted = JSON.parse(value);
      return { name, isLive: expiresAt > now, notes };
    });
  }

  /** The processes of an embedded store are on one machine, and have one clock. */
  private async now(): Promise<number> {
    if (!this.isShared) return Date.now();
    return (await this.database.selectNoFrom(fromNow(0).as('now')).executeTakeFirstOrThrow()).now;
  }

  /** On PostgreSQL a note needs no lock. On SQLite only a transaction waits for it without stopping the process. */
  private write(work: (store: Database) => Promise<unknown>): Promise<unknown> {
    return this.isShared ? work(this.database) : inTransaction(this.database, work);
  }
}
