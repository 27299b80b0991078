import { z } from 'zod';
import { say, words } from '../catalog/sentence.ts';
import type { Connection, Engine } from './engine.ts';
import { codeOf, messageOf, ServerDown, Unverifiable } from './errors.ts';
import { parseUrl, type ServerAddress } from './server-url.ts';
import { type Address, type ConnectionType, connectionType, loadKeys } from './settings.ts';
import { type DriverTls, isTlsTooOld, type Tls, tlsKeys, tlsSettings } from './tls.ts';
import type { Leftovers, UrlParameters } from './url-parameters.ts';

/** A database server, as its URL and settings describe it. `options` are those that only its protocol has. */
export interface Server<Options = unknown> extends ServerAddress {
  tls: Tls;
  options: Options;
  maxConnections: number;
  timeoutMs: number;
}

/** What a protocol has read from the parameters that only its drivers know. */
export interface FromParameters<Options> extends Pick<Connection, 'defaultSchema'> {
  options: Options;
  tls: DriverTls;
}

interface Protocol<Options> extends Pick<ConnectionType, 'aliases' | 'packages'> {
  schemes: [string, ...string[]];
  port: number;
  sqlDialect: string;
  /** A connection sees every database of the server, each as a schema. */
  databaseIsSchema?: true;
  fromParameters(parameters: UrlParameters, scheme: string): FromParameters<Options>;
  leftovers: Leftovers;
  open(server: Server<Options>): Promise<Engine>;
}

export function serverType<Options>(protocol: Protocol<Options>): ConnectionType {
  const account = { user: z.string().min(1).optional(), password: z.string().optional() };
  const keys = { url: z.string(), ...account, tls: tlsKeys.optional(), ...loadKeys };
  const create = (settings: z.output<z.ZodObject<typeof keys>>, folder: string): Connection => {
    const { scheme, address, parameters, writtenPassword } = parseUrl(settings.url, protocol);
    const { options, tls, defaultSchema } = protocol.fromParameters(parameters, scheme);
    const server: Server<Options> = {
      ...address,
      user: settings.user ?? address.user,
      password: settings.password ?? address.password,
      tls: tlsSettings(settings.tls ?? {}, parameters, tls, folder),
      options,
      maxConnections: settings.max_connections,
      timeoutMs: settings.statement_timeout,
    };
    parameters.refuseRest(protocol.leftovers);
    return {
      location: `${protocol.schemes[0]}://${server.host.toLowerCase()}:${server.port}/${server.database ?? ''}`,
      defaultSchema,
      endsInSchema: protocol.databaseIsSchema && Boolean(server.database),
      secrets: [writtenPassword, server.password, server.tls.passphrase].filter((secret) => secret !== undefined),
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

const NETWORK_CAUSES: Record<string, string> = {
  ECONNREFUSED: 'the connection was refused; is the server down?',
  ENOTFOUND: 'the host name is unknown.',
  EAI_AGAIN: 'the host name could not be looked up.',
  ETIMEDOUT: 'the connection timed out.',
};

const OLD_TLS =
  'the server offers only a version of TLS that is too old, as MySQL before 5.7.28 may. Turn on TLS 1.2 there, or accept the old one with `tls: { min_version: TLSv1.1 }` (or TLSv1), or go without: `tls: { mode: disable }`.';

/** Nothing listens, or what listened went away. */
const OUTAGE_CODES = ['ECONNREFUSED', 'ECONNRESET'];

/** `isDown` says that the driver has its own sign of a server that is starting or stopping. */
export function cannotConnect(server: Pick<Server, 'host' | 'port'>, error: unknown, isDown = false): Unverifiable {
  if (error instanceof Unverifiable) return error;
  const address = `${server.host}:${server.port}`;
  const cause = isTlsTooOld(error) ? OLD_TLS : (NETWORK_CAUSES[codeOf(error)] ?? messageOf(error));
  const message = say`Cannot connect to ${words(address)}: ${words(cause)}`;
  return isDown || OUTAGE_CODES.includes(codeOf(error)) ? new ServerDown(message, address) : new Unverifiable(message);
}

export const CONNECT_TIMEOUT_MS = 15_000;
