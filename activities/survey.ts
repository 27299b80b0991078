import { linkHoldings } from '../catalog/holdings.ts';
import { withIgnoredNamesakes } from '../catalog/namesakes.ts';
import { type ConnectionView, type Pairing, type PlannedPair, refId } from '../catalog/pairing.ts';
import type { Classification } from '../catalog/pii/classification.ts';
import { planPairs } from '../catalog/plan-pairs.ts';
import { catalogued, queriesOf, withQueriesAsViews, withTableReadings } from '../catalog/queries.ts';
import { SIDES } from '../catalog/rules.ts';
import { expectedTables } from '../catalog/scope.ts';
import type { KnownEntry } from '../catalog/scope-entry.ts';
import type { Survey, SurveyedColumn } from '../catalog/survey.ts';
import { type Harvest, tableId } from '../catalog/table.ts';
import type { Config } from '../config/load.ts';
import { classify } from './classify.ts';
import { traceExpressions } from './expressions.ts';
import { comparedConnections, harvestAll, withSharedOptions } from './harvest.ts';
import { gatherLineage } from './lineage.ts';
import { readAsCompared } from './readings.ts';
import type { RemoteHarvest, Resources } from './resources.ts';
import { columnsOfQuery, type SampleOptions, sampleOf } from './samples.ts';

export interface SurveyOptions extends SampleOptions {
  /** Which tables' values are looked at. With `compared`, other connections are left alone too. */
  sample: 'all' | 'compared' | 'none';
  /** Asks for the columns of queries even where nothing is sampled. */
  describesQueries?: boolean;
  earlier?: EarlierCycles;
  /** Which of the planned tables will be read, if not all. The others' values are not looked at. */
  narrow?(pairs: PlannedPair[]): PlannedPair[];
}

/** What a migration's own cycles have seen. */
export interface EarlierCycles {
  ledger: KnownEntry[];
  /** Each connection's latest catalog. */
  harvests: Map<string, Harvest>;
}

export interface Surveyed extends Survey {
  views: Map<string, ConnectionView>;
  harvests: Map<string, Harvest>;
  classification: Classification;
}

