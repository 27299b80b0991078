import { groupBy } from '../catalog/names.ts';
import type { Outline } from '../cutover/config-changes.ts';
import { outlineIn } from './config-versions.ts';
import type { Database } from './database.ts';

/** One place that a connection pointed to, and the recorded cycles that it answered there. */
export interface ConnectionRead {
  connection: string;
  /** Its host and database, or its path, without credentials. Absent if those cycles did not record it. */
  location?: string;
  cycles: number[];
}

/** In the order in which they were first read. The present config tells the locations of cycles that ran under it. */
export async function connectionsRead(
  store: Database,
  migration: number,
  present: { configDigest: string; outline?: Outline },
): Promise<ConnectionRead[]> {
  const cycles = await store
    .selectFrom('cycles')
    .select(['number', 'config_digest', 'config_version'])
    .where('migration', '=', migration)
    .where('verdict', 'is not', null)
    .execute();
  // The watch records no version of the config. A digest covers the locations, so any cycle with the same one tells them.
  const locationsIn = new Map<number, Map<string, string>>();
  for (const [digest, alike] of groupBy(cycles, ({ config_digest }) => config_digest)) {
    const versioned = alike.find(({ config_version }) => config_version !== null);
    const unversioned = digest === present.configDigest ? present.outline : undefined;
    const outline = versioned ? await outlineIn(store, { migration, cycle: versioned.number }) : unversioned;
    const locations = locationsOf(outline ?? []);
    for (const { number } of alike) locationsIn.set(number, locations);
  }

  const answers = await store
    .selectFrom('cycle_harvests')
    .select(['cycle', 'connection'])
    .where('migration', '=', migration)
    .orderBy('cycle')
    .orderBy('connection')
    .execute();
  const reads = new Map<string, ConnectionRead>();
  for (const { cycle, connection } of answers.filter((answer) => locationsIn.has(answer.cycle))) {
    const location = locationsIn.get(cycle)?.get(connection);
    const key = JSON.stringify([connection, location]);
    if (!reads.has(key)) reads.set(key, { connection, location, cycles: [] });
    reads.get(key)?.cycles.push(cycle);
  }
  return [...reads.values()];
}

function locationsOf(outline: Outline): Map<string, string> {
  return new Map(
    outline.flatMap(({ path: [section, name = '', key], value }) =>
      section === 'connections' && key === 'location' ? [[name, value] as const] : [],
    ),
  );
}
