import type { Approver } from '../cutover/approvals.ts';
import { appendAudit } from './audit.ts';
import type { Database } from './database.ts';
import { addNotice } from './notices.ts';
import type { Signature } from './signature.ts';

export type Approval = Signature & Approver;

export interface StoredApproval extends Approval {
  wave?: string;
  /** These two are absent from the approvals of earlier releases. */
  digest?: string;
  tables?: string[];
  /** Set once it no longer counts, which is final. */
  lapsed?: { at: number; why: string };
}

export function cutoverText(wave: string | undefined): string {
  return wave === undefined ? 'the cutover' : `the cutover of wave ${wave}`;
}

/** Tells an approval from the others of its migration. */
export function approvalKey({ person, wave, at, digest }: StoredApproval): string {
  return JSON.stringify([person, wave, at, digest]);
}

/** Oldest first. */
export async function approvalsOf(store: Database, migration: number): Promise<StoredApproval[]> {
  const rows = await store
    .selectFrom('approvals')
    .selectAll()
    .where('migration', '=', migration)
    .orderBy('at')
    .execute();
  return rows.map(({ person, reason, at, groups, wave, digest, tables, voided_at, voided_why }) => ({
    ...{ person, reason, at, groups: JSON.parse(groups), wave: wave ?? undefined, digest: digest ?? undefined },
    tables: tables === null ? undefined : JSON.parse(tables),
    lapsed: voided_at === null ? undefined : { at: voided_at, why: voided_why ?? 'it was voided' },
  }));
}

export async function saveApproval(
  store: Database,
  migration: number,
  { groups, tables, lapsed: _, ...approval }: StoredApproval,
): Promise<void> {
  await store
    .insertInto('approvals')
    .values({ migration, ...approval, groups: JSON.stringify(groups), tables: JSON.stringify(tables) })
    .execute();
}

/** Ends the chosen approvals for good, unless they are part of a cutover that is complete. */
export async function lapseApprovals(
  store: Database,
  migration: number,
  isChosen: (approval: StoredApproval) => boolean,
  { at, why, announce = true }: { at: number; why: string; announce?: boolean },
): Promise<void> {
  const chosen = (await approvalsOf(store, migration)).filter((own) => !own.lapsed && isChosen(own));
  if (chosen.length === 0) return;
  const cutovers = await store.selectFrom('cutovers').select('digest').where('migration', '=', migration).execute();
  for (const { person, wave, digest, at: given } of chosen) {
    if (cutovers.some((cutover) => cutover.digest === digest)) continue;
    await store
      .updateTable('approvals')
      .set({ voided_at: at, voided_why: why })
      .where((where) => where.and({ migration, person, at: given }))
      .where('wave', wave === undefined ? 'is' : '=', wave ?? null)
      .where('voided_at', 'is', null)
      .execute();
    const summary = `${person}’s approval of ${cutoverText(wave)} lapsed: ${why}`;
    await appendAudit(store, migration, { at, kind: 'approval_lapsed', summary, detail: { person, wave, digest } });
    if (announce) await addNotice(store, migration, { kind: 'approval', text: `${summary}.` }, at);
  }
}

/** The approvals that rest on a table. */
export function restingOn(table: string): (approval: StoredApproval) => boolean {
  return ({ wave, tables }) => tables?.includes(table) ?? wave === undefined;
}
