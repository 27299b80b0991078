import type { Dialect, Kysely } from 'kysely';
import type { Tables } from './schema.ts';

/** How the store's two databases differ. */
export interface Backend {
  dialect: Dialect;
  /** Begins a transaction that holds the store's one write lock. */
  begin: string;
  formatVersion(database: Kysely<Tables>): Promise<number>;
  /** The statements that run the migrations' steps and note the version reached. */
  upgrade(steps: string[], version: number): string[];
}
