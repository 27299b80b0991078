import { digestOf } from '../catalog/digest.ts';
import { type Database, StoreError } from './database.ts';

/** With two keys, one value would have two masks, and workers could not read what the others remember. */
export async function requireSameKey(database: Database, secret: string): Promise<void> {
  const setting = { name: 'masking key', value: digestOf(['check', secret]) };
  await database
    .insertInto('settings')
    .values(setting)
    .onConflict((conflict) => conflict.doNothing())
    .execute();
  const { value } = await database
    .selectFrom('settings')
    .select('value')
    .where('name', '=', setting.name)
    .executeTakeFirstOrThrow();
  if (value !== setting.value)
    throw new StoreError(
      'The store is used with another masking key. Set LAKEPROOF_MASKING_KEY to the server’s, which is in its home folder’s masking.key.',
    );
}
