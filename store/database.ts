import { Kysely, sql } from 'kysely';
import type { Backend } from './backend.ts';
import { fillFormat3 } from './format-3.ts';
import { STORE_MIGRATIONS } from './migrations.ts';
import type { Database, Tables } from './schema.ts';
import { sqliteBackend } from './sqlite.ts';

export type { Database };

/** The store cannot be used. The message says why. */
export class StoreError extends Error {}

const backends = new WeakMap<Database, Backend>();
const readers = new WeakMap<Database, Database>();

export function isShared(place: string): boolean {
  return /^postgres(ql)?:\/\//i.test(place);
}

/** The place without its credentials. */
export function placeText(place: string): string {
  return isShared(place) ? place.replace(/\/\/.*@/s, '//').replace(/\?.*/s, '') : place;
}

export async function openDatabase(place: string): Promise<Database> {
  let database: Database | undefined;
  try {
    const backend = isShared(place) ? (await import('./postgres.ts')).postgresBackend(place) : sqliteBackend(place);
    database = new Kysely<Tables>({ dialect: backend.dialect });
    backends.set(database, backend);
    readers.set(database, new Kysely<Tables>({ dialect: backend.readOnlyDialect }));
    if ((await backend.formatVersion(database)) !== STORE_MIGRATIONS.length)
      await inTransaction(database, (store) => migrate(store, backend));
    return database;
  } catch (error) {
    await database?.destroy();
    throw new StoreError(
      `The store ${placeText(place)} cannot be opened: ${(error as Error).message || (error as { code?: string }).code}`,
    );
  }
}

export async function closeDatabase(database: Database): Promise<void> {
  await readers.get(database)?.destroy();
  await database.destroy();
}

async function migrate(database: Database, backend: Backend): Promise<void> {
  const version = await backend.formatVersion(database);
  if (version > STORE_MIGRATIONS.length)
    throw new Error(`its format, version ${version}, was written by a newer Lakeproof. Upgrade.`);
  for (const statement of backend.upgrade(STORE_MIGRATIONS.slice(version), STORE_MIGRATIONS.length))
    await sql.raw(statement).execute(database);
  if (version < 3) await fillFormat3(database);
}

/** Takes the write lock at once, so that what the work reads cannot change before it writes, even from another process. */
export function inTransaction<T>(database: Database, work: (transaction: Database) => Promise<T>): Promise<T> {
  return transaction(database, (backends.get(database) as Backend).beginWrite, work);
}

/** Reads one state of the store, over connections that writers do not use. Inside a transaction, it is that one's state. */
export function inSnapshot<T>(database: Database, work: (snapshot: Database) => Promise<T>): Promise<T> {
  const reader = readers.get(database);
  return reader ? transaction(reader, (backends.get(database) as Backend).beginRead, work) : work(database);
}

function transaction<T>(
  database: Database,
  begin: (connection: Database) => Promise<unknown>,
  work: (connection: Database) => Promise<T>,
): Promise<T> {
  return database.connection().execute(async (connection) => {
    try {
      await begin(connection);
      const result = await work(connection);
      await sql`COMMIT`.execute(connection);
      return result;
    } catch (error) {
      // SQLite has rolled back by itself after some errors, such as a full disk.
      await sql`ROLLBACK`.execute(connection).catch(() => undefined);
      throw error;
    }
  });
}
