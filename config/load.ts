import { dirname, resolve } from 'node:path';
import type { z } from 'zod';
import { digestOf } from '../catalog/digest.ts';
import type { Entry } from '../catalog/entry.ts';
import type { Hours } from '../catalog/hours.ts';
import { isWildcard } from '../catalog/lookup.ts';
import { didYouMean } from '../catalog/names.ts';
import type { LakeRules } from '../catalog/quality.ts';
import { type ColumnOptions, type OptionLayer, SIDES, type TablePattern, type TypeGroup } from '../catalog/rules.ts';
import type { Connection } from '../engines/engine.ts';
import { CONNECTION_TYPES, connectionTypeNamed } from '../engines/registry.ts';
import { SettingError } from '../engines/settings.ts';
import { type CatalogSettings, toCatalogSettings } from './catalog-settings.ts';
import { type Governance, toGovernance } from './governance.ts';
import { ConfigSource } from './include.ts';
import { type Ready, ready } from './live.ts';
import { Placeholders } from './placeholders.ts';
import { text } from './scalars.ts';
import { configFile, type entry as entrySchema, hours, layerKeys } from './schema.ts';
import type { Path, YamlSource } from './source.ts';
import { ConfigError } from './text.ts';
import { named, oneOf, section, validate } from './validation.ts';

/** How hard a connection may be used. */
interface Limits {
  max_connections?: number;
  statement_timeout?: number;
}

export interface ConfiguredConnection extends Connection {
  name: string;
  /** Changes with any of its settings. */
  digest: string;
  layer: OptionLayer;
  /** Outside them the connection is not touched. */
  hours?: Hours;
  /** Only workers on this task queue touch the connection. */
  taskQueue?: string;
  /** The query that gives its last completed business date. */
  ready?: Ready;
  limits: Limits;
  /** The same connection under other limits. */
  withLimits(limits: Limits): ConfiguredConnection;
}

export interface Config extends Governance, CatalogSettings {
  name: string;
  connections: Map<string, ConfiguredConnection>;
  entries: Entry[];
  /** Column options for every table. */
  layer: OptionLayer;
  lakeRules?: LakeRules;
  secrets: string[];
  /** Changes with anything that decides what is compared, and how. */
  digest: string;
  /** It includes other files. */
  isSplit?: boolean;
}

export interface LoadedConfig extends Config {
  /** The absolute paths of the included files and, last, of the main one. */
  files: string[];
  /** For each of the entries, the absolute path of its file and its place in that file's `compare`. */
  origins: { file: string; index: number }[];
}

type WrittenLayer = {
  types?: Record<string, ColumnOptions | undefined>;
  columns?: Record<string, ColumnOptions>;
  lake_columns?: Record<string, string>;
};
type ToLayer = (written: WrittenLayer, forOneTable: boolean) => OptionLayer;

/** `drafts` are texts to read in place of the files, by their absolute paths. They let an edit be tried before it is made. */
export function loadConfig(file: string, drafts?: ReadonlyMap<string, string>): LoadedConfig {
  const folder = dirname(resolve(file));
  const placeholders = new Placeholders(folder);
  const unset: ConfigError[] = [];
  const source = new ConfigSource(file, drafts, (scalar, path, own) =>
    placeholders.expand(scalar, path, (message) => {
      // The other files cannot be found without it.
      if (path[0] === 'include') throw own.error(path, message);
      unset.push(own.error(path, message));
    }),
  );
  if (unset.length > 0) throw new ConfigError(unset.map(({ message }) => message).join('\n'));

  const written = validate(configFile, source.merged, source);
  const toLayer = layerMaker(new Map(Object.entries(written.expressions)));
  const connections = new Map(
    Object.entries(written.connections).map(([name, settings]) => [
      name,
      toConnection(name, settings, source, folder, toLayer),
    ]),
  );
  for (const connection of connections.values())
    if (connection.hours) connection.hours.zone ??= written.schedule.timezone;
  const entries = written.compare.map((entry, index) => {
    checkEntry(entry, connections, (key, message) => source.error(['compare', index, key], message));
    return toEntry(entry, toLayer);
  });

  const layer = toLayer(written, false);
  const catalogSettings = toCatalogSettings(written, source, folder);
  return {
    name: written.name,
    connections,
    entries,
    files: source.files,
    origins: source.origins,
    isSplit: source.files.length > 1,
    layer,
    ...catalogSettings,
    lakeRules: written.lake_rules,
    ...toGovernance(written),
    secrets: [...placeholders.secrets, ...[...connections.values()].flatMap(({ secrets }) => secrets)],
    digest: digestOf([
      entries,
      layer,
      [...connections].map(([name, connection]) => [name, connection.location, connection.layer]),
      catalogSettings.pii,
      ...[...connections].flatMap(([name, connection]) => (connection.ready ? [[name, connection.ready.query]] : [])),
      ...(written.lake_rules ? [written.lake_rules] : []),
    ]),
  };
}

