import type { ConfigFile } from '../config/file.ts';
import type { ConfigFiles } from '../config/files.ts';
import type { Config } from '../config/load.ts';
import { type SharedConfig, sharedPartOf, withLocalCredentials } from '../config/shared.ts';
import { ConfigError } from '../config/text.ts';
import type { CycleRef } from '../store/cycles.ts';
import type { Resources } from './resources.ts';

interface CycleConfig<Form> {
  config: Form;
  /** Why the file did not load when the cycle began. `config` is then its last valid version. */
  problem?: string;
  /** The stored config cannot be decrypted, and this worker's file stands in. No table may be read under it. */
  isUnreadable?: boolean;
}

type Storage = Pick<Resources, 'store' | 'cache'>;

const UNREADABLE = 'The config of this cycle was stored under another masking key, so it cannot be read.';

/** The config that the cycle began with, and this worker's credentials. It needs no activity's context. */
export async function configOfCycle(ref: CycleRef, files: ConfigFiles, storage: Storage): Promise<Config> {
  const { config, isUnreadable } = await loadCycleConfig(ref, files, storage);
  if (isUnreadable) throw new ConfigError(UNREADABLE);
  return config;
}

/** If the cycle has no config yet, this worker's file becomes it, unless another worker comes first. */
export async function loadCycleConfig(
  ref: CycleRef,
  files: ConfigFiles,
  { store, cache }: Storage,
): Promise<CycleConfig<Config>> {
  const file = files.named((await store.decisions.migration(ref.migration)).name);
  // Encrypted, since a filter may hold personal values, or whatever a variable does.
  const sealed = (await store.cycleConfigs.get(ref)) ?? (await store.cycleConfigs.add(ref, cache.seal(read(file))));
  const stored = cache.unseal<CycleConfig<SharedConfig>>(sealed);
  if (!stored) return { config: file.lastValid(), problem: UNREADABLE, isUnreadable: true };
  return { config: withLocalCredentials(stored.config, file.lastValid(), file.path), problem: stored.problem };
}

/** Stores nothing: for a cycle that has no config yet, this worker's file stands in. */
export async function configOfCycleOrFile(ref: CycleRef, files: ConfigFiles, storage: Storage): Promise<Config> {
  const { cycleConfigs, decisions } = storage.store;
  if (await cycleConfigs.get(ref)) return (await loadCycleConfig(ref, files, storage)).config;
  return files.named((await decisions.migration(ref.migration)).name).lastValid();
}

function read(file: ConfigFile): CycleConfig<SharedConfig> {
  try {
    return { config: sharedPartOf(file.forComparing()) };
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    return { config: sharedPartOf(file.loaded), problem: error.message };
  }
}
