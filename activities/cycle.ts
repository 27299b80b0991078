import { Context } from '@temporalio/activity';
import type { ConfigFile } from '../config/file.ts';
import type { Config } from '../config/load.ts';
import { ConfigError } from '../config/text.ts';
import type { CyclePlan, CycleRef } from '../store/cycles.ts';
import { beginCycle, cycleTerms } from './beginning.ts';
import { advanceTable, connectionsOf } from './compare.ts';
import { waitForHours } from './hours.ts';
import { failedPlan, planCycle } from './plan.ts';
import { askReady } from './ready.ts';
import type { Waiting } from './rechecks.ts';
import type { Resources } from './resources.ts';
import { comparedConnections } from './survey.ts';
import { collectVisits, taskQueuesOf, visit } from './visit.ts';

/** With `waitMs`, the activity is to be run again after that long. */
export interface Pause {
  waitMs?: number;
  /** A connection's hours, unless it says otherwise. */
  waitsFor?: 'hours' | 'ready' | 'rows' | 'worker';
}

/** The tables of a batch that wait for late rows, by their position. */
export type WaitingTables = Record<number, Waiting>;

export interface Planned extends Pause {
  tables: number;
  batches: number;
  /** How many batches may run at once, if more than usual. */
  lanes?: number;
  /** For each named task queue, its batches. */
  routes?: Record<string, number[]>;
  /** Nothing is planned yet: `visit` is to run on each of these task queues first. */
  visit?: string[];
}

/** The activities that read the marts and the lake. */
export interface CycleActivities {
  /** `waitedMs` is how long the cycle has waited for `ready`. The workflow counts it, so a restart does not reset it. */
  planCycle(ref: CycleRef, full: boolean, waitedMs?: number, visited?: boolean): Promise<Planned>;
  /** Harvests and samples the connections that name this activity's task queue. */
  visit(ref: CycleRef): Promise<void>;
  /** `waiting` is what the last run returned. */
  compareBatch(ref: CycleRef, batch: number, waiting?: WaitingTables): Promise<{ waiting?: WaitingTables } & Pause>;
}

/** Well below Temporal's limit on pending children. */
const MOST_LANES = 100;

/** Where workers can be added, the marts' caps are what limits the tables at once. */
function lanesFor({ entries, connections }: Config): number {
  const sources = [...new Set(entries.map(({ source }) => source.connection))];
  return Math.min(
    MOST_LANES,
    sources.reduce((sum, name) => sum + (connections.get(name)?.slots ?? 0), 0),
  );
}

export function createCycleActivities(
  fileOf: (migration: number) => Promise<ConfigFile>,
  resources: Resources,
  now: () => number,
): CycleActivities {
  const { cycles } = resources.store;
  return {
    async visit(ref) {
      const { info, cancellationSignal } = Context.current();
      await visit(ref, info.taskQueue, (await fileOf(ref.migration)).lastValid(), resources, cancellationSignal);
    },

    async planCycle(ref, full, waitedMs = 0, visited = false) {
      const file = await fileOf(ref.migration);
      const { isOver, asOf } = await cycleTerms(ref, resources.store);
      if (isOver) return { tables: 0, batches: 0 };
      if (!(await cycles.progress(ref))) {
        const at = now();
        const waitMs = waitForHours(file.lastValid(), comparedConnections(file.loaded), at);
        if (waitMs > 0) return { tables: 0, batches: 0, waitMs };
        const queues = taskQueuesOf(file.loaded);
        if (queues.length > 0 && !visited) return { tables: 0, batches: 0, visit: queues };
        let plan: CyclePlan;
        try {
          const config = file.forComparing();
          const signal = Context.current().cancellationSignal;
          const visits = await collectVisits(ref, config, resources);
          const date =
            asOf === undefined ? await askReady(config, resources.connections, signal, waitedMs, visits) : { asOf };
          if ('waitMs' in date) return { tables: 0, batches: 0, waitMs: date.waitMs, waitsFor: 'ready' };
          const earlier = await cycles.harvestsUpTo(ref);
          const ledger = await cycles.ledger(ref.migration);
          plan = await planCycle(config, { ...resources, visits }, signal, earlier, date, ledger);
        } catch (error) {
          if (!(error instanceof ConfigError)) throw error;
          plan = failedPlan(error.message);
        }
        await beginCycle(ref, { at, full, config: file.loaded }, plan, resources.store);
      }
      const { tables = 0, batches = 0 } = (await cycles.progress(ref)) ?? {};
      return {
        tables,
        batches,
        lanes: resources.connections.worker.leases && lanesFor(file.loaded),
        routes: await cycles.routes(ref),
      };
    },

    async compareBatch(ref, batch, waited = {}) {
      const config = (await fileOf(ref.migration)).lastValid();
      const options = {
        full: (await cycles.progress(ref))?.full ?? true,
        signal: Context.current().cancellationSignal,
      };
      const waiting: WaitingTables = {};
      let opensAt = Infinity;
      for (const work of await cycles.pending(ref, batch)) {
        if (resources.draining?.aborted) return { waitMs: 1, waitsFor: 'worker', waiting: { ...waited, ...waiting } };
        const { pair, position } = work;
        const closedMs = pair.settled ? 0 : waitForHours(config, connectionsOf(pair), now());
        const before = waited[position];
        if (before && (closedMs > 0 || before.dueAt > Date.now())) {
          waiting[position] = { ...before, dueAt: Math.max(before.dueAt, Date.now() + closedMs) };
        } else if (closedMs > 0) opensAt = Math.min(opensAt, Date.now() + closedMs);
        else {
          const shelf = { name: ['recheck', config.name, pair.id], owner: `${ref.migration}/${ref.cycle}` };
          const step = await advanceTable(work, config, resources, options, shelf, before);
          if ('result' in step) await cycles.saveOutcome(ref, position, step, now());
          else {
            await cycles.noteWaiting(ref, position);
            waiting[position] = step;
          }
        }
      }
      const dueAt = Math.min(opensAt, ...Object.values(waiting).map((table) => table.dueAt));
      if (dueAt === Infinity) return {};
      return { waitMs: Math.max(1, dueAt - Date.now()), waitsFor: opensAt === Infinity ? 'rows' : 'hours', waiting };
    },
  };
}
