import { closeSync, openSync } from 'node:fs';
import { Kysely, SqliteDialect, sql } from 'kysely';
import Sqlite from 'libsql';
import { STORE_MIGRATIONS } from './migrations.ts';
import type { Tables } from './schema.ts';

export type Database = Kysely<Tables>;

/** The store cannot be used. The message says why. */
export class StoreError extends Error {}

export async function openDatabase(file: string): Promise<Database> {
  let database: Database | undefined;
  try {
    closeSync(openSync(file, 'a', 0o600));
    const sqlite = new Sqlite(file);
    database = new Kysely<Tables>({ dialect: new SqliteDialect({ database: sqlite }) });
    sqlite.exec('PRAGMA busy_timeout = 30000; PRAGMA journal_mode = WAL; PRAGMA foreign_keys = ON');
    if ((await formatVersion(database)) !== STORE_MIGRATIONS.length) await inTransaction(database, migrate);
    return database;
  } catch (error) {
    await database?.destroy();
    throw new StoreError(`The store ${file} cannot be opened: ${(error as Error).message}`);
  }
}

async function formatVersion(database: Database): Promise<number> {
  return (
    (await sql<{ user_version: number }>`SELECT user_version FROM pragma_user_version`.execute(database)).rows[0]
      ?.user_version ?? 0
  );
}

async function migrate(database: Database): Promise<void> {
  const version = await formatVersion(database);
  if (version > STORE_MIGRATIONS.length)
    throw new Error(`its format, version ${version}, was written by a newer Lakeproof. Upgrade.`);
  for (const statement of [
    ...STORE_MIGRATIONS.slice(version).flat(),
    `PRAGMA user_version = ${STORE_MIGRATIONS.length}`,
  ]) {
    await sql.raw(statement).execute(database);
  }
}

/** Takes the write lock at once, so that what the work reads cannot change before it writes, even from another process. */
export function inTransaction<T>(database: Database, work: (transaction: Database) => Promise<T>): Promise<T> {
  return database.connection().execute(async (connection) => {
    await sql`BEGIN IMMEDIATE`.execute(connection);
    try {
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

/** Holds a lock on the file until the returned function is called or the process dies. Undefined if another holds it. */
export function tryLock(file: string): (() => void) | undefined {
  const lock = new Sqlite(file);
  try {
    lock.exec('BEGIN EXCLUSIVE');
    return () => {
      lock.exec('ROLLBACK');
      lock.close();
    };
  } catch (error) {
    lock.close();
    if ((error as { code?: string }).code === 'SQLITE_BUSY') return undefined;
    throw error;
  }
}
