import { type CompareOptions, compareTable } from '../activities/compare.ts';
import { planCycle } from '../activities/plan.ts';
import { awaitReady } from '../activities/ready.ts';
import type { Resources } from '../activities/resources.ts';
import type { Config } from '../config/load.ts';
import { type CycleReport, type TableResult, worstVerdict } from '../cutover/results.ts';
import type { CyclePlan, Work } from '../store/cycles.ts';
import { withoutFingerprints, withoutQuotes } from '../store/marks.ts';
import { inLanes, runCycle } from '../workflows/sequence.ts';
import { onlyTables } from './table-glob.ts';

export interface LocalCycleOptions extends CompareOptions {
  /** The business date, in place of the answers of `ready`. */
  asOf?: string;
  /** Names or globs of the tables to compare. */
  only?: string[];
  onProgress?(done: number, tables: number, current: string): void;
}

/** One cycle in this process. Its results go to the caller and not to the store, so it does not count toward the gate. */
export function runLocalCycle(config: Config, resources: Resources, options: LocalCycleOptions): Promise<CycleReport> {
  let plan: CyclePlan;
  let done = 0;
  const tables: TableResult[] = [];
  const compare = async (work: Work, releaseLane: () => void): Promise<void> => {
    const show = (text: string): void => options.onProgress?.(done, plan.work.length, text);
    const onWait = (): Promise<void> | void => {
      show(`${work.pair.id}: waiting for rows to arrive`);
      releaseLane();
      return options.onWait?.();
    };
    show(work.pair.id);
    const { result } = await resources.atWork.track(work.pair.id, undefined, (progress) =>
      compareTable(work, config, resources, { ...options, onWait, progress }),
    );
    tables[work.position] = withoutQuotes(withoutFingerprints(result));
    done++;
    show(work.pair.id);
  };
  return runCycle({
    async plan() {
      plan = await planLocally(config, resources, options);
      return plan;
    },
    compare(batch, releaseLane) {
      const own = plan.work.filter((item) => item.batch === batch);
      return inLanes(1, own.length + 1, async (index, next) =>
        own[index] ? compare(own[index], next) : releaseLane(),
      );
    },
    record: () =>
      Promise.resolve({
        verdict: worstVerdict(tables.map(({ verdict }) => verdict)),
        ...(options.only && { partial: true }),
        tables,
        ...plan.report,
      }),
  });
}

/** Waits for the business date, and then plans. */
export async function planLocally(
  config: Config,
  resources: Resources,
  { asOf, only, signal, onProgress }: Pick<LocalCycleOptions, 'asOf' | 'only' | 'signal' | 'onProgress'>,
): Promise<CyclePlan> {
  const onWait = (): void => onProgress?.(0, 0, 'Waiting for the connections to agree on a business date');
  const date = asOf === undefined ? await awaitReady(config, resources.connections, signal, onWait) : { asOf };
  return planCycle(config, resources, signal, undefined, date, undefined, only && onlyTables(only));
}
