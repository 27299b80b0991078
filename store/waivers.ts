import { groupBy } from '../catalog/names.ts';
import { NotFound, Refusal, UsageError } from '../cutover/errors.ts';
import { measureOf, obstacleToWaiving } from '../cutover/findings.ts';
import { hasRole } from '../cutover/people.ts';
import type { Finding } from '../cutover/results.ts';
import { isWithinCeiling, type WaiverTerms, waiverText } from '../cutover/waivers.ts';
import { plural } from '../cutover/wording.ts';
import { appendAudit } from './audit.ts';
import { requireNotCutOver } from './cutovers.ts';
import { type Database, inTransaction } from './database.ts';
import type { Signature } from './signature.ts';
import { replayStanding } from './standings.ts';

export interface Waiver extends WaiverTerms {
  finding: number;
  table: string;
  /** Its scope, ceiling and expiry in words. */
  text: string;
  owner: string;
  reason: string;
  proposed: Omit<Signature, 'reason'>;
  accepted?: Omit<Signature, 'reason'>;
  revoked?: Omit<Signature, 'reason'>;
}

export type Proposal = Pick<Waiver, 'finding' | 'maxRows' | 'maxAmount' | 'until' | 'owner'>;

export class Waivers {
  constructor(private readonly database: Database) {}

  list(migration: number): Promise<Waiver[]> {
    return waiversOf(this.database, migration);
  }

  /** Without a ceiling, it is the finding's present size. */
  propose(migration: number, proposal: Proposal, { person, reason, at }: Signature): Promise<Waiver> {
    return inTransaction(this.database, async (store) => {
      const row = await store
        .selectFrom('findings')
        .selectAll()
        .where((where) => where.and({ migration, id: proposal.finding }))
        .executeTakeFirst();
      if (!row) throw new NotFound(`There is no finding ${proposal.finding}.`);
      const finding = JSON.parse(row.finding) as Finding;
      const obstacle = row.state === 'fixed' ? 'It is fixed already.' : obstacleToWaiving(finding);
      if (obstacle) throw new Refusal(`Finding ${row.id}: ${obstacle}`);
      await requireNotCutOver(store, migration, row.table_id);
      const { maxAmount, until, owner } = proposal;
      const measure = measureOf(finding);
      const maxRows = proposal.maxRows ?? (maxAmount === undefined ? measure.count : undefined);
      if (maxAmount !== undefined && measure.amount === undefined)
        throw new UsageError(`Finding ${row.id} has no amount, so its ceiling must be a number of rows.`);
      if (!isWithinCeiling({ maxRows, maxAmount }, measure))
        throw new Refusal(
          `The ceiling is below the present size of finding ${row.id}: ${plural(measure.count ?? 0, 'row')}${measure.amount ? `, a sum of ${measure.amount}` : ''}.`,
        );
      const { id } = await store
        .insertInto('waivers')
        .values({
          migration,
          finding: row.id,
          max_rows: maxRows,
          max_amount: maxAmount,
          until,
          from_cycle: row.opened_cycle,
          owner,
          reason,
          proposed_by: person,
          proposed_at: at,
        })
        .returning('id')
        .executeTakeFirstOrThrow();
      const waiver = await waiverOf(store, migration, id);
      await appendAudit(store, migration, {
        at,
        person,
        kind: 'waiver_proposed',
        summary: `Proposed waiver ${id}, ${waiver.text}: ${reason}`,
        detail: waiver,
      });
      return waiver;
    });
  }

  accept(migration: number, id: number, person: string, at: number): Promise<Waiver> {
    return this.decide(migration, id, { person, at, reason: '' }, 'accepted', async (waiver, store) => {
      if (waiver.accepted) throw new Refusal(`Waiver ${id} has been accepted already.`);
      const others = await store.selectFrom('users').select('role').where('name', '<>', person).execute();
      if ([waiver.proposed.person, waiver.owner].includes(person) && others.some((other) => hasRole(other, 'lead')))
        throw new Refusal('Nobody accepts their own waiver while there is another lead.');
    });
  }

  /** A revoked waiver counts for no cycle, not even a past one. */
  revoke(migration: number, id: number, signature: Signature): Promise<Waiver> {
    return this.decide(migration, id, signature, 'revoked');
  }

  private decide(
    migration: number,
    id: number,
    { person, at, reason }: Signature,
    decision: 'accepted' | 'revoked',
    check?: (waiver: Waiver, store: Database) => Promise<void>,
  ): Promise<Waiver> {
    return inTransaction(this.database, async (store) => {
      const waiver = await waiverOf(store, migration, id);
      if (waiver.revoked) throw new Refusal(`Waiver ${id} was revoked.`);
      await requireNotCutOver(store, migration, waiver.table);
      await check?.(waiver, store);
      await store
        .updateTable('waivers')
        .set({ [`${decision}_by`]: person, [`${decision}_at`]: at })
        .where('id', '=', id)
        .execute();
      await replayStanding(
        store,
        migration,
        waiver.table,
        (await waiversInForce(store, migration)).get(waiver.table) ?? [],
      );
      await appendAudit(store, migration, {
        at,
        person,
        kind: `waiver_${decision}`,
        summary: `Waiver ${id} was ${decision}, ${waiver.text}${reason && `: ${reason}`}`,
        detail: { waiver: id },
      });
      return waiverOf(store, migration, id);
    });
  }
}

async function waiverOf(store: Database, migration: number, id: number): Promise<Waiver> {
  const waiver = (await waiversOf(store, migration)).find((own) => own.id === id);
  if (!waiver) throw new NotFound(`There is no waiver ${id}.`);
  return waiver;
}

async function waiversOf(store: Database, migration: number): Promise<Waiver[]> {
  const rows = await store
    .selectFrom('waivers')
    .innerJoin('findings', 'findings.id', 'waivers.finding')
    .selectAll('waivers')
    .select(['findings.table_id', 'findings.identity', 'findings.finding as seen'])
    .where('waivers.migration', '=', migration)
    .orderBy('waivers.id')
    .execute();
  const signed = (person: string | null, at: number | null): Waiver['accepted'] =>
    person === null ? undefined : { person, at: at ?? 0 };
  return rows.map((row) => {
    const terms = {
      identity: row.identity,
      maxRows: row.max_rows ?? undefined,
      maxAmount: row.max_amount ?? undefined,
      until: row.until,
      fromCycle: row.from_cycle,
    };
    return {
      id: row.id,
      finding: row.finding,
      table: row.table_id,
      text: waiverText(row.table_id, JSON.parse(row.seen), terms),
      ...terms,
      owner: row.owner,
      reason: row.reason,
      proposed: { person: row.proposed_by, at: row.proposed_at },
      accepted: signed(row.accepted_by, row.accepted_at),
      revoked: signed(row.revoked_by, row.revoked_at),
    };
  });
}

/** By table. Expired ones are among them, since they still count for the cycles before their end. */
export async function waiversInForce(store: Database, migration: number): Promise<Map<string, Waiver[]>> {
  const waivers = await waiversOf(store, migration);
  return groupBy(
    waivers.filter(({ accepted, revoked }) => accepted && !revoked),
    ({ table }) => table,
  );
}
