import type { Verdict } from '../cutover/results.ts';
import { advance, type Observation, type Standing } from '../cutover/streak.ts';
import type { WaiverTerms } from '../cutover/waivers.ts';
import type { Database } from './database.ts';

export interface RecordedObservation extends Observation {
  position: number;
  clean: boolean;
}

export async function standingsOf(store: Database, migration: number): Promise<Map<string, Standing>> {
  const rows = await store.selectFrom('standings').selectAll().where('migration', '=', migration).execute();
  return new Map(rows.map((row) => [row.table_id, JSON.parse(row.standing) as Standing]));
}

export async function saveStanding(store: Database, migration: number, table_id: string, own: Standing): Promise<void> {
  const standing = JSON.stringify(own);
  await store
    .insertInto('standings')
    .values({ migration, table_id, standing })
    .onConflict((conflict) => conflict.columns(['migration', 'table_id']).doUpdateSet({ standing }))
    .execute();
}

/** Oldest first. */
export async function historyOf(store: Database, migration: number, table: string): Promise<RecordedObservation[]> {
  const rows = await store
    .selectFrom('observations')
    .innerJoin('cycles', (join) =>
      join.onRef('cycles.migration', '=', 'observations.migration').onRef('cycles.number', '=', 'observations.cycle'),
    )
    .selectAll('observations')
    .select(['cycles.started_at', 'cycles.day'])
    .where('observations.migration', '=', migration)
    .where('table_id', '=', table)
    .orderBy('cycle')
    .execute();
  return rows.map((row) => ({
    cycle: row.cycle,
    position: row.position,
    verdict: row.verdict as Verdict,
    rules: row.rules_digest,
    full: row.read_in_full === 1,
    at: row.started_at,
    day: row.day,
    depthAccepted: row.deep === 1,
    errors: JSON.parse(row.errors),
    clean: row.clean === 1,
    incident: row.incident === 1,
  }));
}

/** Works a table's streak out again from its history, after a decision about differences that are already recorded. */
export async function replayStanding(
  store: Database,
  migration: number,
  table_id: string,
  waivers: readonly WaiverTerms[],
): Promise<void> {
  let standing: Standing | undefined;
  for (const seen of await historyOf(store, migration, table_id)) {
    standing = advance(standing, seen, waivers);
    if (standing.latestIsClean === seen.clean) continue;
    await store
      .updateTable('observations')
      .set({ clean: Number(standing.latestIsClean) })
      .where((where) => where.and({ migration, table_id, cycle: seen.cycle }))
      .execute();
  }
  if (standing) await saveStanding(store, migration, table_id, standing);
}
