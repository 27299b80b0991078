import { readFileSync } from 'node:fs';
import { z } from 'zod';
import { say, words } from '../catalog/sentence.ts';
import type { Connection, Engine } from './engine.ts';
import { codeOf, messageOf, ServerDown, Unverifiable } from './errors.ts';
import { type Address, type ConnectionType, connectionType, loadKeys, resolvePath, SettingError } from './settings.ts';

const TLS_MODES = ['disable', 'prefer', 'require', 'verify-ca', 'verify-full'] as const;
type TlsMode = (typeof TLS_MODES)[number];

const MODE_SPELLINGS: Record<string, TlsMode> = {
  ...Object.fromEntries(TLS_MODES.map((mode) => [mode, mode])),
  allow: 'prefer',
  disabled: 'disable',
  false: 'disable',
  preferred: 'prefer',
  required: 'require',
  'no-verify': 'require',
  true: 'verify-full',
  'verify-identity': 'verify-full',
};

export const tlsKeys = z.strictObject({
  mode: z.enum(TLS_MODES).optional(),
  ca: z.string().optional(),
  cert: z.string().optional(),
  key: z.string().optional(),
});

/** A database server, as its URL and settings describe it. */
export interface Server {
  /** A host name, an address, or the path of a socket. */
  host: string;
  port: number;
  user?: string;
  password?: string;
  database?: string;
  tls: z.output<typeof tlsKeys> & { mode: TlsMode };
  /** The server is on this machine, or the URL says `allowPublicKeyRetrieval=true`. */
  trustsNetwork: boolean;
  maxConnections: number;
  timeoutMs: number;
}

interface Protocol extends Pick<ConnectionType, 'aliases' | 'packages'> {
  schemes: [string, ...string[]];
  port: number;
  sqlDialect: string;
  open(server: Server): Promise<Engine>;
}

export function serverType(protocol: Protocol): ConnectionType {
  const keys = { url: z.string(), tls: tlsKeys.optional(), ...loadKeys };
  const create = (settings: z.output<z.ZodObject<typeof keys>>, folder: string): Connection => {
    const { address, parameters, writtenPassword } = parseUrl(settings.url, protocol);
    const server: Server = {
      ...address,
      tls: tlsSettings(settings.tls ?? {}, parameters, folder),
      trustsNetwork:
        /^(localhost$|127\.[\d.]+$|::1$|\/)/.test(address.host) || parameters.get('allowpublickeyretrieval') === 'true',
      maxConnections: settings.max_connections,
      timeoutMs: settings.statement_timeout,
    };
    return {
      location: `${protocol.schemes[0]}://${server.host.toLowerCase()}:${server.port}/${server.database ?? ''}`,
      secrets: [writtenPassword, server.password].filter((secret) => secret !== undefined),
      // One connection is kept for noticing that a scan is in a writer's way.
      slots: Math.max(1, server.maxConnections - 1),
      local: false,
      sqlDialect: protocol.sqlDialect,
      open: () => protocol.open(server),
    };
  };
  const { schemes, aliases, packages } = protocol;
  const pattern = new RegExp(`^(jdbc:)?(${schemes.join('|')}).*://`, 'i');
  const address: Address = { key: 'url', pattern, roles: ['mart'], schemes: [schemes[0]] };
  return connectionType({ keys, aliases, address, packages, create });
}

function decode(part: string | undefined): string | undefined {
  try {
    return part ? decodeURIComponent(part) : undefined;
  } catch {
    return part;
  }
}

interface ParsedUrl {
  address: Pick<Server, 'host' | 'port' | 'user' | 'password' | 'database'>;
  parameters: Map<string, string>;
  writtenPassword?: string;
}

