import type { Selectable, SelectQueryBuilder } from 'kysely';
import type { TableResult } from '../cutover/results.ts';
import type { Database } from './database.ts';
import type { Tables } from './schema.ts';
import type { CycleRef } from './work.ts';

export type CycleRow = Selectable<Tables['cycles']>;

export function cycleRow(store: Database, { migration, cycle }: CycleRef): Promise<CycleRow | undefined> {
  return store
    .selectFrom('cycles')
    .selectAll()
    .where('migration', '=', migration)
    .where('number', '=', cycle)
    .executeTakeFirst();
}

export function tablesOf(
  store: Database,
  { migration, cycle }: CycleRef,
): SelectQueryBuilder<Tables, 'cycle_tables', object> {
  return store.selectFrom('cycle_tables').where('migration', '=', migration).where('cycle', '=', cycle);
}

/** A table's results in its latest recorded cycles up to `cycle`, oldest first. */
export async function recentResults(
  store: Database,
  { migration, cycle }: CycleRef,
  table: string,
  most: number,
): Promise<{ cycle: number; result: TableResult; asOf?: string; rulesDigest: string }[]> {
  const rows = await store
    .selectFrom('observations as seen')
    .innerJoin('cycle_tables as own', (join) =>
      join
        .onRef('own.migration', '=', 'seen.migration')
        .onRef('own.cycle', '=', 'seen.cycle')
        .onRef('own.position', '=', 'seen.position'),
    )
    .select(['seen.cycle', 'seen.as_of', 'seen.rules_digest', 'own.result'])
    .where('seen.migration', '=', migration)
    .where('seen.table_id', '=', table)
    .where('seen.cycle', '<=', cycle)
    .orderBy('seen.cycle', 'desc')
    .limit(most)
    .execute();
  return rows.reverse().map((row) => ({
    cycle: row.cycle,
    asOf: row.as_of ?? undefined,
    rulesDigest: row.rules_digest,
    result: JSON.parse(row.result as string),
  }));
}
