import { type Choice, planCycle } from '../activities/plan.ts';
import type { Config } from '../config/load.ts';
import type { Work } from '../store/cycles.ts';
import { NotFound } from './errors.ts';
import type { MigrationContext } from './migration-context.ts';

/**
 * Plans a table, and those whose foreign keys lead to it, outside any cycle: under today's config, and the business
 * date of a recorded cycle.
 */
export async function planAsIn(
  { id: migration, file, resources, store }: MigrationContext,
  { table, cycle }: { table: string; cycle?: number },
  signal: AbortSignal,
): Promise<{ config: Config; workOf(id: string): Work }> {
  const config = file.forComparing();
  const report = cycle === undefined ? undefined : await store.cycles.report({ migration, cycle });
  const ledger = await store.cycles.ledger(migration);
  const choose: Choice = (pairs) =>
    pairs.filter(({ id, constraints }) => id === table || constraints?.some(({ parent }) => parent === table));
  const plan = await planCycle(config, resources, signal, undefined, { asOf: report?.asOf }, ledger, choose);
  return {
    config,
    workOf(id) {
      const work = plan.work.find(({ pair }) => pair.id === id);
      if (!work) throw new NotFound(`The config does not compare ${id}.`);
      return work;
    },
  };
}
