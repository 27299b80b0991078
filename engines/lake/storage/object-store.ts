import type { DuckDBInstance } from '@duckdb/node-api';
import type { z } from 'zod';
import type { Storage } from './storage.ts';

/** A kind of store that is reached by URL. Holding one loads no driver. */
export interface ObjectStore<Written = unknown> {
  /** The key of a `files` connection under which its settings are written. */
  key: string;
  settings: z.ZodType<Written>;
  /** In lower case. The others are rewritten to the first, which is the only one that its `Storage` sees. */
  schemes: [string, ...string[]];
  /** All that may stand between `://` and the path. It must not admit a password, since URLs are shown and stored. */
  host: RegExp;
  /** The form of its URLs, for messages. */
  example: string;
  /** npm packages that the bundler must leave out. */
  packages?: string[];
  /**
   * Throws a `SettingError` for settings that cannot be used. `folder` is where relative paths start.
   * With an Iceberg catalog, every store is configured, even one for which nothing is written.
   */
  configure(written: Written | undefined, folder: string): ConfiguredStore;
}

export interface ConfiguredStore {
  /** What, beside a URL, decides which data it leads to. A change restarts the streaks. */
  location: Record<string, string | undefined>;
  secrets: (string | undefined)[];
  /** The file of a DuckDB extension that reads from the store. */
  duckdbExtension?: string;
  /** Loads the driver. */
  open(database: DuckDBInstance): Promise<OpenStore>;
}

export interface OpenStore {
  /** Storage whose requests end when the signal does. */
  until(signal: AbortSignal): Storage;
  close(): void;
}
