import { constants } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import type { SecureContextOptions } from 'node:tls';
import { z } from 'zod';
import { say, words } from '../catalog/sentence.ts';
import { codeOf, messageOf, Unverifiable } from './errors.ts';
import { resolvePath, SettingError } from './settings.ts';
import type { UrlParameters } from './url-parameters.ts';

const TLS_MODES = ['disable', 'prefer', 'require', 'verify-ca', 'verify-full'] as const;
export type TlsMode = (typeof TLS_MODES)[number];

const MODE_SPELLINGS: Record<string, TlsMode> = {
  ...Object.fromEntries(TLS_MODES.map((mode) => [mode, mode])),
  allow: 'prefer',
  disabled: 'disable',
  false: 'disable',
  0: 'disable',
  preferred: 'prefer',
  required: 'require',
  'no-verify': 'require',
  trust: 'require',
  true: 'verify-full',
  1: 'verify-full',
  'verify-identity': 'verify-full',
};

const TLS_VERSIONS = ['TLSv1', 'TLSv1.1', 'TLSv1.2', 'TLSv1.3'] as const;

export const tlsKeys = z.strictObject({
  mode: z.enum(TLS_MODES).optional(),
  ca: z.string().optional(),
  cert: z.string().optional(),
  key: z.string().optional(),
  min_version: z.enum(TLS_VERSIONS).optional(),
});

type TlsKeys = z.output<typeof tlsKeys>;

export interface Tls extends TlsKeys {
  mode: TlsMode;
  /** Of the key. */
  passphrase?: string;
}

/** What one driver's own parameters say. */
export interface DriverTls extends TlsKeys {
  /** How far the certificate is checked, where something else has only turned TLS on. */
  check?: TlsMode;
}

/** As `ca`, it stands for the authorities that the operating system trusts. */
export const SYSTEM = 'system';

/** Where Debian, Red Hat, SUSE, and macOS or Alpine keep them. */
const SYSTEM_BUNDLES = [
  '/etc/ssl/certs/ca-certificates.crt',
  '/etc/pki/tls/certs/ca-bundle.crt',
  '/etc/ssl/ca-bundle.pem',
  '/etc/ssl/cert.pem',
];

function takeMode(parameters: UrlParameters, check: TlsMode | undefined): TlsMode | undefined {
  const written = parameters.take('sslmode', 'ssl')?.toLowerCase().replace('_', '-');
  if (written === undefined) return undefined;
  if (written === 'true' && check) return check;
  if (Object.hasOwn(MODE_SPELLINGS, written)) return MODE_SPELLINGS[written];
  throw new SettingError('url', `has an unknown TLS mode. Use sslmode=${TLS_MODES.join(', ')}`);
}

function takeOldestVersion(parameters: UrlParameters): Tls['min_version'] {
  const names = [
    'ssl_min_protocol_version',
    'tlsVersions',
    'tls_version',
    'enabledTLSProtocols',
    'enabledSslProtocolSuites',
  ];
  const listed = parameters
    .take(...names)
    ?.toLowerCase()
    .match(/[^,;\s]+/g);
  if (!listed) return undefined;
  const oldest = TLS_VERSIONS.find((version) => listed.includes(version.toLowerCase()));
  if (oldest) return oldest;
  throw new SettingError('url', `has an unknown version of TLS. Use ${TLS_VERSIONS.join(', ')}`);
}

/** The `tls` key goes before the URL's usual parameters, and those before what `ofDriver` has read from one driver's own. */
export function tlsSettings(given: TlsKeys, parameters: UrlParameters, ofDriver: DriverTls, folder: string): Tls {
  const inUrl = {
    mode: takeMode(parameters, ofDriver.check),
    ca: parameters.take('sslrootcert', 'sslca'),
    cert: parameters.take('sslcert'),
    key: parameters.take('sslkey'),
    min_version: takeOldestVersion(parameters),
  };
  const chosen = <Key extends keyof TlsKeys>(key: Key): TlsKeys[Key] =>
    given[key] ?? (inUrl as TlsKeys)[key] ?? ofDriver[key];
  const file = (path: string | undefined): string | undefined => path && resolvePath(folder, path);
  const ca = chosen('ca');
  const mode = chosen('mode') ?? (ca ? 'verify-full' : 'prefer');
  // As in libpq, a named authority is never ignored. Anyone can get a certificate from a public one, so the name counts.
  const checked = ca === SYSTEM ? 'verify-full' : 'verify-ca';
  return {
    mode: ca && mode !== 'disable' && mode !== 'verify-full' ? checked : mode,
    ca: ca === SYSTEM ? ca : file(ca),
    cert: file(chosen('cert')),
    key: file(chosen('key')),
    min_version: chosen('min_version'),
    passphrase: parameters.take('sslpassword'),
  };
}

export interface TlsOptions
  extends Pick<SecureContextOptions, 'minVersion' | 'ciphers' | 'secureOptions' | 'passphrase'> {
  rejectUnauthorized: boolean;
  ca?: string | string[];
  cert?: string;
  key?: string;
}

/** OpenSSL has their signatures only at its lowest level, and such servers may not know safe renegotiation. */
const FOR_OLD_TLS = { ciphers: 'HIGH:!aNULL:@SECLEVEL=0', secureOptions: constants.SSL_OP_LEGACY_SERVER_CONNECT };

/** Undefined when the connection is not to use TLS. */
export function tlsOptions({ tls, host }: { tls: Tls; host: string }): TlsOptions | undefined {
  if (tls.mode === 'disable' || host.startsWith('/')) return undefined;
  const read = (path: string | undefined): string | undefined => {
    try {
      return path && readFileSync(path, 'utf8');
    } catch (error) {
      throw new Unverifiable(say`Cannot read the TLS file ${words(path ?? '')} (${words(codeOf(error))}).`);
    }
  };
  const verifies = tls.mode.startsWith('verify');
  // Where the system has no such file, Node's own list stands in.
  const ca = tls.ca === SYSTEM ? process.env.SSL_CERT_FILE || SYSTEM_BUNDLES.find(existsSync) : tls.ca;
  const isOld = tls.min_version === 'TLSv1' || tls.min_version === 'TLSv1.1';
  return {
    rejectUnauthorized: verifies,
    // Loading the system's authorities takes a tenth of a second, and serves nothing where none is asked.
    ca: verifies ? read(ca) : [],
    cert: read(tls.cert),
    key: read(tls.key),
    passphrase: tls.passphrase,
    minVersion: tls.min_version,
    ...(isOld && FOR_OLD_TLS),
  };
}

/** Whether a handshake failed because the two sides share no version of TLS. */
export function isTlsTooOld(error: unknown): boolean {
  return /unsupported protocol|alert protocol version|legacy sigalg disallowed|unsafe legacy renegotiation/.test(
    messageOf(error),
  );
}
