import type { Selectable } from 'kysely';
import type { Notice } from '../cutover/notices.ts';
import { nameOf } from './audit.ts';
import { type Database, inTransaction } from './database.ts';
import type { Tables } from './schema.ts';

export type WaitingNotice = Omit<Selectable<Tables['notices']>, 'delivered'> & { delivered: string[] };

/** An outbox: a notice is stored with what it tells of, and stays until it has been sent. */
export class Notices {
  constructor(private readonly database: Database) {}

  async due(name: string, now: number): Promise<WaitingNotice[]> {
    const rows = await this.database
      .selectFrom('notices')
      .selectAll()
      .where('name', '=', name)
      .where('due_at', '<=', now)
      .orderBy('id')
      .limit(100)
      .execute();
    return rows.map((row) => ({ ...row, delivered: JSON.parse(row.delivered) }));
  }

  async postpone({ id, attempts, delivered }: WaitingNotice, due_at: number): Promise<void> {
    await inTransaction(this.database, (store) =>
      store
        .updateTable('notices')
        .set({ attempts: attempts + 1, delivered: JSON.stringify(delivered), due_at })
        .where('id', '=', id)
        .execute(),
    );
  }

  async remove({ id }: WaitingNotice): Promise<void> {
    await inTransaction(this.database, (store) => store.deleteFrom('notices').where('id', '=', id).execute());
  }
}

export async function addNotice(store: Database, migration: number, notice: Notice, at: number): Promise<void> {
  await store
    .insertInto('notices')
    .values({ name: await nameOf(store, migration), ...notice, at, delivered: '[]', attempts: 0, due_at: at })
    .execute();
}
