import type { Resources } from '../activities/resources.ts';
import { selftestTable } from '../activities/selftest.ts';
import { globMatcher } from '../catalog/names.ts';
import type { Config } from '../config/load.ts';
import { type SelftestReport, selftestOutcome, type TableSelftest } from '../cutover/selftest.ts';
import type { Work } from '../store/cycles.ts';
import { inLanes } from '../workflows/sequence.ts';
import { UsageError } from './errors.ts';
import { type LocalCycleOptions, planLocally } from './local-cycle.ts';

const TABLES_AT_ONCE = 4;

/** Tests the tables whose id or name matches one of the globs, or all. */
export async function runSelftest(
  config: Config,
  resources: Resources,
  globs: string[],
  options: Pick<LocalCycleOptions, 'asOf' | 'signal' | 'onProgress'>,
): Promise<SelftestReport> {
  const { work: all } = await planLocally(config, resources, options);
  const matches = (glob: string, { pair }: Work): boolean => [pair.id, pair.source.name].some(globMatcher(glob));
  const unmatched = globs.find((glob) => !all.some((item) => matches(glob, item)));
  if (unmatched !== undefined) throw new UsageError(`${unmatched} matches no compared table.`);
  const work = all.filter((item) => globs.length === 0 || globs.some((glob) => matches(glob, item)));
  const tables: TableSelftest[] = [];
  let done = 0;
  await inLanes(TABLES_AT_ONCE, work.length, async (index) => {
    const item = work[index] as Work;
    options.onProgress?.(done, work.length, item.pair.id);
    tables[index] = await selftestTable(item, config, resources, options.signal);
    done++;
  });
  return { outcome: selftestOutcome(tables), tables };
}
