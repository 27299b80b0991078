import { appendFileSync, chmodSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { CONNECTION_TYPES, describeAddresses, settingsFor } from '../engines/registry.ts';
import { SettingError } from '../engines/settings.ts';
import { Placeholders } from './placeholders.ts';
import { ConfigError } from './text.ts';
import { section } from './validation.ts';

export interface Starter {
  name: string;
  /** A URL or a path each. */
  mart: string;
  lake: string;
}

/** Writes a first config. A URL with a password goes to `.env` instead; the variables so stored are returned. */
export function writeStarter(file: string, { name, mart, lake }: Starter): string[] {
  const folder = dirname(resolve(file));
  const placeholders = new Placeholders(folder);
  const { environment } = placeholders;
  const secrets = new Map<string, string>();
  const connection = (role: string, given: string): string => {
    const expand = (key: string): string =>
      placeholders.expand(given, ['connections', role, key], (message) => {
        throw new ConfigError(message);
      });
    const { type, key } = settingsFor(expand('url'));
    const place = expand(key);
    let value =
      key === 'path' && !isAbsolute(given) && !given.includes('://') && given === place
        ? `./${relative(folder, resolve(given))}`
        : given;
    if (hasPassword(type, { [key]: place }, role) && given === place) {
      let variable = Object.keys(environment).find((known) => environment[known] === place);
      if (variable === undefined) {
        for (variable = `${role.toUpperCase()}_URL`; variable in environment; ) variable += '_2';
        secrets.set(variable, place);
      }
      value = `\${${variable}}`;
    }
    return `  ${role}: { type: ${type}, ${key}: ${JSON.stringify(value)} }`;
  };
  const connections = [connection('mart', mart), connection('lake', lake)];
  mkdirSync(folder, { recursive: true });
  for (const [variable, url] of secrets) {
    const dotenv = join(folder, '.env');
    appendFileSync(dotenv, `${existsSync(dotenv) ? '\n' : ''}${variable}='${url.replaceAll("'", '%27')}'\n`, {
      mode: 0o600,
    });
    chmodSync(dotenv, 0o600);
  }
  writeFileSync(file, template(name, connections));
  return [...secrets.keys()];
}

function hasPassword(type: string, settings: object, role: string): boolean {
  const kind = CONNECTION_TYPES[type] as (typeof CONNECTION_TYPES)[string];
  try {
    return kind.create(section(kind.keys).parse(settings), '.').secrets.length > 0;
  } catch (error) {
    const cause = error instanceof SettingError ? error.message : 'must not be empty';
    throw new ConfigError(`The ${role} ${cause}. It can be ${describeAddresses()}.`);
  }
}

const template = (name: string, connections: string[]): string => `name: ${JSON.stringify(name)}

connections:
${connections.join('\n')}

compare:
  # Every table of the mart's default schema, paired with the lake by name.
  - source: mart.*
    target: lake.*
  # An entry for one table adds to the wildcard's:
  # - source: mart.orders
  #   columns:
  #     amount: { tolerance: 0.01 }
  #     etl_batch: { ignore: "load bookkeeping" }

schedule: { cron: "0 6 * * *", timezone: UTC }

cutover: { clean_cycles: 30, min_days: 30, approvals: 1, max_age: 8d }
`;
