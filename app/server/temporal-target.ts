import { readFileSync } from 'node:fs';
import type { TLSConfig } from '@temporalio/client';
import { codeOf } from '../../engines/errors.ts';
import { UsageError } from '../errors.ts';

export interface TemporalTarget {
  address: string;
  namespace: string;
  apiKey?: string;
  tls: TLSConfig | boolean;
}

function fileIn(variable: string): Buffer | undefined {
  const path = process.env[variable];
  try {
    return path ? readFileSync(path) : undefined;
  } catch (error) {
    throw new UsageError(`${variable} names ${path}, which cannot be read (${codeOf(error)}).`);
  }
}

/** A Temporal server that is not the embedded one, if the environment names one. The variables are those of Temporal's own tools. */
export function externalTemporal(): TemporalTarget | undefined {
  const {
    TEMPORAL_ADDRESS: address,
    TEMPORAL_NAMESPACE: namespace,
    TEMPORAL_API_KEY: apiKey,
    TEMPORAL_TLS: given,
    TEMPORAL_TLS_SERVER_NAME: serverName,
  } = process.env;
  if (!address) return undefined;
  const crt = fileIn('TEMPORAL_TLS_CLIENT_CERT_PATH');
  const key = fileIn('TEMPORAL_TLS_CLIENT_KEY_PATH');
  const ca = fileIn('TEMPORAL_TLS_SERVER_CA_CERT_PATH');
  if (!crt !== !key)
    throw new UsageError('TEMPORAL_TLS_CLIENT_CERT_PATH and TEMPORAL_TLS_CLIENT_KEY_PATH must be set together.');
  const usesTls = given ? /^(true|1)$/i.test(given) : Boolean(apiKey || crt || ca || serverName);
  const tls = usesTls && {
    clientCertPair: crt && key && { crt, key },
    serverRootCACertificate: ca,
    serverNameOverride: serverName || undefined,
  };
  return { address, namespace: namespace || 'default', apiKey: apiKey || undefined, tls };
}

export function localTemporal(address: string): TemporalTarget {
  return { address, namespace: 'default', tls: false };
}
