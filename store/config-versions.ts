import type { Selectable } from 'kysely';
import { type ConfigChange, configChanges, configChangeText, type Outline } from '../cutover/config-changes.ts';
import { Refusal } from '../cutover/errors.ts';
import { someOf } from '../cutover/wording.ts';
import { appendAudit } from './audit.ts';
import type { CycleRef } from './cycles.ts';
import { type Database, inTransaction } from './database.ts';
import type { Tables } from './schema.ts';
import type { Signature } from './signature.ts';

export interface ConfigVersion {
  number: number;
  at: number;
  changes: ConfigChange[];
  /** How it is looser than the latest version that was agreed. Unless `accepted`, that blocks the gate. */
  loosened: ConfigChange[];
  accepted?: Signature;
}

type Row = Selectable<Tables['config_versions']>;

/** Every state of a migration's config since its start. */
export class ConfigVersions {
  constructor(private readonly database: Database) {}

  /** The newest first. */
  async list(migration: number): Promise<ConfigVersion[]> {
    const rows = await this.database
      .selectFrom('config_versions')
      .select(['number', 'at', 'changes', 'loosened', 'accepted_by', 'accepted_at', 'reason'])
      .where('migration', '=', migration)
      .orderBy('number', 'desc')
      .execute();
    return rows.map(toVersion);
  }

  async outline(migration: number): Promise<Outline> {
    return JSON.parse((await latestRow(this.database, migration))?.outline ?? '[]');
  }

  outlineIn(ref: CycleRef): Promise<Outline> {
    return outlineIn(this.database, ref);
  }

  /** The number makes sure that what is accepted is what the lead has read. */
  accept(migration: number, number: number, outline: Outline, signature: Signature): Promise<ConfigVersion> {
    return inTransaction(this.database, async (store) => {
      const latest = await recordConfig(store, migration, outline, signature.at);
      if (latest.number !== number)
        throw new Refusal(`The config is at version ${latest.number}, not ${number}. Read its changes first.`);
      if (unacceptedIn(latest).length === 0)
        throw new Refusal(`Version ${number} loosens nothing that is still to be accepted.`);
      await acceptConfig(store, migration, latest, signature);
      return { ...latest, accepted: signature };
    });
  }
}

export function unacceptedIn(version: ConfigVersion | undefined): ConfigChange[] {
  return !version || version.accepted ? [] : version.loosened;
}

function toVersion({
  number,
  at,
  changes,
  loosened,
  accepted_by,
  accepted_at,
  reason,
}: Omit<Row, 'migration' | 'outline'>): ConfigVersion {
  const accepted =
    accepted_by === null ? undefined : { person: accepted_by, at: accepted_at ?? 0, reason: reason ?? '' };
  return { number, at, changes: JSON.parse(changes), loosened: JSON.parse(loosened), accepted };
}

function latestRow(store: Database, migration: number, agreedOnly = false): Promise<Row | undefined> {
  return store
    .selectFrom('config_versions')
    .selectAll()
    .where('migration', '=', migration)
    .$if(agreedOnly, (query) =>
      query.where((where) => where.or([where('loosened', '=', '[]'), where('accepted_by', 'is not', null)])),
    )
    .orderBy('number', 'desc')
    .limit(1)
    .executeTakeFirst();
}

/** The config under which a cycle ran. */
export async function outlineIn(store: Database, { migration, cycle }: CycleRef): Promise<Outline> {
  const row = await store
    .selectFrom('cycles')
    .innerJoin('config_versions as version', (join) =>
      join.onRef('version.migration', '=', 'cycles.migration').onRef('version.number', '=', 'cycles.config_version'),
    )
    .select('outline')
    .where('cycles.migration', '=', migration)
    .where('cycles.number', '=', cycle)
    .executeTakeFirst();
  return JSON.parse(row?.outline ?? '[]');
}

export async function latestConfig(store: Database, migration: number): Promise<ConfigVersion | undefined> {
  const row = await latestRow(store, migration);
  return row && toVersion(row);
}

/** Returns the present version, which is a new one if the config has changed. */
export async function recordConfig(
  store: Database,
  migration: number,
  outline: Outline,
  at: number,
): Promise<ConfigVersion> {
  const last = await latestRow(store, migration);
  const since = (row: Row | undefined): ConfigChange[] => (row ? configChanges(JSON.parse(row.outline), outline) : []);
  const changes = since(last);
  if (last && changes.length === 0) return toVersion(last);
  // Against the agreed version, so that a second edit neither hides the first nor is needed to undo it.
  const loosened = since(await latestRow(store, migration, true)).filter(({ loosens }) => loosens);
  const number = (last?.number ?? 0) + 1;
  await store
    .insertInto('config_versions')
    .values({
      migration,
      number,
      at,
      outline: JSON.stringify(outline),
      changes: JSON.stringify(changes),
      loosened: JSON.stringify(loosened),
    })
    .execute();
  await appendAudit(store, migration, {
    at,
    kind: 'config',
    summary: last
      ? `The config changed to version ${number}: ${someOf(changes.map(configChangeText))}`
      : 'The config was recorded as version 1',
    detail: last ? { version: number, changes } : { version: number, outline },
  });
  return { number, at, changes, loosened };
}

export async function acceptConfig(
  store: Database,
  migration: number,
  { number, loosened }: ConfigVersion,
  { person, reason, at }: Signature,
): Promise<void> {
  await store
    .updateTable('config_versions')
    .set({ accepted_by: person, accepted_at: at, reason })
    .where((where) => where.and({ migration, number }))
    .execute();
  await appendAudit(store, migration, {
    at,
    person,
    kind: 'config_accepted',
    summary: `Accepted the looser config of version ${number}: ${reason}`,
    detail: { version: number, loosened },
  });
}
