import type { Harvest } from '../catalog/table.ts';
import type { Database } from './schema.ts';

/** Each connection's last good harvest, of all cycles or of those up to one. */
export async function latestHarvests(store: Database, migration: number, upTo?: number): Promise<Map<string, Harvest>> {
  const links = await store
    .selectFrom('cycle_harvests')
    .select(['connection', 'digest'])
    .where('migration', '=', migration)
    .$if(upTo !== undefined, (query) => query.where('cycle', '<=', upTo as number))
    .orderBy('cycle')
    .execute();
  const harvests = new Map<string, Harvest>();
  for (const [connection, digest] of new Map(links.map((link) => [link.connection, link.digest]))) {
    const row = await store
      .selectFrom('harvests')
      .select('harvest')
      .where('digest', '=', digest)
      .executeTakeFirstOrThrow();
    harvests.set(connection, JSON.parse(row.harvest));
  }
  return harvests;
}
