import { type Config, type LoadedConfig, loadConfig } from './load.ts';
import { ConfigError } from './text.ts';

/** A config that is read again whenever it is needed, so that edits take effect without a restart. */
export class ConfigFile {
  /** The latest version that was valid. */
  loaded: LoadedConfig;

  constructor(readonly path: string) {
    this.loaded = loadConfig(path);
  }

  current(): LoadedConfig {
    const config = loadConfig(this.path);
    if (config.name !== this.loaded.name)
      throw new ConfigError(`${this.path}: \`name\` has changed. Change it back, or restart the server.`);
    this.loaded = config;
    return config;
  }

  /** For work that must go on while the file is being edited. */
  lastValid(): LoadedConfig {
    try {
      return this.current();
    } catch (error) {
      if (error instanceof ConfigError) return this.loaded;
      throw error;
    }
  }

  forComparing(): LoadedConfig {
    return requireEntries(this.current(), this.path);
  }
}

export function requireEntries<Loaded extends Config>(config: Loaded, path: string): Loaded {
  if (config.entries.length > 0) return config;
  throw new ConfigError(
    `${path}: \`compare\` is missing. Add an entry such as { source: "mart.*", target: "lake.*" }.`,
  );
}