/** Harvests, pairs, traces and classifies. It runs before any value is compared, and so before any is kept. */
export async function survey(config: Config, resources: Resources, options: SurveyOptions): Promise<Surveyed> {
  const { store, connections, remoteHarvests } = resources;
  const names = options.sample === 'compared' ? comparedConnections(config) : [...config.connections.keys()];
  const near = names.filter((name) => !remoteHarvests?.has(name));
  const harvested = await harvestAll(config, near, connections, options.signal, {
    waitsOutOutages: remoteHarvests !== undefined,
  });
  for (const [name, remote] of remoteHarvests ?? []) harvested.set(name, remote.harvested);
  await readAsCompared(harvested, near, config, resources, options.signal);
  const views = new Map<string, ConnectionView>();
  for (const [name, { location }] of config.connections) {
    if (!harvested.has(name)) continue;
    const view = { ...harvested.get(name), location, ...(await store.knownTables.recall(config.name, location)) };
    views.set(name, options.earlier ? withLedger(name, view, options.earlier) : view);
  }
  const harvests = new Map(
    [...harvested].flatMap(([name, { harvest }]) => (harvest ? [[name, harvest] as const] : [])),
  );
  const planned = planPairs(config.entries, views, options.earlier?.ledger);
  const plan: Pairing = {
    ...planned,
    pairs: withIgnoredNamesakes(
      planned.pairs.map((pair) => withTableReadings(withSharedOptions(pair, config), harvests)),
    ),
  };
  const tables = [...harvests].flatMap(([connection, harvest]) =>
    harvest.tables.map((table) => ({ connection, table, tableId: tableId(connection, table) })),
  );
  const queryPairs = await withQueriesAsViews(
    plan.pairs,
    tables.map((entry) => entry.tableId),
    (connection, sql, csv) =>
      columnsOfQuery({ connection, sql, csv, harvest: harvests.get(connection) }, config, resources, {
        signal: options.signal,
        onlyCached: options.sample === 'none' && !options.describesQueries,
      }),
  );
  const pairs = plan.pairs.map((pair) => catalogued({ queryPairs }, pair));
  const queries = queriesOf(pairs);
  const read = options.narrow?.(plan.pairs).map((pair) => catalogued({ queryPairs }, pair)) ?? pairs;
  const compared = new Set(read.flatMap((pair) => (pair.settled ? [] : SIDES.map((side) => refId(pair[side])))));

  // A partition is listed under its parent, unless it is compared by itself.
  const listed = [...tables.filter(({ table, tableId: id }) => !table.parents?.length || compared.has(id)), ...queries];
  const comparesView = listed.some(({ table, tableId: id }) => table.kind === 'view' && compared.has(id));
  const withViews = options.sample !== 'compared' || comparesView || queries.length > 0 || config.lineage.length > 0;
  const lineage = await gatherLineage(config, harvests, pairs, withViews);
  const expressions = await traceExpressions(config, harvests, pairs);
  const queried = new Set([
    ...queries.flatMap(({ table, tableId: id }) =>
      table.columns.flatMap(({ name }) => lineage.baseColumns(`${id}.${name}`)),
    ),
    ...[...expressions.values()].flatMap((operand) => operand.columns.map(({ id }) => id)),
  ]);
  const surveyTable = async (entry: (typeof tables)[number]): Promise<SurveyedColumn[]> => {
    const { connection, table, tableId: id } = entry;
    const isSource = options.sample === 'all' || table.columns.some(({ name }) => queried.has(`${id}.${name}`));
    // A view may cost any amount to run, and its flags follow from its sources.
    const isWanted =
      options.sample !== 'none' &&
      !table.isQuery &&
      (compared.has(id) || (isSource && table.kind === 'table' && !table.foreign));
    const samples = new Map(
      Object.entries((isWanted && (await sampleOf(connection, table, config, resources, options))) || {}),
    );
    return table.columns.map((column) => ({
      ...entry,
      id: `${id}.${column.name}`,
      column,
      sample: samples.get(column.name),
      isTraced: withViews && table.kind === 'view' ? !lineage.untraced.has(`${id}.${column.name}`) : undefined,
    }));
  };
  const columns = new Map((await Promise.all(listed.map(surveyTable))).flat().map((column) => [column.id, column]));
  const sources = new Set(config.entries.map(({ source }) => source.connection));
  const lakes = new Set(
    config.entries.flatMap(({ target }) => (target && !sources.has(target.connection) ? target.connection : [])),
  );
  const surveyed = { columns, lineage, plan, queryPairs, expressions, lakes, views, harvests };
  linkHoldings(surveyed);
  return { ...surveyed, classification: await classify(surveyed, config, store, options.earlier !== undefined) };
}

/**
 * The survey again, with the last good harvest of each connection that did not answer. It touches no connection: the
 * samples come from the cache.
 */
export async function withLastHarvests(
  surveyed: Surveyed,
  config: Config,
  resources: Resources,
  options: SurveyOptions,
): Promise<Surveyed> {
  const remoteHarvests = new Map<string, RemoteHarvest>();
  const views = new Map(surveyed.views);
  let hasStandIn = false;
  for (const [name, view] of surveyed.views) {
    const { problem = '' } = view;
    const harvest = view.harvest ?? options.earlier?.harvests.get(name);
    remoteHarvests.set(name, { harvested: harvest ? { harvest } : { problem } });
    if (harvest === view.harvest) continue;
    hasStandIn = true;
    views.set(name, { ...view, problem: `The columns of ${name} are those of its last good harvest. ${problem}` });
  }
  return hasStandIn ? { ...(await survey(config, { ...resources, remoteHarvests }, options)), views } : surveyed;
}

/** Any `check` writes the known tables, so a migration takes its sources from its ledger instead. */
export function withLedger(name: string, view: ConnectionView, { ledger, harvests }: EarlierCycles): ConnectionView {
  return {
    ...view,
    remembered: { ...view.remembered, source: expectedTables(ledger, name, view.harvest) },
    rememberedDefaultSchema: harvests.get(name)?.defaultSchema,
  };
}