/** Not `new URL`, which misreads the `#`, `/` and `?` that people leave unescaped in passwords. */
export function parseUrl(url: string, { schemes, port: defaultPort }: Pick<Protocol, 'schemes' | 'port'>): ParsedUrl {
  const form =
    /^(?:jdbc:)?([a-z]+)(?:\+\w+)?:\/\/(?:([^:/?]*)(?::(.*))?@)?(\[[^\]]+\]|[^:/?@]*)(?::(\d{1,5}))?(?:\/([^?]*))?(?:\?(.*))?$/is;
  const [, scheme = '', user, password, host = '', port, database, query] = form.exec(url.trim()) ?? [];
  if (!schemes.includes(scheme.toLowerCase()) || Number(port ?? 0) > 65_535) {
    throw new SettingError('url', `must look like ${schemes[0]}://user:password@host:${defaultPort}/database`);
  }
  const parameters = new Map(
    [...new URLSearchParams(query)].map(([name, value]) => [name.toLowerCase().replace(/[-_]/g, ''), value]),
  );
  const socket = parameters.get('host') ?? parameters.get('socket') ?? parameters.get('socketpath');
  return {
    address: {
      host: socket ?? decode(host.replace(/^\[|\]$/g, '')) ?? 'localhost',
      port: Number(port ?? parameters.get('port') ?? defaultPort),
      user: decode(user) ?? parameters.get('user'),
      password: decode(password) ?? parameters.get('password'),
      database: decode(database),
    },
    parameters,
    writtenPassword: password,
  };
}

export function tlsSettings(
  given: z.output<typeof tlsKeys>,
  parameters: Map<string, string>,
  folder: string,
): Server['tls'] {
  const file = (path: string | undefined): string | undefined => path && resolvePath(folder, path);
  const ca = file(given.ca ?? parameters.get('sslrootcert') ?? parameters.get('sslca'));
  const written = (parameters.get('sslmode') ?? parameters.get('ssl'))?.toLowerCase().replace('_', '-');
  const mode = given.mode ?? MODE_SPELLINGS[written ?? (ca ? 'verify-full' : 'prefer')];
  if (!mode) throw new SettingError('url', `has an unknown TLS mode. Use sslmode=${TLS_MODES.join(', ')}`);
  return {
    // As in libpq, a named authority is never ignored.
    mode: ca && (mode === 'require' || mode === 'prefer') ? 'verify-ca' : mode,
    ca,
    cert: file(given.cert ?? parameters.get('sslcert')),
    key: file(given.key ?? parameters.get('sslkey')),
  };
}

export type TlsOptions = { rejectUnauthorized: boolean; ca?: string | string[]; cert?: string; key?: string };

/** Undefined when the connection is not to use TLS. */
export function tlsOptions({ tls, host }: Pick<Server, 'tls' | 'host'>): TlsOptions | undefined {
  if (tls.mode === 'disable' || host.startsWith('/')) return undefined;
  const read = (path: string | undefined): string | undefined => {
    try {
      return path && readFileSync(path, 'utf8');
    } catch (error) {
      throw new Unverifiable(say`Cannot read the TLS file ${words(path ?? '')} (${words(codeOf(error))}).`);
    }
  };
  const verifies = tls.mode.startsWith('verify');
  return {
    rejectUnauthorized: verifies,
    // Loading the system's authorities takes a tenth of a second, and serves nothing where none is asked.
    ca: verifies ? read(tls.ca) : [],
    cert: read(tls.cert),
    key: read(tls.key),
  };
}

const NETWORK_CAUSES: Record<string, string> = {
  ECONNREFUSED: 'the connection was refused; is the server down?',
  ENOTFOUND: 'the host name is unknown.',
  EAI_AGAIN: 'the host name could not be looked up.',
  ETIMEDOUT: 'the connection timed out.',
};

/** Nothing listens, or what listened went away. */
const OUTAGE_CODES = ['ECONNREFUSED', 'ECONNRESET'];

/** `isDown` says that the driver has its own sign of a server that is starting or stopping. */
export function cannotConnect(server: Pick<Server, 'host' | 'port'>, error: unknown, isDown = false): Unverifiable {
  if (error instanceof Unverifiable) return error;
  const address = `${server.host}:${server.port}`;
  const message = say`Cannot connect to ${words(address)}: ${words(NETWORK_CAUSES[codeOf(error)] ?? messageOf(error))}`;
  return isDown || OUTAGE_CODES.includes(codeOf(error)) ? new ServerDown(message, address) : new Unverifiable(message);
}

export const CONNECT_TIMEOUT_MS = 15_000;
