import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { parseEnv } from 'node:util';
import { readText } from './text.ts';

export type Environment = Record<string, string | undefined>;

/** The process's variables, over those of a `.env` file in the folder. */
export function environmentOf(folder: string): Environment {
  const file = join(folder, '.env');
  return { ...(existsSync(file) ? parseEnv(readText(file)) : {}), ...process.env };
}

/** Replaces `${NAME}` and `${NAME:-fallback}`. `$${` stands for itself. */
export function expandVariables(text: string, environment: Environment, onUnset: (name: string) => void): string {
  return text.replace(
    /\$\$\{|\$\{(\w+)(?::-([^}]*))?\}/g,
    (_, name: string | undefined, fallback: string | undefined) => {
      if (name === undefined) return '${';
      const given = Object.hasOwn(environment, name) ? environment[name] : undefined;
      const value = fallback === undefined ? given : given || fallback;
      if (value === undefined) onUnset(name);
      return value ?? '';
    },
  );
}
