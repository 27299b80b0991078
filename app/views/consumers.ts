import { type Listing, resolverOf } from '../../catalog/reports.ts';
import type { Config } from '../../config/load.ts';
import { type Circumstances, type Readiness, readinessOf, sourceOf } from '../../cutover/readiness.ts';
import type { GateStatus } from '../../store/gate-status.ts';
import { errorsSinceCutover, type Watched } from './watch.ts';

/** What a survey knows of the connections, be it a cycle's or a fresh one. */
export interface Sources {
  listings: ReadonlyMap<string, Listing>;
  /** For each view of a mart, the ids that must pass the gate. */
  views: ReadonlyMap<string, string[]>;
  /** The tables and views that lack a comparison of their own rows, with the reason. */
  gaps?: [string, string][];
}

export interface Report {
  name: string;
  /** The tables, views and queries that it names. */
  reads: string[];
  /** The ids that must pass the gate: those, with each view replaced by what it needs. */
  needs: string[];
}

/** Where a started migration stands. */
export interface Progress {
  context: Watched;
  gateStatus: GateStatus;
}

/** They follow the present config, so a report never rests on an earlier list of what it reads. */
export function reportsOf(config: Config, { listings, views }: Sources): Report[] {
  const resolve = resolverOf(config.entries, listings);
  return [...config.reports].map(([name, patterns]) => {
    const reads = [...new Set(patterns.flatMap(resolve))];
    return { name, reads, needs: [...new Set(reads.flatMap((id) => views.get(id) ?? id))] };
  });
}

/** The views of the marts, and then the reports. */
export async function consumersOf(
  config: Config,
  sources: Sources,
  progress: Progress | undefined,
  now: number,
): Promise<Readiness[]> {
  const reports = reportsOf(config, sources).map(({ name, needs }) => [name, needs] as const);
  const standings = progress?.gateStatus.tables ?? new Map();
  const circumstances = progress && (await circumstancesOf(progress));
  const objections = new Map([...(sources.gaps ?? []), ...(circumstances?.objections ?? [])]);
  const consumers = new Map([...sources.views, ...reports]);
  return readinessOf(consumers, standings, config.policy, now, { ...circumstances, objections });
}

async function circumstancesOf({ context, gateStatus }: Progress): Promise<Circumstances> {
  const { ledger, checklist } = gateStatus;
  const objections = new Map<string, string>();
  for (const { source, doubt } of ledger)
    if (doubt) objections.set(source, 'in doubt, in a cycle that is still running');
  for (const { table } of await errorsSinceCutover(context, gateStatus))
    objections.set(sourceOf(table), 'the watch has found an error since cutover');
  // What went over under an excuse was never proved.
  const proved = ledger.filter(
    ({ isCutOver, state, standing }) => isCutOver && state === 'proved' && standing?.latestIsClean,
  );
  return {
    objections,
    cutOver: new Set(proved.map(({ id }) => id)),
    configBlockers: checklist.flatMap(({ rule, blockers }) => (rule === 'config' ? blockers : [])),
  };
}
