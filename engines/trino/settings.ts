import { z } from 'zod';
import type { Connection } from '../engine.ts';
import { messageOf } from '../errors.ts';
import { type ParsedUrl, parseUrl } from '../server-url.ts';
import { type ConnectionType, connectionType, loadKeys, SettingError } from '../settings.ts';
import { tlsKeys, tlsSettings } from '../tls.ts';
import type { Cluster } from './cluster.ts';
import { LEFTOVERS, takeClientTags, takeTls } from './parameters.ts';

const word = z.string().min(1).optional();
const keys = {
  url: z.string(),
  catalog: word,
  schema: word,
  user: word,
  password: word,
  token: word,
  tls: tlsKeys.optional(),
  ...loadKeys,
};

const FORM = 'must look like trino://user@host:8080/catalog/schema';
const NO_PORT = 0;

function readUrl(url: string): ParsedUrl {
  try {
    return parseUrl(url, { schemes: ['trino', 'http', 'https'], port: NO_PORT });
  } catch (error) {
    throw messageOf(error).startsWith('must look like') ? new SettingError('url', FORM) : error;
  }
}

export const trino: ConnectionType = connectionType({
  keys,
  address: { key: 'url', pattern: /^(jdbc:)?(trino|https?):\/\//i, roles: ['mart', 'lake'], schemes: ['trino'] },
  create: toConnection,
});

function toConnection(settings: z.output<z.ZodObject<typeof keys>>, folder: string): Connection {
  const { address, parameters, writtenPassword } = readUrl(settings.url);
  const [first, second, ...beyond] = address.database?.replace(/\/$/, '').split('/') ?? [];
  const [catalogInUrl, schemaInUrl] = [
    parameters.takeBeside(first, 'catalog'),
    parameters.takeBeside(second, 'schema'),
  ];
  if (beyond.length > 0 || !/^[\w.:-]+$/.test(address.host)) throw new SettingError('url', FORM);
  // Trino folds every name to lower case.
  const catalog = (settings.catalog ?? catalogInUrl)?.toLowerCase();
  if (!catalog) throw new SettingError('url', `${FORM}, or \`catalog\` must name the catalog`);
  const password = settings.password ?? address.password;
  const tokenInUrl = parameters.take('accessToken');
  const token = (settings.token ?? tokenInUrl)?.trim();
  const user = settings.user ?? address.user;
  if (password && token) throw new SettingError('token', 'cannot be given together with a password');
  if (password && !user) throw new SettingError('url', 'needs the user to whom the password belongs');
  if (token && !/^[!-~]+$/.test(token)) throw new SettingError('token', 'must be one line without spaces');

  const scheme = /^\s*(https?):/i.exec(settings.url)?.[1]?.toLowerCase();
  const ofDriver = takeTls(parameters);
  const tls = tlsSettings(settings.tls ?? {}, parameters, ofDriver, folder);
  // HTTP cannot negotiate TLS, so what is left open is decided here.
  if (tls.mode === 'prefer') {
    const isSecure = scheme ? scheme === 'https' : password || token || tls.cert || [443, 8443].includes(address.port);
    tls.mode = isSecure ? (ofDriver.check ?? 'verify-full') : 'disable';
  }
  const isPlain = tls.mode === 'disable';
  if (scheme && isPlain !== (scheme === 'http'))
    throw new SettingError('url', `starts with ${scheme}://, which contradicts the TLS mode ${tls.mode}`);
  if (isPlain && (password || token))
    throw new SettingError('url', 'must use TLS, since a password or token is never sent without it');

  const cluster: Cluster = {
    host: address.host,
    port: address.port || (isPlain ? (scheme ? 80 : 8080) : 443),
    catalog,
    schema: (settings.schema ?? schemaInUrl)?.toLowerCase(),
    user: user ?? (token || tls.cert ? undefined : 'lakeproof'),
    password,
    token,
    clientTags: takeClientTags(parameters),
    tls,
    timeoutMs: settings.statement_timeout,
  };
  parameters.refuseRest(LEFTOVERS);
  return {
    location: `trino://${cluster.host.toLowerCase()}:${cluster.port}/${catalog}`,
    defaultSchema: cluster.schema,
    secrets: [writtenPassword, password, token, tls.passphrase].filter((secret) => secret !== undefined),
    slots: settings.max_connections,
    local: false,
    sqlDialect: 'trino',
    open: async () => new (await import('./engine.ts')).TrinoEngine(cluster),
  };
}
