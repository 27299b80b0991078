import { type CompareOptions, compareTable } from '../activities/compare.ts';
import { planCycle } from '../activities/plan.ts';
import type { Resources } from '../activities/resources.ts';
import type { Config } from '../config/load.ts';
import { type CycleReport, type TableResult, worstVerdict } from '../cutover/results.ts';
import type { CyclePlan } from '../store/cycles.ts';
import { runCycle } from '../workflows/sequence.ts';

export interface LocalCycleOptions extends CompareOptions {
  onProgress?(done: number, tables: number, current: string): void;
}

/** One cycle in this process. Its results go to the caller and not to the store, so it does not count toward the gate. */
export function runLocalCycle(config: Config, resources: Resources, options: LocalCycleOptions): Promise<CycleReport> {
  let plan: CyclePlan;
  let done = 0;
  const tables: TableResult[] = [];
  return runCycle({
    async plan() {
      plan = await planCycle(config, resources, options.signal);
      return plan;
    },
    async compare(batch) {
      for (const work of plan.work.filter((item) => item.batch === batch)) {
        options.onProgress?.(done, plan.work.length, work.pair.id);
        tables[work.position] = (await compareTable(work, config, resources, options)).result;
        done++;
      }
    },
    record: () =>
      Promise.resolve({ verdict: worstVerdict(tables.map(({ verdict }) => verdict)), tables, ...plan.report }),
  });
}
