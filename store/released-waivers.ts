import { errorsIn, namedBy } from '../cutover/findings.ts';
import type { Cause, TableResult } from '../cutover/results.ts';
import type { Database } from './database.ts';
import type { CycleRef } from './work.ts';

/** The release that wrote format 2 found no cause for some differences that now have one of these. */
const NEWLY_TOLD: (Cause | undefined)[] = [
  'date_format',
  'decimal_mark',
  'encoded',
  'missing_partition',
  'precision_loss',
  'srid',
];

/**
 * A waiver of format 2 is bound to its finding's cause. If the first comparison after the upgrade names a cause where
 * there was none, the waiver follows its differences to the new finding, with the same ceiling. So the streak goes on.
 */
export async function carryWaiversOver(
  store: Database,
  { migration, cycle }: CycleRef,
  results: TableResult[],
): Promise<void> {
  const waiting = await store
    .selectFrom('waivers')
    .innerJoin('findings', 'findings.id', 'waivers.finding')
    .select(['waivers.id', 'findings.table_id', 'findings.identity'])
    .where('waivers.migration', '=', migration)
    .where('awaits_comparison', '=', 1)
    .execute();
  for (const { id, table_id, identity } of waiting) {
    const result = results.find((own) => own.id === table_id);
    if (!result?.rows) continue;
    const known = await store
      .selectFrom('findings')
      .select('identity')
      .where((where) => where.and({ migration, table_id }))
      .execute();
    const errors = errorsIn(result).map((error) => error.identity);
    const [found, rival] = errors.filter(
      (own) => isSuccessor(own, identity) && !known.some((finding) => finding.identity === own),
    );
    const isReplaced = found !== undefined && !rival && !errors.includes(identity);
    const successor = isReplaced ? JSON.stringify({ identity: found, cycle }) : null;
    await store.updateTable('waivers').set({ awaits_comparison: 0, successor }).where('id', '=', id).execute();
  }
}

function isSuccessor(identity: string, waived: string): boolean {
  const [now, before] = [namedBy(identity), namedBy(waived)];
  const isSamePlace = now.check === before.check && now.kind === before.kind && now.column === before.column;
  return isSamePlace && before.cause === undefined && NEWLY_TOLD.includes(now.cause);
}
