/* The activities under the names and arguments that older histories hold. See workflows/legacy.ts. */
import { Context } from '@temporalio/activity';
import type { CycleRef } from '../store/cycles.ts';
import type { BatchActivities, WaitingTables } from './batch.ts';
import type { Batches, CycleActivities } from './cycle.ts';
import type { MigrationActivities } from './migration.ts';
import type { Wait } from './wait.ts';

interface Pause {
  waitMs?: number;
  waitsFor?: Wait['reason'];
}

type Planned = Omit<Batches, 'routes'> & Pause & { routes?: Batches['routes']; visit?: string[] };

export interface LegacyActivities {
  planCycle(ref: CycleRef, full: boolean, waitedMs?: number, visited?: boolean): Promise<Planned>;
  visit(ref: CycleRef): Promise<unknown>;
  compareBatch(ref: CycleRef, batch: number, waiting?: WaitingTables): Promise<Pause & { waiting?: WaitingTables }>;
}

const NOTHING = { tables: 0, batches: 0 };

export function withLegacyActivities<Current extends MigrationActivities & CycleActivities & BatchActivities>(
  current: Current,
): Current & LegacyActivities {
  const pauseOf = ({ waitMs, reason }: Wait): Pause => ({ waitMs, waitsFor: reason });
  const legacy: LegacyActivities = {
    async planCycle(ref, full, waitedMs = 0, visited = false) {
      const start = await current.startCycle({ ref });
      if (start.status === 'migrationEnded') return NOTHING;
      if (start.status === 'waiting') return { ...NOTHING, ...pauseOf(start) };
      if (start.taskQueues.length > 0 && !visited) return { ...NOTHING, visit: start.taskQueues };
      const plan = await current.planTables({ ref, full, waitedMs });
      return plan.status === 'planned' ? plan : { ...NOTHING, ...pauseOf(plan) };
    },
    visit: (ref) => current.harvestRemotely({ ref, taskQueue: Context.current().info.taskQueue }),
    async compareBatch(ref, batch, waiting) {
      const progress = await current.compareTables({ ref, batch, waiting });
      return progress.status === 'done' ? {} : { ...pauseOf(progress), waiting: progress.waiting };
    },
  };
  return {
    ...current,
    ...legacy,
    // A replay does not compare arguments, so these have kept their names.
    openMigration: positional(current.openMigration, 'name'),
    readPhase: positional(current.readPhase, 'migration'),
    changePhase: positional(current.changePhase, 'migration', 'phase'),
    review: positional(current.review, 'migration'),
  };
}

/** Also takes the fields of the activity's argument one by one, in this order. */
function positional<Input, Result>(
  activity: (input: Input) => Result,
  ...fields: (keyof Input)[]
): (...given: unknown[]) => Result {
  return (...given) => {
    const input =
      typeof given[0] === 'object' ? given[0] : Object.fromEntries(fields.map((key, at) => [key, given[at]]));
    return activity(input as Input);
  };
}
