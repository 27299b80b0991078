import type { Resources } from '../../activities/resources.ts';
import { groupBy } from '../../catalog/names.ts';
import type { Setting } from '../../config/edit.ts';
import type { ConfigFile } from '../../config/file.ts';
import { configChanges } from '../../cutover/config-changes.ts';
import { stands } from '../../cutover/findings.ts';
import { hasEnded } from '../../cutover/gate.ts';
import type { TrackedFinding } from '../../store/findings.ts';
import { readMigration } from '../migration-context.ts';
import type { Listing } from './listing.ts';

/** What a running migration has to lose and to gain. */
export interface Stakes {
  isRunning: boolean;
  /** By table. */
  findings: Map<string, TrackedFinding[]>;
  withStreaks: Set<string>;
}

export async function stakesOf(file: ConfigFile, resources: Resources): Promise<Stakes> {
  const migration = await resources.store.decisions.latest(file.loaded.name);
  if (!migration || hasEnded(migration.phase)) return { isRunning: false, findings: new Map(), withStreaks: new Set() };
  return readMigration(file, resources, Date.now(), async ({ id, store, today, gateStatus }) => {
    const findings = (await store.findings.list(id, today)).filter(({ state }) => stands(state));
    const { tables } = await gateStatus();
    return {
      isRunning: true,
      // A finding of no compared table has the lake's table as its column.
      findings: groupBy(findings, ({ table, column }) => table || column || ''),
      withStreaks: new Set([...tables].flatMap(([table, { cleanCycles }]) => (cleanCycles > 0 ? table : []))),
    };
  });
}

/** Says of each suggestion what it would do to the migration as that is now. Cycles may have run since the search. */
export function weigh({ items }: Listing, { isRunning, findings, withStreaks }: Stakes): void {
  for (const { suggestion, settings, ends } of items.filter((item) => !item.suggestion.applied)) {
    const cleared = ends.flatMap(({ table, kind, column, cause }) =>
      (findings.get(table) ?? []).filter((own) => own.kind === kind && own.column === column && own.cause === cause),
    );
    // The options of a column that only the lake has are no part of a streak's rules.
    const bound = suggestion.subject === 'lake_columns' ? [] : suggestion.tables;
    suggestion.clears = cleared.map(({ id }) => id).sort((a, b) => a - b);
    suggestion.restartsStreaks = bound.filter((table) => withStreaks.has(table));
    suggestion.needsConsent = isRunning && loosens(settings);
  }
}

function loosens(settings: Setting[]): boolean {
  const outline = settings.map(({ entry, path, value }) => ({
    path: entry === undefined ? path : ['compare', String(entry), ...path],
    value: typeof value === 'string' ? value : JSON.stringify(value),
  }));
  return configChanges([], outline).some((change) => change.loosens);
}
