import { closeSync, existsSync, openSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { SqliteDialect, sql } from 'kysely';
import Sqlite from 'libsql';
import { markLocked } from '../engines/locked-files.ts';
import type { Backend, ColumnTypes } from './backend.ts';

const COLUMN_TYPES: ColumnTypes = { text: 'TEXT', serial: 'INTEGER' };

const BUSY_TIMEOUT_MS = 30_000;
const LOCK_POLL_MS = 10;

export function sqliteBackend(file: string): Backend {
  // Only SQLite may open the file once it exists: closing it by other means drops the locks of this whole process,
  // which may have it open already, or still.
  if (!existsSync(file)) closeSync(openSync(file, 'a', 0o600));
  markLocked(file);
  const database = new Sqlite(file);
  try {
    // Deleted samples must not linger in free pages.
    database.exec(
      `PRAGMA busy_timeout = ${BUSY_TIMEOUT_MS}; PRAGMA journal_mode = WAL; PRAGMA foreign_keys = ON; PRAGMA secure_delete = ON`,
    );
  } catch (error) {
    database.close();
    throw error;
  }
  return {
    dialect: new SqliteDialect({ database }),
    readOnlyDialect: new SqliteDialect({ database: async () => openForReading(file) }),
    beginWrite: () => takeWriteLock(database),
    beginRead: (connection) => sql`BEGIN`.execute(connection),
    formatVersion: async (store) =>
      (await sql<{ user_version: number }>`SELECT user_version FROM pragma_user_version`.execute(store)).rows[0]
        ?.user_version ?? 0,
    upgrade: (steps, version) => [...steps.flatMap((step) => step(COLUMN_TYPES)), `PRAGMA user_version = ${version}`],
  };
}

function openForReading(file: string): Sqlite.Database {
  const database = new Sqlite(file);
  database.exec(`PRAGMA busy_timeout = ${BUSY_TIMEOUT_MS}; PRAGMA query_only = ON`);
  return database;
}

/** SQLite's own waiting would stop the whole process, and its reads with it. */
async function takeWriteLock(database: Sqlite.Database): Promise<void> {
  const deadline = performance.now() + BUSY_TIMEOUT_MS;
  while (true) {
    try {
      database.exec('PRAGMA busy_timeout = 0; BEGIN IMMEDIATE');
      return;
    } catch (error) {
      const isBusy = (error as { code?: string }).code?.startsWith('SQLITE_BUSY');
      if (!isBusy || performance.now() > deadline) throw error;
    } finally {
      database.exec(`PRAGMA busy_timeout = ${BUSY_TIMEOUT_MS}`);
    }
    await setTimeout(LOCK_POLL_MS);
  }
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

/** Folds the write-ahead log into the file, so that the file alone is the store. */
export function settle(file: string): void {
  const database = new Sqlite(file);
  database.exec('PRAGMA wal_checkpoint(TRUNCATE)');
  database.close();
}
