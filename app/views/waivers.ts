import { groupBy } from '../../catalog/names.ts';
import { measureOf, stands } from '../../cutover/findings.ts';
import { waiverFor } from '../../cutover/waivers.ts';
import type { TrackedFinding } from '../../store/findings.ts';
import type { Waiver } from '../../store/waivers.ts';
import type { MigrationContext } from '../migration-context.ts';

export interface WaiverView extends Waiver {
  /** What a lead should know of it beyond its terms. */
  caution?: string;
}

const COVERS_NOTHING = 'It covers nothing today: the differences have changed or gone since it was proposed.';

export async function allWaivers(context: MigrationContext): Promise<WaiverView[]> {
  return waiverViews(context, await context.store.waivers.list(context.id));
}

/** Holds each waiver against the findings as they are now. */
export async function waiverViews(context: MigrationContext, waivers: Waiver[]): Promise<WaiverView[]> {
  const { id, store, results, today } = context;
  const [first] = waivers;
  if (!first) return [];
  const only = waivers.every(({ table }) => table === first.table) ? { table: first.table } : undefined;
  const standing = (await store.findings.list(id, today, only)).filter(({ state }) => stands(state));
  const byTable = groupBy(standing, ({ table }) => table);
  const views = waivers.map((waiver): WaiverView => {
    // As on its last day, since its expiry is told apart.
    const isCovered = (finding: TrackedFinding): boolean =>
      waiverFor(measureOf(finding), [waiver], { cycle: finding.lastSeen.cycle, day: waiver.until }) !== undefined;
    return waiver.revoked || byTable.get(waiver.table)?.some(isCovered)
      ? waiver
      : { ...waiver, caution: COVERS_NOTHING };
  });
  return Promise.all(views.map((view) => results.waiver(view)));
}
