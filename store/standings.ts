import type { Verdict } from '../cutover/results.ts';
import { type Observation, type Standing, standingsOver } from '../cutover/streak.ts';
import type { WaiverScope } from '../cutover/waivers.ts';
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

/** Each as the digest of the table's rules, followed by its id. */
export async function depthsAccepted(store: Database, migration: number): Promise<Set<string>> {
  const rows = await store
    .selectFrom('acceptances')
    .select(['table_id', 'rules_digest'])
    .where('migration', '=', migration)
    .execute();
  return new Set(rows.map(({ table_id, rules_digest }) => rules_digest + table_id));
}

/** Oldest first. */
export async function historyOf(store: Database, migration: number, table: string): Promise<RecordedObservation[]> {
  const rows = await store
    .selectFrom('observations')
    .innerJoin('cycles', (join) =>
      join.onRef('cycles.migration', '=', 'observations.migration').onRef('cycles.number', '=', 'observations.cycle'),
    )
    .selectAll('observations')
    .select(['cycles.started_at', 'cycles.day', 'cycles.timezone'])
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
    zone: row.timezone ?? undefined,
    asOf: row.as_of ?? undefined,
    quiet: row.quiet === 1,
    depthAccepted: row.deep === 1,
    errors: JSON.parse(row.errors),
    clean: row.clean === 1,
    incident: row.incident === 1,
  }));
}

/** When the cycles before this one began. */
export async function timesBefore(store: Database, migration: number, cycle: number): Promise<number[]> {
  const rows = await store
    .selectFrom('cycles')
    .select('started_at')
    .where('migration', '=', migration)
    .where('number', '<', cycle)
    .execute();
  return rows.map(({ started_at }) => started_at);
}

/** Works a table's streak out again from its history, after something that changes how recorded cycles count. */
export async function replayStanding(
  store: Database,
  migration: number,
  table_id: string,
  waivers: readonly WaiverScope[],
): Promise<Standing | undefined> {
  const history = await historyOf(store, migration, table_id);
  const standings = standingsOver(history, waivers, await timesBefore(store, migration, history[0]?.cycle ?? 0));
  for (const [place, { cycle, clean }] of history.entries()) {
    if (standings[place]?.latestIsClean === clean) continue;
    await store
      .updateTable('observations')
      .set({ clean: Number(!clean) })
      .where((where) => where.and({ migration, table_id, cycle }))
      .execute();
  }
  const standing = standings.at(-1);
  if (standing) await saveStanding(store, migration, table_id, standing);
  return standing;
}
