import { groupBy } from '../catalog/names.ts';
import { type ConnectionView, type Plan, type PlannedPair, planPairs } from '../catalog/pairing.ts';
import { onBothSides, SIDES } from '../catalog/rules.ts';
import type { Config } from '../config/load.ts';
import type { Finding } from '../cutover/results.ts';
import type { CyclePlan, Work } from '../store/cycles.ts';
import type { Memories } from '../store/memories.ts';
import type { Store } from '../store/store.ts';
import type { Connections } from './connections.ts';
import { harvestAll } from './harvest.ts';

export interface Resources {
  store: Store;
  connections: Connections;
  memories: Memories;
  /** The key of the hash that masks values. */
  maskingSecret: string;
}

const BATCH_TABLES = 25;
const BATCH_BYTES = 32 * 2 ** 20;

export function comparedConnections({ entries }: Config): string[] {
  return [
    ...new Set(entries.flatMap(({ source, target }) => [source.connection, target?.connection ?? source.connection])),
  ];
}

/** Harvests the connections, and decides what this cycle compares. */
export async function planCycle(
  config: Config,
  { store, connections }: Resources,
  signal: AbortSignal,
): Promise<CyclePlan> {
  const harvested = await harvestAll(config, comparedConnections(config), connections, signal);
  const views = new Map<string, ConnectionView>();
  for (const [name, { location }] of config.connections) {
    if (harvested.has(name))
      views.set(name, { ...harvested.get(name), location, ...(await store.knownTables.recall(config.name, location)) });
  }
  const plan = planPairs(config.entries, views);
  await rememberTables(config.name, plan, views, store);
  const work = inBatches(plan.pairs.map((pair) => withSharedOptions(pair, config))).map((item) => ({
    ...item,
    locations: onBothSides((side) => config.connections.get(item.pair[side].connection)?.location),
  }));
  const findings = plan.extraTables.map(
    (table): Finding => ({
      check: 'schema',
      severity: 'warning',
      kind: 'extra_table',
      message: `${table} has no partner in the mart.`,
    }),
  );
  return {
    work,
    batches: (work.at(-1)?.batch ?? -1) + 1,
    report: { findings, excluded: plan.excluded },
    harvests: new Map([...harvested].flatMap(([name, { harvest }]) => (harvest ? [[name, harvest]] : []))),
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
    work: [{ position: 0, batch: 0, pair, locations: {} }],
    batches: 1,
    report: { findings: [], excluded: [] },
    harvests: new Map(),
  };
}

function withSharedOptions(pair: PlannedPair, { layer, connections }: Config): PlannedPair {
  const ofConnections = SIDES.flatMap((side) => connections.get(pair[side].connection)?.layer ?? []);
  return { ...pair, rules: { ...pair.rules, layers: [layer, ...ofConnections, ...pair.rules.layers] } };
}

/** Small tables share a batch, so that a thousand of them do not cost a thousand workflows. */
function inBatches(pairs: PlannedPair[]): Omit<Work, 'locations'>[] {
  const mostTables = Math.min(BATCH_TABLES, Math.ceil(pairs.length / 8));
  let [batch, tables, bytes] = [0, 0, 0];
  return pairs.map((pair, position) => {
    const size = pair.settled
      ? 0
      : Math.max(...SIDES.map((side) => (pair[side].table ? (pair[side].table.estimatedBytes ?? 0) : BATCH_BYTES)));
    if (tables > 0 && (tables === mostTables || bytes + size > BATCH_BYTES)) [batch, tables, bytes] = [batch + 1, 0, 0];
    tables++;
    bytes += size;
    return { position, batch, pair };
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
