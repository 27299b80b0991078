import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { parseEnv } from 'node:util';
import { resolvePath } from '../engines/settings.ts';
import type { Path } from './source.ts';
import { ConfigError, readText } from './text.ts';

export type Environment = Record<string, string | undefined>;

const PLACEHOLDER = /\$\$\{|\$\{(?:(\w+)|file:(?!-)([^}]*?))(?::-([^}]*))?\}/g;

/** The keys whose values stay with the worker. All others are stored, and shown in the evidence. */
const CREDENTIAL_KEY = /^(url|user|client_id)$|password|secret|token$|key(_id)?$/i;

function mayHoldSecret([section, , part, ...deeper]: Path): boolean {
  if (section === 'notify') return part === 'url';
  if (section !== 'connections' || part === 'columns' || part === 'types' || part === 'tls' || part === 'versions')
    return false;
  return CREDENTIAL_KEY.test(String(deeper.at(-1) ?? part));
}

/** Fills in what the config in one folder takes from the environment and from files. */
export class Placeholders {
  /** The process's variables, over those of a `.env` file in the folder. */
  readonly environment: Environment;
  /** What was read from files. */
  readonly secrets: string[] = [];

  constructor(private readonly folder: string) {
    const file = join(folder, '.env');
    this.environment = { ...(existsSync(file) ? parseEnv(readText(file)) : {}), ...process.env };
  }

  /** Replaces `${NAME}` and `${file:PATH}`, each of which may end in `:-fallback`. `$${` stands for itself. */
  expand(text: string, path: Path, complain: (message: string) => void): string {
    return text.replace(PLACEHOLDER, (whole, name?: string, file?: string, fallback?: string, at = 0) => {
      try {
        if (name !== undefined) return this.variable(name, fallback);
        if (file === undefined) return '${';
        if (!mayHoldSecret(path))
          throw new ConfigError(
            'A secret from a file can stand only in a URL, a user, a password, a token or an access key.',
          );
        const secret = this.secret(file.trim(), fallback);
        // A file holds the password itself, in which % and @ are ordinary characters.
        const isInUrl = /:\/\/[^/]*$/.test(text.slice(0, at)) && /^(:.*)?@/.test(text.slice(at + whole.length));
        return isInUrl ? encodeURIComponent(secret) : secret;
      } catch (error) {
        if (!(error instanceof ConfigError)) throw error;
        complain(error.message);
        return '';
      }
    });
  }

  private variable(name: string, fallback: string | undefined): string {
    const given = Object.hasOwn(this.environment, name) ? this.environment[name] : undefined;
    const value = fallback === undefined ? given : given || fallback;
    if (value !== undefined) return value;
    throw new ConfigError(
      `The environment variable ${name} is not set. Export it, or put it in a .env file beside the config.`,
    );
  }

  private secret(written: string, fallback: string | undefined): string {
    const file = resolvePath(this.folder, written);
    if (fallback !== undefined && !existsSync(file)) return fallback;
    const secret = readText(file, `The secret's file ${file}`).replace(/\n\s*$/, '');
    if (secret === '' && fallback === undefined) throw new ConfigError(`The secret's file ${file} is empty.`);
    if (secret !== '') this.secrets.push(secret);
    return secret || (fallback ?? '');
  }
}
