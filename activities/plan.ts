import { catalogChanges, changeText } from '../catalog/changes.ts';
import { coverageOf } from '../catalog/coverage.ts';
import { groupBy } from '../catalog/names.ts';
import { type ConnectionView, type Pairing, type PlannedPair, type PlannedSide, refId } from '../catalog/pairing.ts';
import { Classification } from '../catalog/pii/classification.ts';
import { applyClassification, lakeViolations, visibleColumns } from '../catalog/pii/flags.ts';
import { ruledColumns } from '../catalog/pii/ruled.ts';
import { catalogued } from '../catalog/queries.ts';
import { relate } from '../catalog/relations.ts';
import { onBothSides, SIDES } from '../catalog/rules.ts';
import { extendedScope } from '../catalog/scope.ts';
import type { KnownEntry } from '../catalog/scope-entry.ts';
import { type Harvest, tableId } from '../catalog/table.ts';
import { otherFilesOfMarts, uncoveredTables } from '../catalog/uncovered.ts';
import { checkLakeTable } from '../checks/quality/lake.ts';
import type { Config } from '../config/load.ts';
import { type Finding, unverifiedFinding } from '../cutover/results.ts';
import type { CyclePlan, Work } from '../store/cycles.ts';
import type { Store } from '../store/store.ts';
import { storedCatalog } from './catalog.ts';
import { type BusinessDate, withBusinessDate } from './ready.ts';
import { taskQueuesFor } from './remote-harvest.ts';
import type { Resources } from './resources.ts';
import { type Surveyed, survey, withLastHarvests } from './survey.ts';

/** Picks the tables to compare. */
export type Choice = (pairs: PlannedPair[]) => PlannedPair[];

const BATCH_TABLES = 25;
const BATCH_BYTES = 32 * 2 ** 20;

/**
 * Surveys the connections, and decides what this cycle compares. A cycle that is recorded passes the `earlier`
 * catalogs and its migration's `ledger`, and covers every table; one that is not looks only at those that it compares.
 */
export async function planCycle(
  config: Config,
  resources: Resources,
  signal: AbortSignal,
  earlier?: Map<string, Harvest>,
  date: BusinessDate = {},
  ledger?: KnownEntry[],
  choose?: Choice,
): Promise<CyclePlan> {
  const hasLakeRules = config.pii.maskedInLake.length + config.pii.absentInLake.length > 0;
  const earlierCycles = ledger && { ledger, harvests: earlier ?? new Map() };
  const sample = earlier || hasLakeRules ? 'all' : 'compared';
  const locationOf = (connection: string): string | undefined => config.connections.get(connection)?.location;
  const narrow = choose && ((all: PlannedPair[]) => withRelated(choose(relate(all, locationOf))));
  const options = { sample, signal, earlier: earlierCycles, narrow } as const;
  const surveyed = await survey(config, resources, options);
  const { plan, views, harvests, columns } = surveyed;
  await rememberTables(config.name, plan, views, resources.store);
  const dated = plan.pairs.map((pair) => withBusinessDate(requireOneTaskQueue(pair, config, resources), config, date));
  const related = relate(dated, locationOf);
  const pairs = (choose?.(related) ?? related).map((pair) => ({ ...pair, lakeRules: config.lakeRules }));
  const asOf = pairs.find((pair) => pair.asOf)?.asOf;
  const work = inBatches(pairs, (pair) => taskQueuesFor(pair, config)[0]).map((item) => ({
    ...item,
    locations: onBothSides((side) => locationOf(item.pair[side].connection)),
    visible: visibleColumns(surveyed, item.pair),
  }));
  const warning = (kind: string, message: string, column?: string): Finding => ({
    check: 'schema',
    severity: 'warning',
    kind,
    column,
    message,
  });
  const sources = new Set(plan.pairs.map(({ source }) => refId(source)));
  const changes = catalogChanges(earlier ?? new Map(), harvests, sources);
  const findings = [
    ...(await exposedColumns(surveyed, config, resources.store)).map(
      (violation): Finding => ({ check: 'pii', severity: 'error', kind: 'exposed', ...violation }),
    ),
    ...changes.map((change) => warning(change.change, `${changeText(change)} since the last cycle.`, change.id)),
    ...plan.extraTables.map((table) => warning('extra_table', `${table} has no partner in the mart.`, table)),
    ...otherFilesOfMarts(config.entries, harvests).map((file) =>
      warning('unknown_format', `${file} is a file in no known format, so it was not compared.`, file),
    ),
    ...uncomparedLakeFindings(surveyed, config),
  ];
  const compared = new Set(pairs.map((pair) => refId(catalogued(surveyed, pair).source)));
  const personal = [...columns.values()].flatMap(({ id, tableId, flag }) =>
    flag && compared.has(tableId) ? [[id, flag.category]] : [],
  );
  const browsed = earlier && (await withLastHarvests(surveyed, config, resources, options));
  return {
    work,
    batches: (work.at(-1)?.batch ?? -1) + 1,
    report: { asOf, findings, excluded: plan.excluded, personalColumns: Object.fromEntries(personal) },
    harvests,
    scope: ledger && extendedScope(ledger, plan, config.entries, views),
    uncovered: uncoveredTables([...config.connections.keys()], config.entries, harvests, plan),
    ruled: ruledColumns(surveyed.classification, config.pii, surveyed.lakes),
    reshaped: new Set(changes.map(({ table }) => table)),
    survey: earlier && outline(surveyed),
    catalog: browsed && (await storedCatalog(browsed, resources.maskingSecret)),
  };
}

