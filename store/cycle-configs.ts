import type { Database } from './database.ts';
import type { CycleRef } from './work.ts';

const prefixOf = (migration: number): string => `config/${migration}/`;
const nameOf = ({ migration, cycle }: CycleRef): string => `${prefixOf(migration)}${cycle}`;

/** The config of each running cycle. It is kept with the other encrypted entries, whose names are all digests. */
export class CycleConfigs {
  constructor(private readonly database: Database) {}

  async get(ref: CycleRef): Promise<Buffer | undefined> {
    const row = await this.database
      .selectFrom('memories')
      .select('sealed')
      .where('name', '=', nameOf(ref))
      .executeTakeFirst();
    return row && Buffer.from(row.sealed, 'base64');
  }

  /** Returns the cycle's config, which is the first that was added. */
  async add(ref: CycleRef, sealed: Buffer): Promise<Buffer> {
    await this.database
      .insertInto('memories')
      .values({ name: nameOf(ref), sealed: sealed.toString('base64') })
      .onConflict((conflict) => conflict.doNothing())
      .execute();
    return (await this.get(ref)) ?? sealed;
  }

  async remove(ref: CycleRef): Promise<void> {
    await this.database.deleteFrom('memories').where('name', '=', nameOf(ref)).execute();
  }

  async removeAll(migration: number): Promise<void> {
    await this.database
      .deleteFrom('memories')
      .where('name', 'like', `${prefixOf(migration)}%`)
      .execute();
  }
}
