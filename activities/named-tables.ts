import { TableLookup } from '../catalog/lookup.ts';
import { didYouMean, nameIndex } from '../catalog/names.ts';
import { refId } from '../catalog/pairing.ts';
import type { Classification } from '../catalog/pii/classification.ts';
import { isReadable } from '../catalog/pii/flags.ts';
import { patternText, SIDES, type TablePattern } from '../catalog/rules.ts';
import { say, words } from '../catalog/sentence.ts';
import type { SurveyedColumn } from '../catalog/survey.ts';
import { type Reading, type Table, tableId } from '../catalog/table.ts';
import type { Config, ConfiguredConnection } from '../config/load.ts';
import { safeSentence, Unverifiable } from '../engines/errors.ts';
import type { PinnedTable, Source } from '../tools/workbench.ts';
import { classify } from './classify.ts';
import { harvestAll, partnersOf } from './harvest.ts';
import { duringHours } from './hours.ts';
import { hasCsv } from './readings.ts';
import type { Resources } from './resources.ts';
import { withRetries } from './retry.ts';
import { sampleOf } from './samples.ts';
import { type Surveyed, survey } from './survey.ts';

/** What the commands on the data itself work with. */
export interface ToolContext {
  config: Config;
  resources: Resources;
  signal: AbortSignal;
}

/** A table that a command names, with what is known about its columns being personal. */
export interface NamedTable extends Source {
  connection: string;
  table: Table;
  columns: Map<string, SurveyedColumn>;
  /** Why more is masked than its flags would have it. */
  notes: string[];
}

/** Flagged, or never classified. */
export function isPersonal({ columns }: NamedTable, name: string): boolean {
  const surveyed = columns.get(name);
  return !surveyed || !isReadable(surveyed);
}

export function connectionNamed({ connections }: Config, name: string): string {
  const names = [...connections.keys()];
  const [found, another] = nameIndex(names, (known) => known)(name);
  if (found && !another) return found;
  throw new Unverifiable(
    say`There is no connection \`${words(name)}\`.${words(didYouMean(name, names) || ` There are: ${names.join(', ')}.`)}`,
  );
}

/** With the connections from which they are copied, at any remove. */
function withMarts({ entries }: Config, names: string[]): Set<string> {
  const wanted = new Set(names);
  for (const name of wanted)
    for (const { source, target } of entries) if (target?.connection === name) wanted.add(source.connection);
  return wanted;
}

/** Leaves alone the connections from which no value can have come. */
function narrowed(config: Config, names: string[]): Config {
  if (config.lineage.length > 0) return config;
  const wanted = withMarts(config, names);
  return {
    ...config,
    connections: new Map([...config.connections].filter(([name]) => wanted.has(name))),
    entries: config.entries.filter(({ source, target }) => wanted.has((target ?? source).connection)),
  };
}

/** A mart of CSV files is read by the columns of its copy, so then its lakes are surveyed too. */
async function surveyFor({ config, resources, signal }: ToolContext, names: string[]): Promise<Surveyed> {
  const options = { sample: 'none', describesQueries: true, signal } as const;
  const surveyed = await survey(narrowed(config, names), resources, options);
  const partners = names.flatMap((name) => (hasCsv(surveyed.views.get(name) ?? {}) ? partnersOf(name, config) : []));
  const isWhole = partners.every((name) => surveyed.views.has(name));
  return isWhole ? surveyed : survey(narrowed(config, [...names, ...partners]), resources, options);
}

async function lookUp(
  { config, resources, signal }: ToolContext,
  surveyed: Surveyed,
  pattern: TablePattern,
): Promise<Table> {
  const { connection, schema, name } = pattern;
  const { harvest, problem } = surveyed.views.get(connection) ?? {};
  if (!harvest) throw new Unverifiable(words(problem ?? `${connection} was not harvested.`));
  let found = new TableLookup(harvest.tables, harvest.defaultSchema).named(schema, name);
  if (found.length === 0 && schema !== undefined) {
    // A lake's folder is one table until a name says that it holds several.
    const entries = [{ source: pattern, exclude: [], rules: {} }];
    const again = await harvestAll({ ...config, entries }, [connection], resources.connections, signal);
    found = new TableLookup(again.get(connection)?.harvest?.tables ?? [], harvest.defaultSchema).named(schema, name);
  }
  const [table, another] = found;
  const written = patternText(pattern);
  const ids = (tables: Table[]): string[] => tables.map((one) => tableId(connection, one));
  if (!table)
    throw new Unverifiable(say`There is no table ${words(written)}.${words(didYouMean(written, ids(harvest.tables)))}`);
  if (another) throw new Unverifiable(say`${words(written)} could mean ${words(ids(found).join(' or '))}.`);
  if (table.problem) throw new Unverifiable(say`${words(written)}: ${words(table.problem)}`);
  return table;
}

