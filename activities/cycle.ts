import { Context } from '@temporalio/activity';
import type { ConfigFile } from '../config/file.ts';
import { ConfigError } from '../config/text.ts';
import type { CyclePlan, CycleRef } from '../store/cycles.ts';
import { beginCycle, cycleTerms } from './beginning.ts';
import { compareTable, connectionsOf } from './compare.ts';
import { waitForHours } from './hours.ts';
import { failedPlan, planCycle } from './plan.ts';
import type { Resources } from './resources.ts';
import { comparedConnections } from './survey.ts';

/** The activities that read the marts and the lake. */
export interface CycleActivities {
  /** With `waitMs`, a connection's hours have not begun, and the activity is to be run again after that long. */
  planCycle(ref: CycleRef, full: boolean): Promise<{ tables: number; batches: number; waitMs?: number }>;
  compareBatch(ref: CycleRef, batch: number): Promise<{ waitMs?: number }>;
}

export function createCycleActivities(
  fileOf: (migration: number) => Promise<ConfigFile>,
  resources: Resources,
  now: () => number,
): CycleActivities {
  const { cycles } = resources.store;
  return {
    async planCycle(ref, full) {
      const file = await fileOf(ref.migration);
      if ((await cycleTerms(ref, resources.store)).isOver) return { tables: 0, batches: 0 };
      if (!(await cycles.progress(ref))) {
        const at = now();
        const waitMs = waitForHours(file.lastValid(), comparedConnections(file.loaded), at);
        if (waitMs > 0) return { tables: 0, batches: 0, waitMs };
        let plan: CyclePlan;
        try {
          plan = await planCycle(
            file.forComparing(),
            resources,
            Context.current().cancellationSignal,
            await cycles.harvestsUpTo(ref),
          );
        } catch (error) {
          if (!(error instanceof ConfigError)) throw error;
          plan = failedPlan(error.message);
        }
        await beginCycle(ref, { at, full, config: file.loaded }, plan, resources.store);
      }
      const { tables = 0, batches = 0 } = (await cycles.progress(ref)) ?? {};
      return { tables, batches };
    },

    async compareBatch(ref, batch) {
      const config = (await fileOf(ref.migration)).lastValid();
      const options = {
        full: (await cycles.progress(ref))?.full ?? true,
        signal: Context.current().cancellationSignal,
      };
      for (const work of await cycles.pending(ref, batch)) {
        const waitMs = work.pair.settled ? 0 : waitForHours(config, connectionsOf(work.pair), now());
        if (waitMs > 0) return { waitMs };
        const outcome = await compareTable(work, config, resources, options);
        await cycles.saveOutcome(ref, work.position, outcome, now());
      }
      return {};
    },
  };
}
