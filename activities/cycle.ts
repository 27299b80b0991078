import { Context } from '@temporalio/activity';
import type { ConfigFiles } from '../config/files.ts';
import type { Config } from '../config/load.ts';
import { isBackfill, obstacleToDate } from '../cutover/asked-date.ts';
import { hasEnded } from '../cutover/gate.ts';
import type { Verdict } from '../cutover/results.ts';
import type { CyclePlan, CycleRef } from '../store/cycles.ts';
import { configOfCycle, configOfCycleOrFile, loadCycleConfig } from './cycle-config.ts';
import { comparedConnections } from './harvest.ts';
import { waitForHours } from './hours.ts';
import { failedPlan, planCycle } from './plan.ts';
import { askReady } from './ready.ts';
import { collectRemoteHarvests, harvestRemotely, taskQueuesOf } from './remote-harvest.ts';
import type { Resources } from './resources.ts';
import { savePlan } from './save-plan.ts';
import { type Wait, waitFor } from './wait.ts';

/** What a workflow needs to know of a cycle's plan. */
export interface Batches {
  tables: number;
  batches: number;
  /** How many batches may run at once, if more than usual. */
  lanes?: number;
  /** For each named task queue, its batches. */
  routes: Record<string, number[]>;
}

type Start =
  | { status: 'migrationEnded' }
  | Wait
  /** `harvestRemotely` is to run on each of the task queues before the tables are planned. */
  | { status: 'started'; taskQueues: string[] };

export interface CycleActivities {
  /** Once the connections' hours are open, stores the config that the whole cycle works from. */
  startCycle(input: { ref: CycleRef }): Promise<Start>;
  /** Harvests and samples the connections that name the task queue. */
  harvestRemotely(input: { ref: CycleRef; taskQueue: string }): Promise<{ status: 'harvested' }>;
  /** `waitedMs` is how long the cycle has waited for `ready`. The workflow counts it, so a restart does not reset it. */
  planTables(input: {
    ref: CycleRef;
    full: boolean;
    waitedMs: number;
  }): Promise<Wait | ({ status: 'planned' } & Batches)>;
  recordCycle(ref: CycleRef): Promise<Verdict | null>;
}

/** Well below Temporal's limit on pending children. */
const MOST_LANES = 100;

export function createCycleActivities(files: ConfigFiles, resources: Resources, now: () => number): CycleActivities {
  const { cycles, cycleConfigs, decisions } = resources.store;
  const closedHours = (config: Config, at: number): Wait | undefined => {
    const waitMs = waitForHours(config, comparedConnections(config), at);
    return waitMs > 0 ? waitFor('hours', waitMs) : undefined;
  };

  return {
    async startCycle({ ref }) {
      const { phase, watchUntil } = await decisions.migration(ref.migration);
      if (hasEnded(phase) && watchUntil === null) return { status: 'migrationEnded' };
      if (await cycles.progress(ref)) return { status: 'started', taskQueues: [] };
      // The config is stored after the wait, so that an edit made during the day counts for that night's cycle.
      const closed = closedHours(await configOfCycleOrFile(ref, files, resources), now());
      if (closed) return closed;
      const { config, problem } = await loadCycleConfig(ref, files, resources);
      return { status: 'started', taskQueues: problem === undefined ? taskQueuesOf(config) : [] };
    },

    async harvestRemotely({ ref, taskQueue }) {
      const config = await configOfCycle(ref, files, resources);
      await harvestRemotely(ref, taskQueue, config, resources, Context.current().cancellationSignal);
      return { status: 'harvested' };
    },

    async planTables({ ref, full, waitedMs }) {
      const { config, problem } = await loadCycleConfig(ref, files, resources);
      if (!(await cycles.progress(ref))) {
        const at = now();
        // The hours may have ended while other workers harvested.
        const closed = closedHours(config, at);
        if (closed) return closed;
        const plan =
          problem === undefined ? await planIfReady(ref, config, resources, waitedMs, at) : failedPlan(problem);
        if ('status' in plan) return plan;
        await savePlan(ref, { at, full, config }, plan, resources.store);
      }
      const { tables = 0, batches = 0 } = (await cycles.progress(ref)) ?? {};
      const lanes = resources.connections.worker.leases && lanesFor(config);
      return { status: 'planned', tables, batches, lanes, routes: await cycles.routes(ref) };
    },

    async recordCycle(ref) {
      const verdict = await cycles.record(ref, now());
      await cycleConfigs.remove(ref);
      return verdict ?? null;
    },
  };
}

async function planIfReady(
  ref: CycleRef,
  config: Config,
  resources: Resources,
  waitedMs: number,
  now: number,
): Promise<CyclePlan | Wait> {
  // The server has asked this too, but a request can also be sent straight to Temporal.
  const obstacle = ref.asOf === undefined ? undefined : obstacleToDate(ref.asOf, config.policy, now);
  if (obstacle) return failedPlan(obstacle);
  const { cycles, decisions } = resources.store;
  const signal = Context.current().cancellationSignal;
  const remoteHarvests = await collectRemoteHarvests(ref, config, resources);
  // After cutover, the approved business date stands in for any other.
  const { phase } = await decisions.migration(ref.migration);
  const approved = hasEnded(phase) ? (await decisions.cutovers(ref.migration)).at(-1)?.asOf : undefined;
  const asOf = approved ?? ref.asOf;
  const date =
    asOf === undefined ? await askReady(config, resources.connections, signal, waitedMs, remoteHarvests) : { asOf };
  if ('waitMs' in date) return waitFor('ready', date.waitMs);
  const earlier = await cycles.harvestsUpTo(ref);
  const ledger = await cycles.ledger(ref.migration);
  const plan = await planCycle(config, { ...resources, remoteHarvests }, signal, earlier, date, ledger);
  if (approved === undefined && asOf !== undefined && isBackfill(asOf, config.policy, now)) plan.report.backfill = true;
  return plan;
}

/** Where workers can be added, the marts' caps are what limits the tables at once. */
function lanesFor({ entries, connections }: Config): number {
  const sources = [...new Set(entries.map(({ source }) => source.connection))];
  const slots = sources.reduce((sum, name) => sum + (connections.get(name)?.slots ?? 0), 0);
  return Math.min(MOST_LANES, slots);
}