/** Finds tables by name, and classifies their columns from their own values and those of their sources. */
export async function findTables(context: ToolContext, written: TablePattern[]): Promise<NamedTable[]> {
  const { config, resources, signal } = context;
  const patterns = written.map((pattern) => ({ ...pattern, connection: connectionNamed(config, pattern.connection) }));
  const surveyed = await surveyFor(
    context,
    patterns.map(({ connection }) => connection),
  );
  const named: NamedTable[] = [];
  for (const pattern of patterns) {
    const { connection } = pattern;
    const table = await lookUp(context, surveyed, pattern);
    const id = tableId(connection, table);
    const columns = new Map<string, SurveyedColumn>();
    for (const column of table.columns) {
      const own = { id: `${id}.${column.name}`, connection, tableId: id, table, column };
      if (!surveyed.columns.has(own.id)) surveyed.columns.set(own.id, own);
      columns.set(column.name, surveyed.columns.get(own.id) ?? own);
    }
    const pair = surveyed.plan.pairs.find((planned) => SIDES.some((side) => refId(planned[side]) === id));
    // JSON lines have no header to find, but may have an encoding.
    const reading = table.reading ?? { expectedColumns: [], csv: pair?.rules.csv };
    named.push({
      label: id,
      connection,
      table,
      columns,
      notes: [],
      categoryOf: (name) => nameIndex([...columns.values()], ({ column }) => column.name)(name)[0]?.flag?.category,
      pin: (use) => withPinned(context, { connection, table, reading }, use),
    });
  }
  const sampled = new Set(named.map(({ label }) => label));
  for (const { id } of named.flatMap(({ columns }) => [...columns.values()])) {
    for (const { column } of surveyed.lineage.trace(id, 'upstream')) {
      const source = surveyed.columns.get(column);
      if (source?.table.kind === 'table' && !source.table.foreign) sampled.add(source.tableId);
    }
  }
  const samples = new Map<string, Awaited<ReturnType<typeof sampleOf>>>();
  for (const column of surveyed.columns.values()) {
    const { tableId: id, connection, table } = column;
    if (sampled.has(id) && !samples.has(id))
      samples.set(id, await sampleOf(connection, table, config, resources, { signal }));
    column.sample = samples.get(id)?.[column.column.name];
  }
  const classification = await classify(surveyed, config, resources.store);
  for (const table of named) doubtUnpaired(table, unreadMarts(table.connection, config, surveyed), classification);
  return named;
}

/** The connections that do not answer, of those whose tables are copied to this one. */
function unreadMarts(connection: string, config: Config, { harvests }: Surveyed): string[] {
  return [...withMarts(config, [connection])].filter((name) => !harvests.has(name));
}

/** A column that no survey has paired may be the copy of any column of a mart that does not answer. */
function doubtUnpaired(table: NamedTable, marts: string[], { facts }: Classification): void {
  if (marts.length === 0) return;
  const unpaired = [...table.columns.values()].filter((surveyed) => {
    const { copyOf, sources } = facts.get(surveyed.tableId)?.columns.get(surveyed.column.name) ?? {};
    return !copyOf && !sources && !surveyed.review && isReadable(surveyed);
  });
  const doubt = `${marts.join(' and ')} cannot be read, so what it is a copy of is not known`;
  for (const surveyed of unpaired) surveyed.doubt = doubt;
  const names = unpaired.map(({ column }) => column.name).join(', ');
  if (names)
    table.notes.push(
      `Since ${marts.join(' and ')} cannot be read, these columns of ${table.label} may be copies of personal ones: ${names}.`,
    );
}

/** A reading that was interrupted, or during which the table changed, is done again. */
async function withPinned<T>(
  { config, resources: { connections }, signal }: ToolContext,
  { connection, table, reading }: Pick<NamedTable, 'connection' | 'table'> & { reading: Reading },
  use: (pinned: PinnedTable) => Promise<T>,
): Promise<T> {
  const attempt = async (folder: string, open: AbortSignal): Promise<T> => {
    const { engine } = await connections.open(config.connections.get(connection) as ConfiguredConnection);
    const snapshot = await engine.pin({
      subject: table,
      ...reading,
      folder,
      signal: open,
      borrowSlot: async () => undefined,
    });
    try {
      const result = await use({ snapshot, rows: { relation: snapshot.relation, filters: [] } });
      await snapshot.verify();
      return result;
    } finally {
      await snapshot.release();
    }
  };
  try {
    return await duringHours(config, [connection], signal, (open) =>
      withRetries(open, () => connections.scratch.withFolder((folder) => attempt(folder, open))),
    );
  } catch (error) {
    throw new Unverifiable(safeSentence(error, config.secrets));
  }
}
