import { scheduleOf } from '../../config/governance.ts';
import { mayBeginStreak } from '../../cutover/config-changes.ts';
import { earliestCutover } from '../../cutover/forecast.ts';
import { hasEnded } from '../../cutover/gate.ts';
import type { Account } from '../../cutover/ledger.ts';
import type { NextRun } from '../../cutover/schedule.ts';
import type { GateStatus } from '../../store/gate-status.ts';
import type { CycleSummary } from '../../store/history.ts';
import type { MigrationContext } from '../migration-context.ts';

/** The first day on which these entries' streaks can be long enough. Undefined if they never can, or need not. */
export type Forecast = (accounts: readonly Account[]) => string | undefined;

export async function forecastOf(
  { id: migration, store, settings, file, now }: MigrationContext,
  { phase, tables }: GateStatus,
  cycles: CycleSummary[],
): Promise<Forecast> {
  if (hasEnded(phase)) return () => undefined;
  const cycle = cycles.findLast(({ partial }) => !partial)?.cycle ?? 0;
  const ran = await store.configVersions.outlineIn({ migration, cycle });
  const mayRestart = ran.length > 0 && settings.outline && mayBeginStreak(ran, settings.outline);
  const nextRun = remembering(scheduleOf(file.loaded.schedule));
  return (accounts) => {
    const owing = accounts.filter(({ state }) => state === 'proved' || state === 'unproved');
    // An empty streak stands for a table that has none yet, or that an edit will restart.
    const streaks = owing.flatMap(({ id, kind }) => (kind === 'table' ? (tables.get(id) ?? {}) : []));
    return earliestCutover(settings.policy, mayRestart ? [...streaks, {}] : streaks, now, nextRun);
  };
}

/** Each wave walks the same schedule, whose steps are slow to work out. */
function remembering(nextRun: NextRun): NextRun {
  const known = new Map<number, number | undefined>();
  return (after) => {
    if (!known.has(after)) known.set(after, nextRun(after));
    return known.get(after);
  };
}
