import { join, sep } from 'node:path';
import { z } from 'zod';
import { eitherOf } from '../../cutover/wording.ts';
import type { Connection } from '../engine.ts';
import { type ConnectionType, connectionType, loadKeys, localPath, realPath, SettingError, word } from '../settings.ts';
import type { LakeSettings } from './engine.ts';
import { FILE_FORMATS, TABLE_FORMATS } from './formats/registry.ts';
import { catalogSettings } from './iceberg/catalog-settings.ts';
import { OBJECT_STORES, objectStoreOf } from './storage/registry.ts';
import { isUrl } from './storage/storage.ts';

const keys = {
  path: z.string().min(1).optional(),
  ...Object.fromEntries(OBJECT_STORES.map((store) => [store.key, store.settings.optional()])),
  catalog: catalogSettings.optional(),
  versions: z.record(z.string(), word).default({}),
  ...loadKeys,
};

const URL_FORMS = eitherOf(OBJECT_STORES.map((store) => store.example));

export const files: ConnectionType = connectionType({
  keys,
  address: {
    key: 'path',
    roles: ['lake'],
    schemes: OBJECT_STORES.map((store) => store.schemes[0]),
    path: 'a folder of tables',
  },
  packages: [...FILE_FORMATS, ...TABLE_FORMATS, ...OBJECT_STORES].flatMap(({ packages = [] }) => packages),
  create: toConnection,
});

function toConnection(written: z.output<z.ZodObject<typeof keys>>, folder: string): Connection {
  const { catalog, versions } = written;
  if (written.path === undefined && !catalog)
    throw new SettingError('path', `is missing. Name a folder, or ${URL_FORMS}`);
  if (written.path !== undefined && catalog)
    throw new SettingError('path', 'must be left out, since the `catalog` says where each table is');
  if (catalog && (catalog.client_id === undefined) !== (catalog.client_secret === undefined))
    throw new SettingError('catalog', 'must have both `client_id` and `client_secret`, or neither');
  const root = written.path === undefined ? undefined : rootOf(written.path, folder);
  const isOnDisk = root !== undefined && !isUrl(root);
  const stores = configureStores(written, root, folder);
  const settings: LakeSettings = { root, catalog, stores, versions, timeoutMs: written.statement_timeout };
  const secrets = [...[...stores.values()].flatMap((store) => store.secrets), catalog?.token, catalog?.client_secret];
  return {
    location: locationOf(settings),
    secrets: secrets.filter((secret) => secret !== undefined),
    slots: written.max_connections,
    local: true,
    sqlDialect: 'duckdb',
    holds: (other) =>
      isOnDisk &&
      [(path: string): string => path, realPath].some((follow) => follow(other).startsWith(join(follow(root), sep))),
    open: async (scratch) => new (await import('./engine.ts')).LakeEngine(settings, scratch),
  };
}

function rootOf(path: string, folder: string): string {
  if (!isUrl(path)) return localPath(folder, path);
  const store = objectStoreOf(path);
  const [, host = '', prefix = ''] = /:\/\/([^/]*)(.*?)\/*$/s.exec(path) ?? [];
  if (store?.host.test(host)) return `${store.schemes[0]}://${host}${prefix}`;
  throw new SettingError(
    'path',
    `must be a folder on this machine, or ${URL_FORMS}; other object stores are read through Trino`,
  );
}

/** A connection reaches the store of its root, and those that it has settings for. A catalog may name any. */
function configureStores(
  written: Record<string, unknown>,
  root: string | undefined,
  folder: string,
): LakeSettings['stores'] {
  const reached = OBJECT_STORES.filter(
    (store) => root === undefined || store === objectStoreOf(root) || written[store.key] !== undefined,
  );
  return new Map(reached.map((store) => [store, store.configure(written[store.key], folder)]));
}

/** Choosing an old state is a loosening, so it counts as pointing somewhere else. */
function locationOf({ root, catalog, stores, versions }: LakeSettings): string {
  const parameters = [
    ...[...stores.values()].flatMap((store) => Object.entries(store.location)),
    ...Object.entries({ warehouse: catalog?.warehouse, namespace: catalog?.namespace }),
    ...Object.entries(versions).map(([table, version]) => [`version.${table}`, version]),
  ].flatMap(([name, value]) => (value === undefined ? [] : [`${name}=${value}`]));
  const place = catalog ? `iceberg:${catalog.url}` : `files:${root}`;
  return parameters.length > 0 ? `${place}?${parameters.sort().join('&')}` : place;
}
