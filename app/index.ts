import { setMaxListeners } from 'node:events';
import { isDay } from '../catalog/as-of.ts';
import { requireEntries } from '../config/file.ts';
import { type LoadedConfig, loadConfig as load } from '../config/load.ts';
import type { CycleReport } from '../cutover/results.ts';
import { UsageError } from './errors.ts';
import { Home } from './home.ts';
import { runLocalCycle } from './local-cycle.ts';
import { withResources } from './resources.ts';

/* What `import … from 'lakeproof'` gives. docs/pipelines.md describes it. */

export { ConfigError } from '../config/text.ts';
export type { CycleReport, Finding, TableResult, Verdict } from '../cutover/results.ts';
export { UsageError };

/** A config that has been read and found valid. It can be logged, since its credentials are kept out of it. */
export interface Config {
  readonly name: string;
  /** The absolute paths of the included files and, last, of the main one. */
  readonly files: readonly string[];
}

export interface CheckOptions {
  /** Names or globs of the tables to compare. The report is then `partial`. */
  only?: readonly string[];
  /** The business date as YYYY-MM-DD, in place of the answers of `ready`. */
  asOf?: string;
  /** Reads everything again, and reuses no earlier work. */
  full?: boolean;
  /** Cancels running SQL. `check` then rejects with the signal's reason. */
  signal?: AbortSignal;
}

const loaded = new WeakMap<Config, LoadedConfig>();

/** Throws a `ConfigError` that names the file, the line and the cause. */
export function loadConfig(file: string): Config {
  if (typeof file !== 'string') throw new UsageError('`loadConfig` takes the path of a config.');
  const whole = load(file);
  const config = Object.freeze({ name: whole.name, files: [...whole.files] });
  loaded.set(config, whole);
  return config;
}

/** Runs one cycle in this process, and returns what `lakeproof check --json` prints. A difference is no error. */
export async function check(config: Config | string, options: CheckOptions = {}): Promise<CycleReport> {
  if (typeof options !== 'object' || options === null || Array.isArray(options))
    throw new UsageError('The options of `check` must be an object, such as { full: true }.');
  const { only, asOf, full } = options;
  const whole = typeof config === 'string' ? load(config) : loaded.get(config);
  if (!whole) throw new UsageError('`check` takes the path of a config, or what `loadConfig` has returned.');
  // It becomes a literal in SQL.
  if (asOf !== undefined && !(typeof asOf === 'string' && isDay(asOf)))
    throw new UsageError('`asOf` must be a date such as 2024-01-31.');
  if (only !== undefined && !(Array.isArray(only) && only.length > 0 && only.every((name) => typeof name === 'string')))
    throw new UsageError('`only` must be a list of table names.');
  if (options.signal && !(options.signal instanceof AbortSignal))
    throw new UsageError('`signal` must be an AbortSignal.');
  const file = whole.files.at(-1) as string;
  requireEntries(whole, file);
  // Every table that waits for its turn listens, so this is a signal of its own.
  const signal = AbortSignal.any(options.signal ? [options.signal] : []);
  setMaxListeners(0, signal);
  signal.throwIfAborted();
  return await withResources(new Home(file), (resources) =>
    runLocalCycle(whole, resources, { only: only && [...only], asOf, full: full === true, signal }),
  );
}
