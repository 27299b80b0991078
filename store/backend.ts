import type { Dialect, Kysely } from 'kysely';
import type { Tables } from './schema.ts';

/**
 * A worker that freezes while it holds a lock must not hold up the others for ever. PostgreSQL is told so in each
 * transaction, since a pooler refuses it at the login and does not keep a session's settings.
 */
export const LIMIT_IDLING = "SET LOCAL idle_in_transaction_session_timeout = '60s'";

/** The column types that the two databases spell differently. */
export interface ColumnTypes {
  /** Text that sorts by its bytes, so that both stores list things in one order. */
  text: string;
  /** An integer primary key that the database assigns. */
  serial: string;
}

/** The statements of one change of the store's format. */
export type StoreMigration = (types: ColumnTypes) => string[];

/** How the store's two databases differ. */
export interface Backend {
  dialect: Dialect;
  /** Connections of their own, so that reads do not queue behind writers that wait for the lock. */
  readOnlyDialect: Dialect;
  /** Begins a transaction that holds the store's one write lock. */
  beginWrite(connection: Kysely<Tables>): Promise<unknown>;
  /** Begins a transaction that sees one state of the store, and cannot write. */
  beginRead(connection: Kysely<Tables>): Promise<unknown>;
  formatVersion(database: Kysely<Tables>): Promise<number>;
  /** The statements that run the migrations' steps and note the version reached. */
  upgrade(steps: StoreMigration[], version: number): string[];
}
