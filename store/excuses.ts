import type { Account, Excuse } from '../cutover/ledger.ts';
import { someOf } from '../cutover/wording.ts';
import { lapseApprovals, restingOn } from './approvals.ts';
import { appendAudit } from './audit.ts';
import type { Database } from './database.ts';
import type { Signature } from './signature.ts';

/** Oldest first, with those that have ended. */
export async function excusesOf(store: Database, migration: number): Promise<Excuse[]> {
  const rows = await store.selectFrom('excuses').selectAll().where('migration', '=', migration).orderBy('id').execute();
  return rows.map(({ id, table_id, saw, person, reason, at, ended_at, ended_by, ended_why }) => ({
    ...{ id, table: table_id, saw, person, reason, at },
    ended: ended_at === null ? undefined : { at: ended_at, person: ended_by ?? undefined, reason: ended_why ?? '' },
  }));
}

/** By entry. */
export async function excusesInForce(store: Database, migration: number): Promise<Map<string, Excuse>> {
  return new Map((await excusesOf(store, migration)).flatMap((own) => (own.ended ? [] : [[own.table, own] as const])));
}

export async function saveExcuses(
  store: Database,
  migration: number,
  accounts: readonly Account[],
  signature: Signature,
): Promise<void> {
  const { person, reason, at } = signature;
  for (const { id, trouble } of accounts) {
    await endExcuse(store, migration, id, { person, reason: 'it was excused anew', at });
    await store.insertInto('excuses').values({ migration, table_id: id, saw: trouble, person, reason, at }).execute();
  }
  await appendAudit(store, migration, {
    at,
    person,
    kind: 'excused',
    summary: `Excused ${someOf(accounts.map(({ id }) => id))} from proof: ${reason}`,
    detail: { entries: accounts.map(({ id, why }) => ({ id, lacked: why })) },
  });
  await lapseResting(
    store,
    migration,
    accounts.map(({ id }) => id),
    'was excused',
    at,
  );
}

export async function revokeExcuses(
  store: Database,
  migration: number,
  ids: string[],
  signature: Signature,
): Promise<void> {
  const { person, reason, at } = signature;
  for (const id of ids) await endExcuse(store, migration, id, signature);
  await appendAudit(store, migration, {
    at,
    person,
    kind: 'excuse_revoked',
    summary: `Revoked the excuse of ${someOf(ids)}: ${reason}`,
    detail: { entries: ids },
  });
  await lapseResting(store, migration, ids, 'lost its excuse', at);
}

/** Their digests have changed too, but this tells why. */
async function lapseResting(
  store: Database,
  migration: number,
  ids: string[],
  what: string,
  at: number,
): Promise<void> {
  for (const id of ids) await lapseApprovals(store, migration, restingOn(id), { at, why: `${id} ${what}` });
}

/** Ends the entry's excuse for good, if it has one, because of something that the lead did not see. */
export async function lapseExcuse(
  store: Database,
  migration: number,
  id: string,
  reason: string,
  at: number,
): Promise<void> {
  if (await endExcuse(store, migration, id, { reason, at }))
    await appendAudit(store, migration, {
      at,
      kind: 'excuse_lapsed',
      summary: `The excuse of ${id} lapsed: ${reason}`,
    });
}

async function endExcuse(
  store: Database,
  migration: number,
  table_id: string,
  { person, reason, at }: NonNullable<Excuse['ended']>,
): Promise<boolean> {
  const ended = await store
    .updateTable('excuses')
    .set({ ended_at: at, ended_by: person, ended_why: reason })
    .where((where) => where.and({ migration, table_id }))
    .where('ended_at', 'is', null)
    .returning('id')
    .execute();
  return ended.length > 0;
}
