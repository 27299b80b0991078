import { join, sep } from 'node:path';
import { z } from 'zod';
import {
  type ConnectionType,
  connectionType,
  loadKeys,
  parsed,
  realPath,
  resolvePath,
  SettingError,
} from '../settings.ts';

export interface S3Settings {
  endpoint?: string;
  region: string;
  pathStyle: boolean;
  /** Absent for the standard AWS chain. */
  credentials?: { accessKeyId: string; secretAccessKey: string; sessionToken?: string };
  /** The file of DuckDB's extension. */
  httpfs?: string;
}

export type CatalogSettings = z.output<typeof catalogKeys>;

export interface LakeSettings {
  /** A folder, or `s3://bucket/prefix`. Absent with a catalog. */
  root?: string;
  catalog?: CatalogSettings;
  s3?: S3Settings;
  /** The chosen Delta version or Iceberg snapshot, by `table` or `schema.table`. */
  versions: Record<string, string>;
  timeoutMs: number;
}

const word = z.string().trim().min(1);
const flag = parsed((text) => ({ true: true, false: false })[text.trim().toLowerCase()], 'true or false');
const webAddress = parsed((text) => {
  const url = URL.canParse(text.trim()) ? new URL(text.trim()) : undefined;
  const isPlain = url && /^https?:$/.test(url.protocol) && !(url.username || url.password || url.search || url.hash);
  return isPlain ? url.href.replace(/\/+$/, '') : undefined;
}, 'an address such as https://host:9000, without a password or parameters');

/** A key without a value counts as not written, as elsewhere in the config. */
const blankless = (value: unknown): unknown =>
  value && typeof value === 'object'
    ? Object.fromEntries(Object.entries(value).filter(([, item]) => item !== null))
    : value;

const s3Keys = z.strictObject({
  endpoint: webAddress.optional(),
  region: word.optional(),
  path_style: flag.optional(),
  access_key_id: word.optional(),
  secret_access_key: word.optional(),
  session_token: word.optional(),
  httpfs: word.optional(),
});

const catalogKeys = z.strictObject({
  url: webAddress,
  warehouse: word.optional(),
  namespace: word.optional(),
  token: word.optional(),
  client_id: word.optional(),
  client_secret: word.optional(),
  scope: word.optional(),
  token_url: webAddress.optional(),
});

const keys = {
  path: z.string().min(1).optional(),
  s3: z.preprocess(blankless, s3Keys).optional(),
  catalog: z.preprocess(blankless, catalogKeys).optional(),
  versions: z.record(z.string(), word).default({}),
  ...loadKeys,
};

export const files: ConnectionType = connectionType(keys, (written, folder) => {
  const { catalog, versions } = written;
  if (written.path === undefined && !catalog)
    throw new SettingError('path', 'is missing. Name a folder, or s3://bucket/prefix');
  if (written.path !== undefined && catalog)
    throw new SettingError('path', 'must be left out, since the `catalog` says where each table is');
  if (catalog && (catalog.client_id === undefined) !== (catalog.client_secret === undefined))
    throw new SettingError('catalog', 'must have both `client_id` and `client_secret`, or neither');
  const root = written.path === undefined ? undefined : rootOf(written.path, folder);
  const isOnDisk = root !== undefined && !root.startsWith('s3://');
  const s3 = isOnDisk && !written.s3 ? undefined : s3Settings(written.s3 ?? {}, folder);
  const settings: LakeSettings = { root, catalog, s3, versions, timeoutMs: written.statement_timeout };
  return {
    location: locationOf(settings),
    secrets: [
      s3?.credentials?.secretAccessKey,
      s3?.credentials?.sessionToken,
      catalog?.token,
      catalog?.client_secret,
    ].filter((secret) => secret !== undefined),
    slots: written.max_connections,
    local: true,
    sqlDialect: 'duckdb',
    holds: (other) =>
      isOnDisk &&
      [(path: string): string => path, realPath].some((follow) => follow(other).startsWith(join(follow(root), sep))),
    open: async (scratch) => new (await import('./engine.ts')).LakeEngine(settings, scratch),
  };
});

function rootOf(path: string, folder: string): string {
  if (!/^[a-z\d]+:\/\//i.test(path)) return resolvePath(folder, path);
  const [, bucketAndPrefix] = /^s3[an]?:\/\/([\w.-]+(?:\/.*?)??)\/*$/is.exec(path) ?? [];
  if (bucketAndPrefix) return `s3://${bucketAndPrefix}`;
  throw new SettingError(
    'path',
    'must be a folder on this machine, or s3://bucket/prefix; other object stores are read through Trino',
  );
}

function s3Settings(written: z.output<typeof s3Keys>, folder: string): S3Settings {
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

/** Choosing an old state is a loosening, so it counts as pointing somewhere else. */
function locationOf({ root, catalog, s3, versions }: LakeSettings): string {
  const parameters = Object.entries({
    endpoint: s3?.endpoint,
    warehouse: catalog?.warehouse,
    namespace: catalog?.namespace,
    ...Object.fromEntries(Object.entries(versions).map(([table, version]) => [`version.${table}`, version])),
  }).flatMap(([name, value]) => (value === undefined ? [] : [`${name}=${value}`]));
  const place = catalog ? `iceberg:${catalog.url}` : `files:${root}`;
  return parameters.length > 0 ? `${place}?${parameters.sort().join('&')}` : place;
}
