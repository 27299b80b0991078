import type { z } from 'zod';
import { flag, resolvePath, SettingError, subsection, webAddress, word } from '../../../settings.ts';
import type { ObjectStore } from '../object-store.ts';
import type { S3Settings } from './client.ts';

const settings = subsection({
  endpoint: webAddress.optional(),
  region: word.optional(),
  path_style: flag.optional(),
  access_key_id: word.optional(),
  secret_access_key: word.optional(),
  session_token: word.optional(),
  httpfs: word.optional(),
});

type Written = z.output<typeof settings>;

export const s3: ObjectStore<Written> = {
  key: 's3',
  settings,
  schemes: ['s3', 's3a', 's3n'],
  host: /^[\w.-]+$/,
  example: 's3://bucket/prefix',
  packages: ['@aws-sdk/client-s3'],
  configure(written, folder) {
    const complete = withDefaults(written ?? {}, folder);
    return {
      location: { endpoint: complete.endpoint },
      secrets: [complete.credentials?.secretAccessKey, complete.credentials?.sessionToken],
      duckdbExtension: complete.httpfs,
      open: async (database) => (await import('./storage.ts')).openS3(complete, database),
    };
  },
};

function withDefaults(written: Written, folder: string): S3Settings {
  const { access_key_id: accessKeyId, secret_access_key: secretAccessKey, session_token: sessionToken } = written;
  const credentials = accessKeyId && secretAccessKey ? { accessKeyId, secretAccessKey, sessionToken } : undefined;
  if (!credentials && (accessKeyId ?? secretAccessKey ?? sessionToken))
    throw new SettingError('s3', 'must have both `access_key_id` and `secret_access_key`, or neither');
  const { env } = process;
  const inherited = webAddress.optional().safeParse(env.AWS_ENDPOINT_URL_S3 || env.AWS_ENDPOINT_URL || undefined);
  if (!written.endpoint && !inherited.success)
    throw new SettingError(
      's3',
      'needs an `endpoint`, since AWS_ENDPOINT_URL is not an address such as https://host:9000',
    );
  const endpoint = written.endpoint ?? inherited.data;
  const httpfs = written.httpfs ?? (env.LAKEPROOF_HTTPFS || undefined);
  return {
    endpoint,
    region: written.region ?? (env.AWS_REGION || env.AWS_DEFAULT_REGION || 'us-east-1'),
    pathStyle: written.path_style ?? endpoint !== undefined,
    credentials,
    httpfs: httpfs && resolvePath(folder, httpfs),
  };
}
