import { SettingError } from '../settings.ts';
import { type DriverTls, SYSTEM, type TlsMode } from '../tls.ts';
import type { Leftovers, UrlParameters } from '../url-parameters.ts';

/* The parameters of Trino's JDBC driver and of its SQLAlchemy dialect. */

export const LEFTOVERS: Leftovers = {
  harmless: [
    // Labels.
    'source clientInfo traceToken applicationNamePrefix application_name',
    // How a driver waits, fetches and prepares.
    '*timeout max_attempts disableCompression encoding explicitPrepare legacy_* experimental_python_types assume*',
    'validateConnection httpLoggingLevel SSLTrustStoreType',
    // Lakeproof reads exact text, in UTC.
    'timezone locale',
    'externalAuthentication=false',
  ],
  remedies: {
    'SSLKeyStore* SSLUseSystemKeyStore SSLTrustStorePassword': 'Give PEM files as `tls: { ca, cert, key }`',
    'Kerberos* externalAuthentication*': 'Sign in with a `password` or a `token`',
    'sessionUser roles extraCredential* sessionProperties http_headers path': 'Use an account that has this by default',
    'httpProxy socksProxy hostnameInCertificate dnsResolver*':
      'Give an address at which the coordinator itself answers',
  },
};

const VERIFICATIONS: Record<string, TlsMode> = { FULL: 'verify-full', CA: 'verify-ca', NONE: 'require' };

export function takeTls(parameters: UrlParameters): DriverTls {
  const store = parameters.take('SSLTrustStorePath');
  if (store && !/\.(pem|crt|cer)$/i.test(store))
    throw new SettingError('url', 'has an `SSLTrustStorePath` that is not a PEM file. Give one as `tls: { ca }`');
  const usesSystem = parameters.takeFlag('SSLUseSystemTrustStore');
  // SQLAlchemy's is JSON: true, false, or a path.
  const verify = parameters.take('verify')?.replace(/^"|"$/g, '') ?? '';
  const verifyPath = /^(true|false|)$/i.test(verify) ? undefined : verify;
  const check =
    parameters.takeChoice('SSLVerification', VERIFICATIONS) ?? (/^false$/i.test(verify) ? 'require' : undefined);
  return {
    mode: parameters.takeChoice<TlsMode>('http_scheme', { https: check ?? 'verify-full', http: 'disable' }),
    check,
    ca: store || verifyPath || (usesSystem ? SYSTEM : undefined),
    cert: parameters.take('cert'),
    key: parameters.take('key'),
  };
}

/** They choose the resource group, and so how much of the cluster a query may take. SQLAlchemy's are a JSON list. */
export function takeClientTags(parameters: UrlParameters): string | undefined {
  const tags = parameters.take('clientTags')?.replace(/[[\]"]/g, '');
  if (tags && !/^[ -~]+$/.test(tags)) throw new SettingError('url', 'has `clientTags` that are not ASCII');
  return tags || undefined;
}
