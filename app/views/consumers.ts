import { type Listing, type Resolve, resolverOf } from '../../catalog/reports.ts';
import { patternText } from '../../catalog/rules.ts';
import type { Config } from '../../config/load.ts';
import { outlineOf } from '../../config/outline.ts';
import type { Outline } from '../../cutover/config-changes.ts';
import { type Readiness, readinessOf } from '../../cutover/readiness.ts';
import type { GateStatus } from '../../store/gate-status.ts';
import type { Store } from '../../store/store.ts';

/** What a survey knows of the connections, be it a cycle's or a fresh one. */
export interface Sources {
  listings: ReadonlyMap<string, Listing>;
  /** For each view of a mart, the ids that must pass the gate. */
  views: ReadonlyMap<string, string[]>;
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
  store: Store;
  migration: number;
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
  const objections = progress && (await objectionsTo(config, resolverOf(config.entries, sources.listings), progress));
  const standings = progress?.gateStatus.tables ?? new Map();
  return readinessOf(new Map([...sources.views, ...reports]), standings, config.policy, now, objections);
}

/** What has come since the latest cycle, and so is in no streak yet. */
async function objectionsTo(config: Config, resolve: Resolve, progress: Progress): Promise<Map<string, string>> {
  const { store, migration, gateStatus } = progress;
  const objections = new Map<string, string>();
  for (const { source, doubt } of gateStatus.ledger)
    if (doubt) objections.set(source, 'in doubt, in a cycle that is still running');

  const cycle = (await store.history.cycles(migration)).findLast(({ partial }) => !partial)?.cycle ?? 0;
  const ran = await store.configVersions.outlineIn({ migration, cycle });
  const edited = ran.length > 0 ? withEditedQueries(ran, outlineOf(config)) : new Set();
  for (const { source } of config.entries.filter((entry) => edited.has(patternText(entry.source))))
    for (const id of resolve(source)) objections.set(id, 'its query is new, or has changed, since the latest cycle');
  return objections;
}

/** The sources of the entries whose query is not the same in both configs. */
function withEditedQueries(before: Outline, after: Outline): Set<string> {
  const queriesIn = (outline: Outline): Map<string, string> =>
    new Map(
      outline
        .filter(({ path }) => path[0] === 'compare' && path[2] === 'query')
        .map((setting) => [JSON.stringify(setting), (setting.path[1] ?? '').replace(/#\d+$/, '')]),
    );
  const was = queriesIn(before);
  const is = queriesIn(after);
  return new Set([...was, ...is].flatMap(([setting, source]) => (was.has(setting) && is.has(setting) ? [] : source)));
}
