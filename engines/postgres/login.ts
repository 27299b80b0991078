import { checkServerIdentity } from 'node:tls';
import pg from 'pg';
import { codeOf, messageOf } from '../errors.ts';
import { CONNECT_TIMEOUT_MS, cannotConnect } from '../server-settings.ts';
import { type TlsOptions, tlsOptions } from '../tls.ts';
import type { PostgresServer } from './parameters.ts';
import { supportedVersion, type Version } from './version.ts';

export interface Login {
  client: pg.Client & { processID: number; secretKey: number };
  version: Version;
}

const asText = { getTypeParser: () => (text: string) => text } as unknown as pg.CustomTypesConfig;

const CANNOT_CONNECT_NOW = '57P03';

/** The driver gives no code to a socket that the server closes during the login. */
function isRestarting(error: unknown): boolean {
  return codeOf(error) === CANNOT_CONNECT_NOW || messageOf(error) === 'Connection terminated unexpectedly';
}

export async function logIn(server: PostgresServer): Promise<Login> {
  try {
    return await attempt(server, tlsOptions(server)).catch((error: unknown) => {
      const tlsDeclined = /does not support SSL|no pg_hba.conf entry.*SSL/.test(messageOf(error));
      if (server.tls.mode === 'prefer' && tlsDeclined) return attempt(server, undefined);
      throw error;
    });
  } catch (error) {
    const noPassword = /client password must be a/.test(messageOf(error));
    throw cannotConnect(
      server,
      noPassword ? new Error('the server asks for a password, and the URL has none.') : error,
      isRestarting(error),
    );
  }
}

async function attempt(server: PostgresServer, tls: TlsOptions | undefined): Promise<Login> {
  const { host, port, user, password, database, options } = server;
  const checksName = server.tls.mode === 'verify-full';
  const client = new pg.Client({
    ...{ host, port, user, password, database },
    ssl: tls
      ? { ...tls, checkServerIdentity: (_, cert) => (checksName ? checkServerIdentity(host, cert) : undefined) }
      : false,
    enableChannelBinding: options.bindsChannel,
    application_name: 'lakeproof',
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    keepAlive: true,
    types: asText,
  });
  // Unheard, an error before the session listens would end the process.
  client.on('error', () => undefined);
  let announced = '';
  client.connection.on('parameterStatus', ({ parameterName, parameterValue }) => {
    if (parameterName === 'server_version') announced = parameterValue;
  });
  try {
    await Promise.race([...(options.bindsChannel ? [unboundLogin(client.connection)] : []), client.connect()]);
    return { client: client as Login['client'], version: supportedVersion(announced) };
  } catch (error) {
    client.connection.stream.destroy();
    throw error;
  }
}

/** Fails, before a password is sent, when the server turns to any other login. The driver would go along with it. */
function unboundLogin(connection: pg.Connection): Promise<never> {
  return new Promise((_, reject) => {
    const refuse = (): void => {
      connection.stream.destroy();
      reject(
        new Error(
          'the URL says channel_binding=require, and the server does not offer SCRAM over TLS to this account.',
        ),
      );
    };
    let isProved = false;
    connection.on('authenticationCleartextPassword', refuse).on('authenticationMD5Password', refuse);
    connection.on('authenticationSASL', ({ mechanisms }) => mechanisms.includes('SCRAM-SHA-256-PLUS') || refuse());
    connection.on('authenticationSASLFinal', () => {
      isProved = true;
    });
    connection.once('readyForQuery', () => isProved || refuse());
  });
}
