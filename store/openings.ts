import type { Database } from './database.ts';

/** By finding: when the cycle began in which it appeared, or last came back. */
export async function openingTimes(store: Database, migration: number): Promise<Map<number, number>> {
  const rows = await store
    .selectFrom('findings')
    .innerJoin('cycles', (join) =>
      join.onRef('cycles.migration', '=', 'findings.migration').onRef('cycles.number', '=', 'findings.opened_cycle'),
    )
    .select(['findings.id', 'cycles.started_at'])
    .where('findings.migration', '=', migration)
    .execute();
  return new Map(rows.map(({ id, started_at }) => [id, started_at]));
}
