import { globMatcher } from '../catalog/names.ts';
import { refId } from '../catalog/pairing.ts';
import { SIDES } from '../catalog/rules.ts';
import { tableId } from '../catalog/table.ts';
import { scheduleOf } from '../config/governance.ts';
import type { Config } from '../config/load.ts';
import { outlineOf } from '../config/outline.ts';
import { hasEnded } from '../cutover/gate.ts';
import { missedBetween } from '../cutover/schedule.ts';
import { calendarDay } from '../cutover/streak.ts';
import type { CyclePlan, CycleRef, Work } from '../store/cycles.ts';
import type { Store } from '../store/store.ts';

export interface CycleTerms {
  isOver: boolean;
  /** After cutover: the approved business date, which stands in for the answers of `ready`. */
  asOf?: string;
}

export async function cycleTerms({ migration }: CycleRef, { decisions }: Store): Promise<CycleTerms> {
  const { phase, watchUntil } = await decisions.migration(migration);
  if (!hasEnded(phase)) return { isOver: false };
  return { isOver: watchUntil === null, asOf: (await decisions.cutovers(migration)).at(-1)?.asOf };
}

/** Stores the plan, less the tables that this cycle is not about. */
export async function beginCycle(
  ref: CycleRef,
  { at, full, config }: { at: number; full: boolean; config: Config },
  plan: CyclePlan,
  store: Store,
): Promise<void> {
  const { cycles, decisions } = store;
  const { schedule, digest } = config;
  const isDue = (await cycles.sinceFull(ref.migration)) + 1 >= schedule.full_every;
  const cutovers = await decisions.cutovers(ref.migration);
  const isWatching = hasEnded((await decisions.migration(ref.migration)).phase);
  // The marts of earlier waves may be switched off by now.
  const gone = new Set((isWatching ? cutovers.slice(0, -1) : cutovers).flatMap(({ tables }) => tables));
  const chosen = ref.only?.map(globMatcher);
  const remaining = plan.work.filter(({ pair }) => !gone.has(pair.id));
  // The gate would otherwise go on trusting a result that this very harvest has outdated.
  const isOutdated = ({ pair }: Work): boolean => SIDES.some((side) => plan.reshaped?.has(refId(pair[side])));
  const work = chosen
    ? remaining.filter(
        (item) => item.pair.placeholder || isOutdated(item) || chosen.some((matches) => matches(item.pair.id)),
      )
    : remaining;
  await cycles.begin(
    ref,
    {
      at,
      day: calendarDay(at, schedule.timezone),
      full: full || isDue,
      configDigest: digest,
      outline: isWatching ? undefined : outlineOf(config),
      partial: chosen !== undefined,
      missed: chosen ? 0 : missedBetween(scheduleOf(schedule), await cycles.lastBegun(ref.migration), at),
      uncovered: uncoveredTables(config, plan),
    },
    { ...plan, work: renumbered(work) },
  );
}

function renumbered(work: Work[]): Work[] {
  const batches = new Map([...new Set(work.map(({ batch }) => batch))].map((batch, at) => [batch, at]));
  return work.map((item) => ({ ...item, batch: batches.get(item.batch) ?? 0 }));
}

/** A mart is any connection that is not only a target. One that could not be read may hold anything. */
function uncoveredTables({ connections, entries }: Config, { work, report, harvests }: CyclePlan): string[] {
  const isMart = (name: string): boolean =>
    entries.some(({ source }) => source.connection === name) ||
    !entries.some(({ target }) => target?.connection === name);
  const covered = new Set([
    ...work.flatMap(({ pair }) => [refId(pair.source), refId(pair.target)]),
    ...report.excluded.map(({ table }) => table),
  ]);
  return [...connections.keys()].filter(isMart).flatMap((name) => {
    const tables = harvests.get(name)?.tables.filter(({ kind, parents }) => kind === 'table' && !parents?.length);
    return tables?.map((table) => tableId(name, table)).filter((id) => !covered.has(id)) ?? `${name}.*`;
  });
}
