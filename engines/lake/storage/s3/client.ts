import { S3Client } from '@aws-sdk/client-s3';
import { outside, type Sentence, say, words } from '../../../../catalog/sentence.ts';
import { codeOf, Interrupted, messageOf, Unverifiable } from '../../../errors.ts';
import { CONNECT_TIMEOUT_MS } from '../../../server-settings.ts';

export interface S3Settings {
  endpoint?: string;
  region: string;
  pathStyle: boolean;
  /** Absent for the standard AWS chain. */
  credentials?: { accessKeyId: string; secretAccessKey: string; sessionToken?: string };
  /** The file of DuckDB's extension. */
  httpfs?: string;
}

const ATTEMPTS = 5;
const SILENCE_MS = 60_000;

export function s3Client({ endpoint, region, pathStyle, credentials }: S3Settings): S3Client {
  // Its notice about Node versions is for this project's makers, and would land in the middle of a report.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
  return new S3Client({
    endpoint,
    region,
    credentials,
    forcePathStyle: pathStyle,
    followRegionRedirects: true,
    // An endpoint from a profile would move the connection without changing its location.
    ignoreConfiguredEndpointUrls: true,
    maxAttempts: ATTEMPTS,
    responseChecksumValidation: 'WHEN_REQUIRED',
    requestHandler: { connectionTimeout: CONNECT_TIMEOUT_MS, socketTimeout: SILENCE_MS },
  });
}

export function statusOf(error: unknown): number | undefined {
  return (error as { $metadata?: { httpStatusCode?: number } } | undefined)?.$metadata?.httpStatusCode;
}

export function changed(path: Sentence): Interrupted {
  return new Interrupted(say`${path} changed while it was being read.`);
}

/** The store's own message is left out, since it may quote the access key. */
export function s3Error(error: unknown, path: Sentence): Unverifiable {
  if (error instanceof Unverifiable) return error;
  const name = words((error as Error).name);
  const status = statusOf(error);
  if (name === 'CredentialsProviderError') {
    return new Unverifiable(
      say`There are no credentials for ${path}. Set \`s3.access_key_id\` and \`s3.secret_access_key\`, or those of the AWS tools.`,
    );
  }
  if (name === 'NoSuchBucket') return new Unverifiable(say`The bucket of ${path} does not exist.`);
  if (name === 'NoSuchKey' || status === 412) return changed(path);
  if (status === 401 || status === 403)
    return new Unverifiable(
      say`S3 refused access to ${path} (${name}). Check the credentials, and that they may list and read.`,
    );
  if (status !== undefined && status >= 300) return new Unverifiable(say`S3 answered ${status} (${name}) for ${path}.`);
  const cause = codeOf(error) ? words(codeOf(error)) : outside(messageOf(error).split('\n')[0] ?? '', say`${name}`);
  return /^(ECONNRESET|EPIPE|ERR_STREAM_PREMATURE_CLOSE)$/.test(codeOf(error)) || name === 'TimeoutError'
    ? new Interrupted(say`The connection to S3 was lost while reading ${path} (${cause}).`)
    : new Unverifiable(say`Cannot reach S3 for ${path} (${cause}).`);
}
