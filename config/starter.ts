import { appendFileSync, chmodSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { parseEnv } from 'node:util';
import { CONNECTION_TYPES, describeAddresses, isJdbcUrl, settingsFor } from '../engines/registry.ts';
import { type Role, SettingError } from '../engines/settings.ts';
import { jdbcFormOf } from './jdbc-forms.ts';
import { Placeholders } from './placeholders.ts';
import { ConfigError } from './text.ts';
import { section } from './validation.ts';

export interface Starter {
  name: string;
  /** A URL or a path each. */
  mart: string;
  lake: string;
  /** Jars, and folders of them, for the JDBC URLs. */
  drivers?: string[];
  /** Called with the folder that awaits the jars, if there are JDBC URLs and no `drivers`. */
  onDriverFolder?(folder: string): void;
}

const DRIVER_FOLDER = './drivers/';

/** Writes a first config. A URL with a password goes to `.env` instead; the variables so stored are returned. */
export function writeStarter(file: string, { name, mart, lake, drivers = [], onDriverFolder }: Starter): string[] {
  const folder = dirname(resolve(file));
  const placeholders = new Placeholders(folder);
  const { environment } = placeholders;
  /** As `.env` spells them, by their variables. */
  const secrets = new Map<string, string>();
  const fromConfig = (path: string): string =>
    isAbsolute(path) || path.includes('${') ? path : `./${relative(folder, resolve(path))}`;
  const jars = drivers.map(fromConfig);
  const driver = jars.length > 1 ? jars : (jars[0] ?? DRIVER_FOLDER);

  const connection = (role: Role, given: string): { type: string; line: string } => {
    const expand = (key: string): string =>
      placeholders.expand(given, ['connections', role, key], (message) => {
        throw new ConfigError(message);
      });
    const { type, key } = settingsFor(expand('url').trim(), drivers.length > 0);
    const place = expand(key);
    const form = key === 'path' && !existsSync(place) ? jdbcFormOf(place.trim()) : undefined;
    if (form) throw new ConfigError(`The ${role} is reached through its JDBC driver. Give a URL such as '${form}'.`);
    const more = type === 'jdbc' ? { driver } : {};
    let value = key === 'path' && !given.includes('://') ? fromConfig(given) : given;
    if (hasPassword(type, { [key]: place, ...more }, role) && given === place) {
      let variable = Object.keys(environment).find((known) => environment[known] === place);
      if (variable === undefined) {
        for (variable = `${role.toUpperCase()}_URL`; variable in environment; ) variable += '_2';
        // A JDBC driver need not decode an escape.
        secrets.set(variable, quoted(type === 'jdbc' ? place : place.replaceAll("'", '%27'), role));
      }
      value = `\${${variable}}`;
    }
    const settings = Object.entries({ [key]: value, ...more }).map(([own, item]) => `${own}: ${JSON.stringify(item)}`);
    return { type, line: `  ${role}: { type: ${type}, ${settings.join(', ')} }` };
  };
  const connections = [connection('mart', mart), connection('lake', lake)];
  const usesJdbc = connections.some(({ type }) => type === 'jdbc');
  if (drivers.length > 0 && !usesJdbc)
    throw new ConfigError('A driver is only for a URL that starts with jdbc:, and neither of these does.');

  mkdirSync(folder, { recursive: true });
  for (const [variable, url] of secrets) {
    const dotenv = join(folder, '.env');
    appendFileSync(dotenv, `${existsSync(dotenv) ? '\n' : ''}${variable}=${url}\n`, { mode: 0o600 });
    chmodSync(dotenv, 0o600);
  }
  const lines = connections.map(({ line }) => line);
  writeFileSync(file, template(name, lines));
  if (usesJdbc && drivers.length === 0) {
    mkdirSync(join(folder, DRIVER_FOLDER), { recursive: true });
    onDriverFolder?.(join(folder, DRIVER_FOLDER));
  }
  return [...secrets.keys()];
}

function hasPassword(type: string, settings: Record<string, unknown>, role: Role): boolean {
  const kind = CONNECTION_TYPES[type] as (typeof CONNECTION_TYPES)[string];
  try {
    return kind.create(section(kind.keys).parse(settings), '.').secrets.length > 0;
  } catch (error) {
    const cause = error instanceof SettingError ? error.message : 'must not be empty';
    const suitsDriver = type !== 'jdbc' && isJdbcUrl(String(settings.url));
    const advice = suitsDriver
      ? 'With --driver, the URL goes to a JDBC driver as it is'
      : `It can be ${describeAddresses()}`;
    throw new ConfigError(`The ${role} ${cause}. ${advice}.`);
  }
}

/** `.env` has three kinds of quotes, and no escape for any. */
function quoted(url: string, role: Role): string {
  const spellings = ["'", '`', '"'].map((mark) => `${mark}${url}${mark}`);
  const exact = spellings.find((spelling) => parseEnv(`URL=${spelling}\n`).URL === url);
  if (exact) return exact;
  throw new ConfigError(
    `The ${role}'s URL has quotes that .env cannot hold. Leave the password out, and add it to the config as \`password\`.`,
  );
}

const DEFAULT_ENTRY = `  # Every table of the mart's default schema, paired with the lake by name.
  - source: mart.*
    target: lake.*`;

/** The text that `writeStarter` wrote, with other lines in `compare`. */
export function withEntries(starter: string, lines: string[]): string {
  return starter.replace(DEFAULT_ENTRY, () => lines.map((line) => `  ${line}`).join('\n'));
}

const template = (name: string, connections: string[]): string => `name: ${JSON.stringify(name)}

connections:
${connections.join('\n')}

compare:
${DEFAULT_ENTRY}
  # An entry for one table adds to the wildcard's:
  # - source: mart.orders
  #   columns:
  #     amount: { tolerance: 0.01 }
  #     etl_batch: { ignore: "load bookkeeping" }

schedule: { cron: "0 6 * * *", timezone: UTC }

cutover: { clean_cycles: 30, min_days: 30, approvals: 1, max_age: 8d }
`;
