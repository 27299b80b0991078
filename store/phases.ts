import { hasEnded, type Phase } from '../cutover/gate.ts';
import type { Database } from './database.ts';

export interface Migration {
  id: number;
  name: string;
  phase: Phase;
  /** Cycles go on after the approval until then. */
  watchUntil: number | null;
}

const COLUMNS = ['id', 'name', 'phase', 'watch_until as watchUntil'] as const;

export function latestOf(store: Database, name: string): Promise<Migration | undefined> {
  return store
    .selectFrom('migrations')
    .select(COLUMNS)
    .where('name', '=', name)
    .orderBy('id', 'desc')
    .limit(1)
    .executeTakeFirst();
}

export function migrationOf(store: Database, id: number): Promise<Migration> {
  return store.selectFrom('migrations').select(COLUMNS).where('id', '=', id).executeTakeFirstOrThrow();
}

export function isWatching({ watchUntil }: Migration, now: number): boolean {
  return watchUntil !== null && now < watchUntil;
}

export async function isStillComparing(store: Database, id: number, now: number): Promise<boolean> {
  const migration = await migrationOf(store, id);
  return !hasEnded(migration.phase) || isWatching(migration, now);
}
