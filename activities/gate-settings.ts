import type { ConfigFile } from '../config/file.ts';
import { outlineOf } from '../config/outline.ts';
import { ConfigError } from '../config/text.ts';
import type { GateSettings } from '../store/gate-status.ts';

/** The gate's settings as the file has them now. */
export function gateSettingsOf(file: ConfigFile): GateSettings {
  try {
    const config = file.current();
    return { policy: config.policy, configDigest: config.digest, outline: outlineOf(config) };
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    return { policy: file.loaded.policy, configDigest: file.loaded.digest, problem: error.message };
  }
}
