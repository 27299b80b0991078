import { readingOf } from '../catalog/column-pairs.ts';
import { TableLookup } from '../catalog/lookup.ts';
import { type ConnectionView, type PlannedPair, refId } from '../catalog/pairing.ts';
import { planPairs, templateGlob } from '../catalog/plan-pairs.ts';
import { otherSide, SIDES, type SideName } from '../catalog/rules.ts';
import { type Harvest, type Reading, type Table, tableId } from '../catalog/table.ts';
import type { Config, ConfiguredConnection } from '../config/load.ts';
import { explain, withoutSecrets } from '../engines/errors.ts';
import { type Harvested, withSharedOptions } from './harvest.ts';
import { duringHours } from './hours.ts';
import type { Resources } from './resources.ts';
import { withRetries } from './retry.ts';

/** The names of columns that a file does not name. */
const NUMBERED = /\b(column|_col)\d+\b/i;

export const hasCsv = ({ harvest }: { harvest?: Harvest }): boolean =>
  harvest?.tables.some(({ reading }) => reading) === true;

/**
 * Describes the CSV tables of the named connections again, as their comparisons read them. A harvest alone can only
 * guess at a header, and may take a row of data for one.
 */
export async function readAsCompared(
  harvested: Map<string, Harvested>,
  names: string[],
  config: Config,
  resources: Resources,
  signal: AbortSignal,
): Promise<void> {
  const open = [...harvested].filter(([name, own]) => names.includes(name) && hasCsv(own)).map(([name]) => name);
  if (open.length === 0) return;
  const views = [...harvested].map(([name, own]): [string, ConnectionView] => [
    name,
    { ...own, location: config.connections.get(name)?.location ?? '', remembered: { source: [], target: [] } },
  ]);
  const pairs = planPairs(config.entries, new Map(views)).pairs.map((pair) => withSharedOptions(pair, config));
  const reader = new Reader(harvested, config, resources, signal);
  // Sources go first, since a target's header is found by their columns.
  for (const side of SIDES)
    for (const pair of pairs.filter((own) => open.includes(own[side].connection))) await reader.readSide(pair, side);
  for (const pair of pairs.filter(({ target }) => open.includes(target.connection))) await reader.nameForQuery(pair);
  for (const { source, target } of config.entries) {
    const lake = target && open.includes(target.connection) && harvested.get(target.connection)?.harvest;
    if (!lake || harvested.get(source.connection)?.harvest) continue;
    for (const table of new TableLookup(lake.tables, lake.defaultSchema).matching(templateGlob(target)))
      await reader.readAsBefore(target.connection, table, source.connection);
  }
}

/** Changes the harvested tables in place. A table that several comparisons read is described as the first does. */
class Reader {
  private readonly done = new Set<string>();

  constructor(
    private readonly harvested: Map<string, Harvested>,
    private readonly config: Config,
    private readonly resources: Resources,
    private readonly signal: AbortSignal,
  ) {}

  async readSide(pair: PlannedPair, side: SideName): Promise<void> {
    const { connection, table } = pair[side];
    const { csv, query } = pair.rules;
    const sql = query?.[side];
    if (sql !== undefined) return csv && this.read(connection, sql, { expectedColumns: [], csv });
    if (!table?.reading || this.done.has(refId(pair[side]))) return;

    const partner = pair[otherSide(side)].table;
    // The names of a target that is itself CSV are still a guess.
    const reading = side === 'source' && partner?.reading ? { expectedColumns: [], csv } : readingOf(pair, side);
    const name = this.cacheName(connection, table);
    const earlier = await this.resources.cache.get<Reading>(name);
    if (partner || query) {
      if (JSON.stringify(reading) !== JSON.stringify(earlier)) await this.resources.cache.set(name, reading);
    } else if (earlier) reading.expectedColumns = earlier.expectedColumns;
    else if (csv?.header === undefined && !this.harvested.get(pair.source.connection)?.harvest) return;
    await this.read(connection, table, reading);
  }

  /** Files that name no columns get the mart's, where a query's entry is the only one of their table. */
  async nameForQuery(pair: PlannedPair): Promise<void> {
    const { connection, schema, name } = pair.target;
    const sql = pair.rules.query?.target;
    // A query that numbers the columns may put them in another order.
    if (sql === undefined || NUMBERED.test(sql) || pair.rules.query?.source !== undefined) return;
    const harvest = this.harvested.get(connection)?.harvest;
    const table = harvest?.tables.find((one) => one.name === name && one.schema === (schema || harvest.defaultSchema));
    if (!table?.reading || table.hasOwnReading || !NUMBERED.test(table.columns[0]?.name ?? '')) return;
    const reading = readingOf(pair, 'target');
    const [described] = await this.describe(connection, table, reading);
    if (described?.columns.length === table.columns.length) await this.read(connection, table, reading);
  }

  /** For a table whose mart does not answer. */
  async readAsBefore(connection: string, table: Table, mart: string): Promise<void> {
    if (!table.reading || this.done.has(tableId(connection, table))) return;
    const earlier = await this.resources.cache.get<Reading>(this.cacheName(connection, table));
    if (earlier) return this.read(connection, table, earlier);
    table.columns = [];
    table.problem = `Its header is found by the columns of its partner in ${mart}, which cannot be read.`;
  }

  private cacheName(connection: string, { schema, name }: Table): string[] {
    return ['reading', this.config.name, this.config.connections.get(connection)?.location ?? '', schema, name];
  }

  private async read(connection: string, subject: Table | string, reading: Reading): Promise<void> {
    const tables = this.harvested.get(connection)?.harvest?.tables ?? [];
    for (const described of await this.describe(connection, subject, reading)) {
      const id = tableId(connection, described);
      const table = tables.find(({ schema, name }) => schema === described.schema && name === described.name);
      if (!table?.reading || this.done.has(id)) continue;
      Object.assign(table, { columns: described.columns, problem: described.problem, reading });
      // A table's own comparison knows it better than a query that reads it.
      if (typeof subject === 'string') continue;
      table.hasOwnReading = true;
      this.done.add(id);
    }
  }

  private async describe(connection: string, subject: Table | string, reading: Reading): Promise<Table[]> {
    const { config, resources, signal } = this;
    try {
      const settings = config.connections.get(connection) as ConfiguredConnection;
      const { engine, slots } = await resources.connections.open(settings);
      const describe = async (held: AbortSignal): Promise<Table[]> =>
        (await engine.describe?.(subject, reading, held)) ?? [];
      return await duringHours(config, [connection], signal, (open) =>
        withRetries(open, () => slots.runExclusive(describe, open)),
      );
    } catch (error) {
      signal.throwIfAborted();
      // A query that fails here fails in its comparison too.
      if (typeof subject === 'string') return [];
      return [{ ...subject, columns: [], problem: withoutSecrets(explain(error), config.secrets) }];
    }
  }
}
