import type { Selectable } from 'kysely';
import { type ConfigChange, configChanges, configChangeText, type Outline } from '../cutover/config-changes.ts';
import { Refusal } from '../cutover/errors.ts';
import { completed, isComplete } from '../cutover/outline.ts';
import { someOf } from '../cutover/wording.ts';
import { appendAudit } from './audit.ts';
import { type Database, inTransaction } from './database.ts';
import type { Tables } from './schema.ts';
import type { Signature } from './signature.ts';
import type { CycleRef } from './work.ts';

export interface ConfigVersion {
  number: number;
  at: number;
  changes: ConfigChange[];
  /** How it is looser than the latest version that was agreed. Unless `accepted`, that blocks the gate. */
  loosened: ConfigChange[];
  accepted?: Signature;
}

/** A version that is not stored yet. */
export interface NewConfigVersion extends ConfigVersion {
  outline: Outline;
}

/** A state of the config, and when it was seen. If a read has shown it, also the number that it had then. */
interface SeenConfig {
  outline: Outline;
  at: number;
  number?: number;
}

type Row = Selectable<Tables['config_versions']>;

/** Every state of a migration's config since its start. */
export class ConfigVersions {
  constructor(private readonly database: Database) {}

  /** The newest first. The unrecorded ones are those of the gate's status. */
  async list(migration: number, unrecorded: NewConfigVersion[] = []): Promise<ConfigVersion[]> {
    const rows = await this.database
      .selectFrom('config_versions')
      .select(['number', 'at', 'changes', 'loosened', 'accepted_by', 'accepted_at', 'reason'])
      .where('migration', '=', migration)
      .orderBy('number', 'desc')
      .execute();
    const newer = unrecorded.map(({ outline: _, ...version }) => version).reverse();
    return [...newer, ...rows.map(toVersion)];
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

/** The versions that these states of the config, oldest first, add to the stored ones. It writes nothing. */
export async function newVersions(store: Database, migration: number, seen: SeenConfig[]): Promise<NewConfigVersion[]> {
  const outlineOf = (row: Row | undefined): Outline | undefined =>
    row && completed(JSON.parse(row.outline), seen[0]?.outline ?? []);
  const stored = await latestRow(store, migration);
  let last = outlineOf(stored);
  let agreed = outlineOf(await latestRow(store, migration, true));
  const versions: NewConfigVersion[] = [];
  for (const config of seen) {
    const { outline, at } = config;
    const changes = last ? configChanges(last, outline) : [];
    if ((last && changes.length === 0) || (await isStored(store, migration, config))) continue;
    // Against the agreed version, so that a second edit neither hides the first nor is needed to undo it.
    const loosened = agreed ? configChanges(agreed, outline).filter(({ loosens }) => loosens) : [];
    versions.push({ number: (stored?.number ?? 0) + versions.length + 1, at, changes, loosened, outline });
    last = outline;
    if (loosened.length === 0) agreed = outline;
  }
  return versions;
}

/** A cycle, or another process, may have stored it since it was shown. */
async function isStored(store: Database, migration: number, { number, outline }: SeenConfig): Promise<boolean> {
  if (number === undefined) return false;
  const rows = await store
    .selectFrom('config_versions')
    .select('outline')
    .where('migration', '=', migration)
    .where('number', '>=', number)
    .execute();
  return rows.some((row) => configChanges(JSON.parse(row.outline), outline).length === 0);
}

/** Of the versions that later ones are compared with, those that lack settings which the outline has. */
export async function incompleteVersions(store: Database, migration: number, outline: Outline = []): Promise<Row[]> {
  if (!isComplete(outline)) return [];
  const rows = [await latestRow(store, migration), await latestRow(store, migration, true)];
  return rows.flatMap((row) => (row && !isComplete(JSON.parse(row.outline)) ? row : []));
}

/** Fills them in, so that later edits of those settings are seen. A new version would lapse the approvals. */
export async function completeVersions(store: Database, migration: number, outline: Outline = []): Promise<void> {
  for (const { number, outline: stored } of await incompleteVersions(store, migration, outline))
    await store
      .updateTable('config_versions')
      .set({ outline: JSON.stringify(completed(JSON.parse(stored), outline)) })
      .where((where) => where.and({ migration, number }))
      .execute();
}

/** Returns the present version, which is a new one if the config has changed. */
export async function recordConfig(
  store: Database,
  migration: number,
  outline: Outline,
  at: number,
): Promise<ConfigVersion> {
  await completeVersions(store, migration, outline);
  for (const version of await newVersions(store, migration, [{ outline, at }]))
    await saveConfig(store, migration, version);
  return (await latestConfig(store, migration)) as ConfigVersion;
}

export async function saveConfig(store: Database, migration: number, version: NewConfigVersion): Promise<void> {
  const { number, at, outline, changes, loosened } = version;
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
  const isFirst = number === 1;
  await appendAudit(store, migration, {
    at,
    kind: 'config',
    summary: isFirst
      ? 'The config was recorded as version 1'
      : `The config changed to version ${number}: ${someOf(changes.map(configChangeText))}`,
    detail: isFirst ? { version: number, outline } : { version: number, changes },
  });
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