/** A table's comparison also reads its dimensions, and the parents of its foreign keys. */
function withRelated(pairs: PlannedPair[]): PlannedPair[] {
  return pairs.flatMap((pair) => [pair, ...(pair.related ?? []).map((other) => other.pair)]);
}

/** A review can take a column from under a rule, so the rules also hold as they would without the engineers' reviews. */
async function exposedColumns(
  surveyed: Surveyed,
  { name, pii }: Config,
  store: Store,
): Promise<{ column: string; message: string }[]> {
  if (pii.maskedInLake.length + pii.absentInLake.length === 0) return [];
  const byLeads = { ...surveyed, columns: new Map([...surveyed.columns].map(([id, column]) => [id, { ...column }])) };
  const reviews = await store.classifications.reviewsByLeads(name);
  applyClassification(byLeads, new Classification(surveyed.classification.facts, reviews));
  const violations = [byLeads, surveyed].flatMap((own) => lakeViolations(own, pii));
  return [...new Map(violations.map((violation) => [violation.column, violation])).values()];
}

function requireOneTaskQueue(pair: PlannedPair, config: Config, { remoteHarvests }: Resources): PlannedPair {
  const queues = taskQueuesFor(pair, config);
  if (!remoteHarvests || pair.settled || queues.length < 2) return pair;
  return {
    ...pair,
    settled: {
      verdict: 'unverified',
      message: `Its connections name the task queues ${queues.join(' and ')}, and one worker must read both.`,
    },
  };
}

/** A table that is not compared has no verdict to spoil, so what it breaks is a warning. */
function uncomparedLakeFindings({ plan, harvests }: Surveyed, { lakeRules, entries }: Config): Finding[] {
  if (!lakeRules) return [];
  const claimed = new Set(plan.pairs.flatMap((pair) => SIDES.map((side) => refId(pair[side]))));
  const isLake = (name: string): boolean =>
    entries.some(({ target }) => target?.connection === name) &&
    !entries.some(({ source }) => source.connection === name);
  return [...harvests]
    .filter(([connection]) => isLake(connection))
    .flatMap(([connection, { tables }]) =>
      tables.flatMap((table) => {
        const id = tableId(connection, table);
        const found = claimed.has(id) ? [] : checkLakeTable({ ...lakeRules, severity: 'warning' }, id, table);
        return found.map((finding) => ({ ...finding, column: finding.column ? `${id}.${finding.column}` : id }));
      }),
    );
}

function outline(surveyed: Surveyed): object {
  const { columns, lineage } = surveyed;
  const coverage = coverageOf(surveyed);
  return {
    columns: [...columns.values()].map(({ id, flag }) => ({
      id,
      flag,
      coverage: coverage.get(id),
      upstream: lineage.baseColumns(id),
    })),
    unparsed: lineage.unparsed,
  };
}

/** The plan of a cycle that cannot compare anything. It is recorded as unverified, like any other. */
export function failedPlan(message: string): CyclePlan {
  return {
    work: [],
    batches: 0,
    report: { findings: [unverifiedFinding(message)], excluded: [], personalColumns: {}, partlySurveyed: true },
    harvests: new Map(),
  };
}

/** Small tables share a batch, so that a thousand of them do not cost a thousand workflows. */
function inBatches(
  pairs: PlannedPair[],
  queueOf: (pair: PlannedPair) => string | undefined,
): Omit<Work, 'locations' | 'visible'>[] {
  const mostTables = Math.min(BATCH_TABLES, Math.ceil(pairs.length / 8));
  let batch = 0;
  let tables = 0;
  let bytes = 0;
  let lastQueue: string | undefined;
  return pairs.map((pair, position) => {
    const size = pair.settled
      ? 0
      : Math.max(...SIDES.map((side) => (pair[side].table ? (pair[side].table.estimatedBytes ?? 0) : BATCH_BYTES)));
    const taskQueue = pair.settled ? undefined : queueOf(pair);
    if (tables > 0 && (tables === mostTables || bytes + size > BATCH_BYTES || taskQueue !== lastQueue)) {
      batch = batch + 1;
      tables = 0;
      bytes = 0;
    }
    tables++;
    bytes += size;
    lastQueue = taskQueue;
    return { position, batch, pair, taskQueue };
  });
}

/** A source that has vanished is remembered until the config excludes it. A target is remembered for one cycle. */
async function rememberTables(
  name: string,
  { pairs, excludedSources, children }: Pairing,
  views: Map<string, ConnectionView>,
  store: Store,
): Promise<void> {
  for (const [location, sharing] of groupBy(views, ([, view]) => view.location)) {
    const [harvest, ...others] = sharing.map(([, view]) => view.harvest);
    if (!harvest || others.includes(undefined)) continue;
    const isHere = ({ connection }: PlannedSide): boolean => sharing.some(([own]) => own === connection);
    const found = onBothSides((side) => pairs.map((pair) => pair[side]).filter((own) => own.table && isHere(own)));
    // Another config of the same name may compare other tables, so what this one does not speak of is kept.
    const sources = new Map(
      [...(await store.knownTables.recall(name, location)).remembered.source, ...found.source].map((table) => [
        tableId('', table),
        table,
      ]),
    );
    for (const { source } of excludedSources) if (isHere(source)) sources.delete(tableId('', source));
    for (const { child } of children) if (isHere(child)) sources.delete(tableId('', child));
    await store.knownTables.remember(name, location, 'source', harvest.defaultSchema, [...sources.values()]);
    await store.knownTables.remember(name, location, 'target', harvest.defaultSchema, found.target);
  }
}
