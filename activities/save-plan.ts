import { globMatcher } from '../catalog/names.ts';
import { refId } from '../catalog/pairing.ts';
import { withReferrers } from '../catalog/referrers.ts';
import { SIDES } from '../catalog/rules.ts';
import type { Config } from '../config/load.ts';
import { outlineOf } from '../config/outline.ts';
import { hasEnded } from '../cutover/gate.ts';
import type { Excuse } from '../cutover/ledger.ts';
import { calendarDay } from '../cutover/streak.ts';
import type { CyclePlan, CycleRef, Work } from '../store/cycles.ts';
import type { Store } from '../store/store.ts';
import { missedCycles } from './scheduling.ts';

/** Stores the plan, less the tables that this cycle is not about. */
export async function savePlan(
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
  const cutOver = new Set((isWatching ? cutovers.slice(0, -1) : cutovers).flatMap(({ tables }) => tables));
  const chosen = ref.only?.map(globMatcher);
  const open = plan.work.filter(({ pair }) => !cutOver.has(pair.id));
  const excused = excusedLines(open, await cycles.excuses(ref.migration));
  const remaining = open.filter(({ pair }) => !excused.has(pair.id));
  const answered = await cycles.connectionsHarvested(ref.migration);
  const hasStoppedAnswering = ({ pair }: Work): boolean =>
    SIDES.some((side) => answered.has(pair[side].connection) && !plan.harvests.has(pair[side].connection));
  const report: CyclePlan['report'] = {
    ...plan.report,
    excluded: [...plan.report.excluded, ...[...excused].map(([table, reason]) => ({ table, reason }))],
    ...(remaining.some(hasStoppedAnswering) && { partlySurveyed: true }),
  };
  // The gate would otherwise go on trusting a result that this very harvest has outdated.
  const isOutdated = ({ pair }: Work): boolean => SIDES.some((side) => plan.reshaped?.has(refId(pair[side])));
  const isChosen = (item: Work): boolean =>
    item.pair.placeholder === true || isOutdated(item) || chosen?.some((matches) => matches(item.pair.id)) === true;
  const pairs = remaining.map(({ pair }) => pair);
  const ids = withReferrers(
    pairs,
    remaining.filter(isChosen).map(({ pair }) => pair.id),
  );
  const work = chosen ? remaining.filter(({ pair }) => ids.has(pair.id)) : remaining;
  await cycles.begin(
    ref,
    {
      at,
      day: calendarDay(at, schedule.timezone),
      timezone: schedule.timezone,
      full: full || isDue,
      configDigest: digest,
      outline: isWatching ? undefined : outlineOf(config),
      partial: chosen !== undefined,
      missed: chosen ? 0 : await missedCycles(ref.migration, schedule, store, at),
      uncovered: plan.uncovered,
    },
    { ...plan, report, work: renumbered(work) },
  );
}

function renumbered(work: Work[]): Work[] {
  const batches = new Map([...new Set(work.map(({ batch }) => batch))].map((batch, at) => [batch, at]));
  return work.map((item) => ({ ...item, batch: batches.get(item.batch) ?? 0 }));
}

/** The lines of excused entries that have nothing to read. They would only be reported as unverified for ever. */
function excusedLines(work: Work[], excuses: Map<string, Excuse>): Map<string, string> {
  return new Map(
    work.flatMap(({ pair }) => {
      const excuse = pair.settled?.verdict === 'unverified' ? excuses.get(pair.id) : undefined;
      return excuse && excuse.saw !== 'none'
        ? [[pair.id, `excused by ${excuse.person}: ${excuse.reason}`] as const]
        : [];
    }),
  );
}
