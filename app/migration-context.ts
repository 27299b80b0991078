import { gateSettingsOf } from '../activities/gate-settings.ts';
import type { Resources } from '../activities/resources.ts';
import type { ConfigFile } from '../config/file.ts';
import { hasEnded } from '../cutover/gate.ts';
import type { Person } from '../cutover/people.ts';
import { calendarDay } from '../cutover/streak.ts';
import type { GateSettings, GateStatus } from '../store/gate-status.ts';
import { isWatching, type Migration } from '../store/phases.ts';
import type { Signature } from '../store/signature.ts';
import type { Store } from '../store/store.ts';
import { NotFound, Refusal } from './errors.ts';
import { StoredResults } from './stored-results.ts';

/** A started migration, as one request sees it. */
export interface MigrationContext extends Migration {
  file: ConfigFile;
  settings: GateSettings;
  store: Store;
  resources: Resources;
  /** Whatever shows a result or a finding reads it here, and not from the store. */
  results: StoredResults;
  now: number;
  /** In the schedule's zone. */
  today: string;
  /** Writes nothing. */
  gateStatus(): Promise<GateStatus>;
  /** For commands: stores and announces what has changed at the gate. */
  recordGate(): Promise<GateStatus>;
}

export async function startedMigration(store: Store, name: string): Promise<Migration> {
  const migration = await store.decisions.latest(name);
  if (!migration) throw new NotFound(`${name} has not been started. Run \`lakeproof start ${name}\`.`);
  return migration;
}

export async function migrationContextOf(
  file: ConfigFile,
  resources: Resources,
  now: number,
): Promise<MigrationContext> {
  const { store } = resources;
  const migration = await startedMigration(store, file.loaded.name);
  const settings = gateSettingsOf(file);
  const today = calendarDay(now, file.loaded.schedule.timezone);
  return {
    ...migration,
    file,
    settings,
    store,
    resources,
    results: new StoredResults(migration, resources),
    now,
    today,
    gateStatus: () => store.decisions.gateStatus(migration.id, settings, now),
    recordGate: () => store.decisions.recordGate(migration.id, settings, now),
  };
}

/** Gives the view one snapshot of the store. It should wait for nothing else, since other reads may wait for it. */
export function readMigration<T>(
  file: ConfigFile,
  resources: Resources,
  now: number,
  view: (context: MigrationContext) => Promise<T>,
): Promise<T> {
  return resources.store.read(async (store) => view(await migrationContextOf(file, { ...resources, store }, now)));
}

/** No more cycles will be recorded. */
export function isOver(context: Migration & { now: number }): boolean {
  return hasEnded(context.phase) && !isWatching(context, context.now);
}

export function signatureOf({ now }: MigrationContext, { name }: Person, reason: string): Signature {
  return { person: name, reason, at: now };
}

export function requireOpen(context: MigrationContext): MigrationContext {
  if (hasEnded(context.phase)) throw new Refusal(`${context.name} was ${context.phase}.`);
  return context;
}
