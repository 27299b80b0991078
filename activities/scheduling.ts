import { type Governance, scheduleOf } from '../config/governance.ts';
import { missedBetween, nextCycleAt } from '../cutover/schedule.ts';
import type { Store } from '../store/store.ts';

type Schedule = Governance['schedule'];

const CRON_SETTING = 'schedule.cron';

/** When the schedule next asks for a cycle, if ever. */
export async function dueAt(
  migration: number,
  schedule: Schedule,
  store: Store,
  now: number,
): Promise<number | undefined> {
  if (schedule.cron === false) return undefined;
  return nextCycleAt(scheduleOf(schedule), await owedSince(migration, store), now);
}

/** How many scheduled cycles did not run before one that begins now. */
export async function missedCycles(migration: number, schedule: Schedule, store: Store, now: number): Promise<number> {
  if (schedule.cron === false) return 0;
  return missedBetween(scheduleOf(schedule), await owedSince(migration, store), now);
}

/** From when on scheduled cycles are owed. None was while the schedule was off. */
async function owedSince(migration: number, { cycles, configVersions }: Store): Promise<number | undefined> {
  const lastBegun = await cycles.lastBegun(migration);
  const recorded = await configVersions.outline(migration);
  const wasOff = recorded.some(({ path, value }) => path.join('.') === CRON_SETTING && value === 'false');
  if (lastBegun === undefined || wasOff) return undefined;
  const switchedOn = (await configVersions.list(migration)).find(({ changes }) =>
    changes.some(({ setting, before }) => setting === CRON_SETTING && before === 'false'),
  );
  return Math.max(lastBegun, switchedOn?.at ?? lastBegun);
}
