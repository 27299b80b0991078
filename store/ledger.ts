import { refId } from '../catalog/pairing.ts';
import type { KnownEntry, ScopeEntry } from '../catalog/scope-entry.ts';
import { appendAudit } from './audit.ts';
import { tablesCutOver } from './cutovers.ts';
import type { Database } from './database.ts';
import { excusesInForce, lapseExcuse } from './excuses.ts';
import type { CycleRef } from './work.ts';

/** All that has ever been in a migration's scope, in the order in which it entered. */
export async function ledgerOf(store: Database, migration: number): Promise<KnownEntry[]> {
  const cutOver = await tablesCutOver(store, migration);
  const rows = await store
    .selectFrom('scope')
    .select('entry')
    .where('migration', '=', migration)
    .orderBy('position')
    .execute();
  return rows
    .map(({ entry }) => JSON.parse(entry) as ScopeEntry)
    .map((entry) => ({ ...entry, isCutOver: cutOver.has(entry.id) }));
}

/** The one place that writes the ledger, as a cycle begins. It removes nothing, and leaves alone what is cut over. */
export async function extendLedger(
  store: Database,
  ref: CycleRef,
  scope: readonly ScopeEntry[],
  { at, isConfigAgreed }: { at: number; isConfigAgreed: boolean },
): Promise<void> {
  const { migration, cycle } = ref;
  const known = new Map((await ledgerOf(store, migration)).map((entry) => [entry.id, entry]));
  const excuses = await excusesInForce(store, migration);
  let position = known.size;
  for (const seen of scope) {
    const { id, exclusion } = seen;
    const entry = JSON.stringify(
      exclusion && isConfigAgreed ? { ...seen, exclusion: { ...exclusion, isAgreed: true } } : seen,
    );
    const before = known.get(id);
    if (!before) {
      await store
        .insertInto('scope')
        .values({ migration, table_id: id, position: position++, first_cycle: cycle, entry })
        .execute();
      if (excuses.has(id)) await lapseExcuse(store, migration, id, 'a pattern now covers it', at);
      continue;
    }
    const { isCutOver, ...stored } = before;
    if (isCutOver || JSON.stringify(stored) === entry) continue;
    await store
      .updateTable('scope')
      .set({ entry })
      .where((where) => where.and({ migration, table_id: id }))
      .execute();
    await noteReplacement(store, ref, before, seen, at);
  }
}

/** What was decided about a place that was out of sight, or about another target, says nothing of what is there now. */
async function noteReplacement(
  store: Database,
  { migration, cycle }: CycleRef,
  before: ScopeEntry,
  { id, kind, target, listing, placement }: ScopeEntry,
  at: number,
): Promise<void> {
  if (before.kind !== kind || listing === 'listed') return lapseExcuse(store, migration, id, 'it has been listed', at);
  if ((before.placement ?? placement) !== placement)
    await lapseExcuse(store, migration, id, 'one of its connections points elsewhere', at);
  if (kind !== 'table' || !before.target || !target || refId(target) === refId(before.target)) return;
  await store
    .updateTable('waivers')
    .set({ last_cycle: cycle - 1 })
    .where('last_cycle', 'is', null)
    .where(
      'finding',
      'in',
      store
        .selectFrom('findings')
        .select('id')
        .where((where) => where.and({ migration, table_id: id })),
    )
    .execute();
  await appendAudit(store, migration, {
    at,
    kind: 'target_replaced',
    summary: `${id} is now compared with ${refId(target)}, in place of ${refId(before.target)}`,
  });
  await lapseExcuse(store, migration, id, 'its target was replaced', at);
}