function layerMaker(expressions: Map<string, string>): ToLayer {
  const resolveNames = (options: ColumnOptions): ColumnOptions => {
    if (!options.expression) return options;
    const sides = Object.entries(options.expression).map(([side, sql]) => [side, expressions.get(sql) ?? sql]);
    return { ...options, expression: Object.fromEntries(sides) };
  };
  return ({ types = {}, columns = {}, lake_columns }, forOneTable) => ({
    types: Object.entries(types).flatMap(([group, options]) =>
      options ? [[group as TypeGroup, resolveNames(options)]] : [],
    ),
    columns: Object.entries(columns).map(([name, options]) => [name, resolveNames(options)]),
    ...(lake_columns && { lakeColumns: Object.entries(lake_columns) }),
    forOneTable,
  });
}

function toConnection(
  name: string,
  settings: unknown,
  source: YamlSource,
  folder: string,
  toLayer: ToLayer,
): ConfiguredConnection {
  const at: Path = ['connections', name];
  if (/[."*?]/.test(name)) throw source.error(at, "A connection's name must not hold a dot, a quote, * or ?.");
  const { type, ...rest } = (settings && typeof settings === 'object' ? settings : {}) as Record<string, unknown>;
  const types = Object.keys(CONNECTION_TYPES);
  const kind = connectionTypeNamed(String(type));
  if (!kind) throw source.error([...at, 'type'], `The \`type\` of ${named(name)} ${oneOf(type, types)}`);
  const valid = validate(
    section({
      ...kind.keys,
      ...layerKeys,
      hours: hours.optional(),
      task_queue: text.optional(),
      ready: ready.optional(),
    }),
    rest,
    source,
    at,
  );
  const withLimits = (limits: Limits): ConfiguredConnection => ({
    ...kind.create({ ...valid, ...limits }, folder),
    name,
    digest: digestOf([folder, settings, limits]),
    layer: toLayer(valid as WrittenLayer, false),
    hours: valid.hours,
    taskQueue: valid.task_queue,
    ready: valid.ready,
    limits,
    withLimits,
  });
  try {
    const { max_connections, statement_timeout } = valid as Limits;
    return withLimits({ max_connections, statement_timeout });
  } catch (error) {
    if (error instanceof SettingError) throw source.error([...at, error.key], `\`${error.key}\` ${error.message}.`);
    throw error;
  }
}

type WrittenEntry = z.output<typeof entrySchema>;

function checkEntry(
  entry: WrittenEntry,
  connections: Map<string, Connection>,
  mistake: (key: string, message: string) => Error,
): void {
  for (const side of SIDES) {
    const name = entry[side]?.connection;
    if (name === undefined || connections.has(name)) continue;
    throw mistake(
      side,
      `There is no connection ${named(name)}.${didYouMean(name, connections.keys()) || ` There are: ${[...connections.keys()].join(', ')}.`}`,
    );
  }
  const { source, target, query } = entry;
  if (query?.source !== undefined && isWildcard(source))
    throw mistake('query', 'A `query` stands for one table, so `source` must not be a glob.');
  if (!target) return;
  const unknownMark = /\{(?!schema\}|table\})\w*\}/.exec(`${target.schema}.${target.name}`)?.[0];
  if (unknownMark) throw mistake('target', `A target may use {schema} and {table}, not ${unknownMark}.`);
  const [from, to] = [connections.get(source.connection), connections.get(target.connection)];
  const isSameSchema = source.schema !== undefined || from?.defaultSchema === to?.defaultSchema;
  if (from?.location === to?.location && isSameSchema && !query && namesItself(source, target))
    throw mistake('target', 'This entry compares a table with itself.');
}

/** Only what is certain from the names alone. The planner catches the other spellings of one table. */
function namesItself(source: TablePattern, target: TablePattern): boolean {
  const same = (own: string | undefined, other: string | undefined, mark: string): boolean =>
    own === other || (own !== undefined && (other === '*' || other === mark));
  return same(source.schema, target.schema, '{schema}') && same(source.name, target.name, '{table}');
}

function toEntry(
  { source, target, exclude = {}, types, columns, lake_columns, ...rules }: WrittenEntry,
  toLayer: ToLayer,
): Entry {
  const forOneTable = !isWildcard(source);
  if (rules.rules && !forOneTable) rules.rules = rules.rules.map((rule) => ({ ...rule, optional: true }));
  return {
    source,
    target,
    exclude: Object.entries(exclude),
    rules: { ...rules, layers: [toLayer({ types, columns, lake_columns }, forOneTable)] },
  };
}
