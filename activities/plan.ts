import { catalogChanges, changeText } from '../catalog/changes.ts';
import { coverageOf } from '../catalog/coverage.ts';
import { groupBy } from '../catalog/names.ts';
import { type ConnectionView, type Plan, type PlannedPair, refId } from '../catalog/pairing.ts';
import { lakeViolations, visibleColumns } from '../catalog/pii/flags.ts';
import { relate } from '../catalog/relations.ts';
import { onBothSides, SIDES } from '../catalog/rules.ts';
import { type Harvest, tableId } from '../catalog/table.ts';
import { checkLakeTable } from '../checks/quality/lake.ts';
import type { Config } from '../config/load.ts';
import type { Finding } from '../cutover/results.ts';
import type { CyclePlan, Work } from '../store/cycles.ts';
import type { Store } from '../store/store.ts';
import { storedCatalog } from './catalog.ts';
import { type BusinessDate, withBusinessDate } from './ready.ts';
import type { Resources } from './resources.ts';
import { type Surveyed, survey } from './survey.ts';
import { taskQueuesFor } from './visit.ts';

const BATCH_TABLES = 25;
const BATCH_BYTES = 32 * 2 ** 20;

/**
 * Surveys the connections, and decides what this cycle compares. A cycle that is recorded passes the `earlier`
 * catalogs, and covers every table; one that is not looks only at those that it compares.
 */
export async function planCycle(
  config: Config,
  resources: Resources,
  signal: AbortSignal,
  earlier?: Map<string, Harvest>,
  date: BusinessDate = {},
): Promise<CyclePlan> {
  const hasLakeRules = config.pii.maskedInLake.length + config.pii.absentInLake.length > 0;
  const surveyed = await survey(config, resources, { sample: earlier || hasLakeRules ? 'all' : 'compared', signal });
  const { plan, views, harvests, columns } = surveyed;
  await rememberTables(config.name, plan, views, resources.store);
  const locationOf = (connection: string): string | undefined => config.connections.get(connection)?.location;
  const dated = plan.pairs.map((pair) => withBusinessDate(withinReach(pair, config, resources), config, date));
  const pairs = relate(dated, locationOf).map((pair) => ({ ...pair, lakeRules: config.lakeRules }));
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
  const changes = catalogChanges(earlier ?? new Map(), harvests);
  const findings = [
    ...lakeViolations(surveyed, config.pii).map(
      (violation): Finding => ({ check: 'pii', severity: 'error', kind: 'exposed', ...violation }),
    ),
    ...changes.map((change) => warning(change.change, `${changeText(change)} since the last cycle.`, change.id)),
    ...plan.extraTables.map((table) => warning('extra_table', `${table} has no partner in the mart.`, table)),
    ...uncomparedLakeFindings(surveyed, config),
  ];
  const sources = new Set(plan.pairs.map(({ source }) => refId(source)));
  const personal = [...columns.values()].flatMap(({ id, tableId, flag }) =>
    flag && sources.has(tableId) ? [[id, flag.category]] : [],
  );
  return {
    work,
    batches: (work.at(-1)?.batch ?? -1) + 1,
    report: { asOf, findings, excluded: plan.excluded, personalColumns: Object.fromEntries(personal) },
    harvests,
    reshaped: new Set(changes.map(({ table }) => table)),
    survey: earlier && outline(surveyed),
    catalog: earlier && (await storedCatalog(config, surveyed, resources.maskingSecret)),
  };
}

function withinReach(pair: PlannedPair, config: Config, { visits }: Resources): PlannedPair {
  const queues = taskQueuesFor(pair, config);
  if (!visits || pair.settled || queues.length < 2) return pair;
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
  const side = { connection: '', schema: '', name: 'config' };
  const pair: PlannedPair = {
    id: 'config',
    source: side,
    target: side,
    rules: { checks: [], layers: [] },
    settled: { verdict: 'unverified', message },
    placeholder: true,
  };
  return {
    work: [{ position: 0, batch: 0, pair, locations: {}, visible: [] }],
    batches: 1,
    report: { findings: [], excluded: [], personalColumns: {} },
    harvests: new Map(),
  };
}

/** Small tables share a batch, so that a thousand of them do not cost a thousand workflows. */
function inBatches(
  pairs: PlannedPair[],
  queueOf: (pair: PlannedPair) => string | undefined,
): Omit<Work, 'locations' | 'visible'>[] {
  const mostTables = Math.min(BATCH_TABLES, Math.ceil(pairs.length / 8));
  let [batch, tables, bytes] = [0, 0, 0];
  let lastQueue: string | undefined;
  return pairs.map((pair, position) => {
    const size = pair.settled
      ? 0
      : Math.max(...SIDES.map((side) => (pair[side].table ? (pair[side].table.estimatedBytes ?? 0) : BATCH_BYTES)));
    const taskQueue = pair.settled ? undefined : queueOf(pair);
    if (tables > 0 && (tables === mostTables || bytes + size > BATCH_BYTES || taskQueue !== lastQueue))
      [batch, tables, bytes] = [batch + 1, 0, 0];
    tables++;
    bytes += size;
    lastQueue = taskQueue;
    return { position, batch, pair, taskQueue };
  });
}

/** A source that has vanished is remembered until the config excludes it. A target is remembered for one cycle. */
async function rememberTables(
  name: string,
  { pairs }: Plan,
  views: Map<string, ConnectionView>,
  store: Store,
): Promise<void> {
  for (const [location, sharing] of groupBy(views, ([, view]) => view.location)) {
    const [harvest, ...others] = sharing.map(([, view]) => view.harvest);
    const known = sharing[0]?.[1].remembered.source ?? [];
    if (!harvest || others.includes(undefined)) continue;
    const wasKnown = new Set(known.map((table) => JSON.stringify([table.schema, table.name])));
    for (const side of SIDES) {
      const here = pairs
        .map((pair) => pair[side])
        .filter(({ connection }) => sharing.some(([own]) => own === connection));
      const kept = here.filter(
        (table) => table.table || (side === 'source' && wasKnown.has(JSON.stringify([table.schema, table.name]))),
      );
      await store.knownTables.remember(name, location, side, harvest.defaultSchema, kept);
    }
  }
}
