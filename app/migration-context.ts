import { gateSettingsOf } from '../activities/gate-settings.ts';
import type { Resources } from '../activities/resources.ts';
import type { ConfigFile } from '../config/file.ts';
import { hasEnded } from '../cutover/gate.ts';
import { calendarDay } from '../cutover/streak.ts';
import type { GateSettings, GateStatus } from '../store/gate-status.ts';
import type { Migration } from '../store/phases.ts';
import type { Store } from '../store/store.ts';
import { NotFound, Refusal } from './errors.ts';

/** A started migration, as one request sees it. */
export interface MigrationContext extends Migration {
  file: ConfigFile;
  terms: GateSettings;
  store: Store;
  resources: Resources;
  now: number;
  /** In the schedule's zone. */
  today: string;
  position(): Promise<GateStatus>;
}

export async function migrationContextOf(
  file: ConfigFile,
  resources: Resources,
  now: number,
): Promise<MigrationContext> {
  const { store } = resources;
  const { name } = file.loaded;
  const migration = await store.decisions.latest(name);
  if (!migration) throw new NotFound(`${name} has not been started. Run \`lakeproof start ${name}\`.`);
  const terms = gateSettingsOf(file);
  const today = calendarDay(now, file.loaded.schedule.timezone);
  return {
    ...migration,
    file,
    terms,
    store,
    resources,
    now,
    today,
    position: () => store.decisions.position(migration.id, terms, now),
  };
}

export function requireOpen(subject: MigrationContext): MigrationContext {
  if (hasEnded(subject.phase)) throw new Refusal(`${subject.name} was ${subject.phase}.`);
  return subject;
}
