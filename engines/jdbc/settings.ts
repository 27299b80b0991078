import { z } from 'zod';
import { eitherOf } from '../../cutover/wording.ts';
import type { Connection } from '../engine.ts';
import {
  type ConnectionType,
  connectionType,
  loadKeys,
  resolvePath,
  SettingError,
  wholeNumber,
  word,
} from '../settings.ts';
import type { Database } from './database.ts';
import { PROFILES, profilesFor } from './profiles/registry.ts';
import { isSecretName, readUrl } from './url.ts';

const oneOrMore = z.preprocess((value) => (typeof value === 'string' ? [value] : value), z.array(word).min(1));

const keys = {
  url: word,
  user: z.string().optional(),
  password: z.string().optional(),
  driver: oneOrMore,
  driver_class: word.optional(),
  properties: z.record(z.string(), z.string()).optional(),
  profile: word.optional(),
  schemas: oneOrMore.optional(),
  fetch_size: wholeNumber(1).optional(),
  ...loadKeys,
};

export const jdbc: ConnectionType = connectionType({
  keys,
  address: { key: 'url', pattern: /^jdbc:/i, roles: ['mart', 'lake'] },
  create: toConnection,
});

function toConnection(settings: z.output<z.ZodObject<typeof keys>>, folder: string): Connection {
  const { url, user, password } = settings;
  const address = readUrl(url, settings.properties);
  const profiles = profilesFor(url, settings.profile);
  const [likeliest] = profiles;
  if (!likeliest) throw new SettingError('profile', `must be ${eitherOf(PROFILES.map(({ name }) => name))}`);
  const given = {
    ...settings.properties,
    ...(user !== undefined && { user }),
    ...(password !== undefined && { password }),
  };
  const hidden = Object.entries(given).flatMap(([name, value]) => (isSecretName(name) && value !== '' ? value : []));
  const database: Database = {
    url,
    address,
    folder,
    drivers: settings.driver.map((path) => resolvePath(folder, path)),
    driverClass: settings.driver_class,
    properties: { ...likeliest.properties, ...given },
    profiles,
    isProfileChosen: settings.profile !== undefined,
    schemas: settings.schemas,
    fetchSize: settings.fetch_size,
    maxConnections: settings.max_connections,
    timeoutMs: settings.statement_timeout,
  };
  return {
    location: address.location,
    secrets: [...address.secrets, ...hidden],
    slots: settings.max_connections,
    local: false,
    sqlDialect: likeliest.sqlDialect,
    open: async () => new (await import('./engine.ts')).JdbcEngine(database),
  };
}
