import { dirname, resolve } from 'node:path';
import { digestOf } from '../catalog/digest.ts';
import type { TablePattern } from '../catalog/rules.ts';
import { say } from '../catalog/sentence.ts';
import { Unverifiable } from '../engines/errors.ts';
import { resolvePath } from '../engines/settings.ts';
import type { LineageSource } from './catalog-settings.ts';
import type { Config, ConfiguredConnection, LoadedConfig } from './load.ts';

type SharedConnection = Omit<ConfiguredConnection, 'secrets' | 'digest' | 'open' | 'holds' | 'withLimits'>;

/** A config as plain data that every worker of a cycle can be given. It holds no credentials. */
export interface SharedConfig extends Omit<Config, 'connections' | 'lineage' | 'reports' | 'notify' | 'secrets'> {
  connections: SharedConnection[];
  lineage: Omit<LineageSource, 'path'>[];
  reports: [string, TablePattern[]][];
}

/** Each field is named, so that a credential which is added to the config later is not shared by oversight. */
export function sharedPartOf(config: Config): SharedConfig {
  return {
    name: config.name,
    digest: config.digest,
    entries: config.entries,
    isSplit: config.isSplit,
    layer: config.layer,
    pii: config.pii,
    lakeRules: config.lakeRules,
    schedule: config.schedule,
    policy: config.policy,
    retention: config.retention,
    reports: [...config.reports],
    lineage: config.lineage.map(({ format, writtenPath, connection }) => ({ format, writtenPath, connection })),
    connections: [...config.connections.values()].map((connection) => ({
      name: connection.name,
      location: connection.location,
      defaultSchema: connection.defaultSchema,
      limits: connection.limits,
      slots: connection.slots,
      sqlDialect: connection.sqlDialect,
      local: connection.local,
      layer: connection.layer,
      hours: connection.hours,
      taskQueue: connection.taskQueue,
      ready: connection.ready,
    })),
  };
}

/** A whole config again. `local` is this worker's own, from the file at `localPath`. */
export function withLocalCredentials(shared: SharedConfig, local: LoadedConfig, localPath: string): Config {
  const folder = dirname(resolve(localPath));
  const { files, origins } = local;
  return {
    ...{ files, origins },
    ...shared,
    connections: new Map(shared.connections.map((one) => [one.name, connectionFrom(one, local)])),
    lineage: shared.lineage.map((source) => ({ ...source, path: resolvePath(folder, source.writtenPath) })),
    reports: new Map(shared.reports),
    notify: local.notify,
    secrets: local.secrets,
  };
}

function connectionFrom(shared: SharedConnection, local: Config): ConfiguredConnection {
  const own = local.connections.get(shared.name);
  // Credentials that are meant for one place are never sent to another.
  if (own?.location !== shared.location || own.defaultSchema !== shared.defaultSchema) return unreachable(shared);
  const { layer, hours, taskQueue, ready, limits } = shared;
  return { ...own.withLimits(limits), layer, hours, taskQueue, ready };
}

function unreachable(shared: SharedConnection): ConfiguredConnection {
  const message = say`In this worker's config, the connection ${shared} is missing or does not point where it did when the cycle began.`;
  const connection: ConfiguredConnection = {
    ...shared,
    secrets: [],
    digest: digestOf(['unreachable', shared.name]),
    open: () => Promise.reject(new Unverifiable(message)),
    withLimits: () => connection,
  };
  return connection;
}
