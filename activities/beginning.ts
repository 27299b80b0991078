import type { Config } from '../config/load.ts';
import { hasEnded } from '../cutover/gate.ts';
import { calendarDay } from '../cutover/streak.ts';
import type { CyclePlan, CycleRef } from '../store/cycles.ts';
import type { Store } from '../store/store.ts';

export interface CycleTerms {
  isOver: boolean;
  /** After cutover: the approved business date, which stands in for the answers of `ready`. */
  asOf?: string;
}

export async function cycleTerms({ migration }: CycleRef, store: Store): Promise<CycleTerms> {
  return { isOver: hasEnded(await store.decisions.phase(migration)) };
}

export async function beginCycle(
  ref: CycleRef,
  { at, full, config }: { at: number; full: boolean; config: Config },
  plan: CyclePlan,
  { cycles }: Store,
): Promise<void> {
  const { schedule, digest } = config;
  const isDue = (await cycles.sinceFull(ref.migration)) + 1 >= schedule.full_every;
  await cycles.begin(
    ref,
    { at, day: calendarDay(at, schedule.timezone), full: full || isDue, configDigest: digest },
    plan,
  );
}
