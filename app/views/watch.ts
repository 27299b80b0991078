import { calendarDay } from '../../cutover/days.ts';
import { stands } from '../../cutover/findings.ts';
import type { TrackedFinding } from '../../store/findings.ts';
import type { GateStatus } from '../../store/gate-status.ts';
import type { MigrationContext } from '../migration-context.ts';

export type Watched = Pick<MigrationContext, 'id' | 'store' | 'results' | 'settings'>;

/** The open errors that the watch has found, and that the approval did not let pass. */
export async function errorsSinceCutover(
  { id: migration, store, results, settings }: Watched,
  { phase, ledger, latestCycle = 0 }: GateStatus,
): Promise<TrackedFinding[]> {
  const cutover = phase === 'approved' ? (await store.decisions.cutovers(migration)).at(-1) : undefined;
  if (!cutover || latestCycle <= cutover.cycle) return [];
  const excused = new Set(ledger.filter(({ state }) => state === 'excused').map(({ id }) => id));
  const wasExcused = ({ table, firstSeen, changedAt }: TrackedFinding): boolean =>
    excused.has(table) && firstSeen.cycle <= cutover.cycle && changedAt <= cutover.at;
  // A waiver that has expired since the approval did count for it.
  const findings = await results.findings(calendarDay(cutover.at, settings.policy.timezone ?? 'UTC'));
  return findings
    .filter(({ severity, state }) => severity === 'error' && stands(state) && state !== 'waived')
    .filter((finding) => finding.lastSeen.cycle > cutover.cycle && !wasExcused(finding));
}
