import { groupBy } from '../../catalog/names.ts';
import { streakSpans } from '../../cutover/span.ts';
import { mishapIn, type Standing, standingsOver } from '../../cutover/streak.ts';
import type { GateStatus } from '../../store/gate-status.ts';
import type { MigrationContext } from '../migration-context.ts';

/** A repaired difference of one night that keeps a streak short, and that a lead could accept as an incident. */
export interface Mishap {
  table: string;
  day: string;
  cycles: number[];
  streakIfAccepted: number;
}

/** Each costs a reading of the table's history. The shortest streaks are those that hold the gate. */
const MOST_TRIED = 25;

export async function mishapsOf(
  { id, store, settings: { policy } }: MigrationContext,
  gateStatus: GateStatus,
): Promise<Mishap[]> {
  const open = new Set(gateStatus.approvedAt === undefined ? gateStatus.covers : []);
  const isShort = (standing: Standing): boolean =>
    standing.cleanCycles < policy.cleanCycles ||
    standing.cleanDays < policy.minDays ||
    (policy.span ?? []).some((span) => !streakSpans(span, standing, policy.maxAgeMs));
  const short = [...gateStatus.tables]
    .filter(([table, own]) => open.has(table) && own.latestIsClean && isShort(own))
    .sort(([, a], [, b]) => a.cleanCycles - b.cleanCycles)
    .slice(0, MOST_TRIED);
  const waivers = groupBy(
    (await store.waivers.list(id)).filter(({ accepted, revoked }) => accepted && !revoked),
    ({ table }) => table,
  );
  const mishaps: Mishap[] = [];
  for (const [table, { cleanCycles }] of short) {
    const history = await store.history.observations(id, table);
    const own = waivers.get(table) ?? [];
    const mishap = mishapIn(history, own);
    if ('obstacle' in mishap) continue;
    const { cycles } = mishap;
    if ((await store.findings.unrepairedIn(id, table, cycles)).length > 0) continue;
    const accepted = history.map((seen) => (cycles.includes(seen.cycle) ? { ...seen, incident: true } : seen));
    const after = standingsOver(accepted, own).at(-1);
    const day = history.find(({ cycle }) => cycle === cycles[0])?.day ?? '';
    if (after && after.cleanCycles > cleanCycles)
      mishaps.push({ table, day, cycles, streakIfAccepted: after.cleanCycles });
  }
  return mishaps;
}
