import { LIMITS } from '../catalog/limits.ts';
import { groupBy } from '../catalog/names.ts';
import { calendarDay } from '../cutover/days.ts';
import { NotFound, Refusal, UsageError } from '../cutover/errors.ts';
import { type Measure, measureOf, obstacleToWaiving, stands } from '../cutover/findings.ts';
import { hasRole } from '../cutover/people.ts';
import type { Finding } from '../cutover/results.ts';
import {
  allowanceText,
  amountInProportion,
  findingVersion,
  isWithinCeiling,
  type WaiverScope,
  waiverText,
} from '../cutover/waivers.ts';
import { count, plural } from '../cutover/wording.ts';
import { lapseApprovals, restingOn } from './approvals.ts';
import { appendAudit } from './audit.ts';
import { requireNotCutOver } from './cutovers.ts';
import { type Database, inTransaction } from './database.ts';
import { bindingFor } from './marks.ts';
import type { Signature } from './signature.ts';
import { replayStanding } from './standings.ts';

export interface Waiver extends WaiverScope {
  finding: number;
  table: string;
  /** Its scope, ceiling and expiry in words. */
  text: string;
  /** The worst that it lets through, in words. */
  allows: string;
  /** Its state. A decision may be made on condition that this has not changed. */
  version: 'proposed' | 'accepted' | 'revoked';
  owner: string;
  reason: string;
  proposed: Omit<Signature, 'reason'>;
  accepted?: Omit<Signature, 'reason'>;
  revoked?: Omit<Signature, 'reason'>;
}

export type Proposal = Pick<Waiver, 'finding' | 'maxRows' | 'maxAmount' | 'until' | 'owner'> & {
  /** The version of the finding that the person saw. */
  version?: string;
};

type Ceiling = Pick<Waiver, 'maxRows' | 'maxAmount'>;

export class Waivers {
  constructor(private readonly database: Database) {}

  list(migration: number): Promise<Waiver[]> {
    return waiversOf(this.database, migration);
  }

  /** By table. A proposed one is among them, since it will count for past cycles once it is accepted. */
  async unrevoked(migration: number): Promise<Map<string, Waiver[]>> {
    const waivers = (await this.list(migration)).filter(({ revoked }) => !revoked);
    return groupBy(waivers, ({ table }) => table);
  }

  /**
   * Without a ceiling, it is bound to the finding's present differences. Proposing the same twice makes one waiver.
   * `masked` hides what was flagged after the finding was stored.
   */
  propose(
    migration: number,
    proposal: Proposal,
    { person, reason, at }: Signature,
    masked = (finding: Finding): Finding => finding,
  ): Promise<Waiver> {
    return inTransaction(this.database, async (store) => {
      const row = await store
        .selectFrom('findings')
        .selectAll()
        .where((where) => where.and({ migration, id: proposal.finding }))
        .executeTakeFirst();
      if (!row) throw new NotFound(`There is no finding ${proposal.finding}.`);
      const finding = masked(JSON.parse(row.finding) as Finding);
      const obstacle = stands(row.state) ? obstacleToWaiving(finding) : `It is ${row.state} already.`;
      if (obstacle) throw new Refusal(`Finding ${row.id}: ${obstacle}`);
      await requireNotCutOver(store, migration, row.table_id);
      const { until, owner, version } = proposal;
      if (version !== undefined && version !== findingVersion(finding))
        throw new Refusal(`Finding ${row.id} has changed since it was read. Review it again.`);
      const measure = measureOf(finding);
      const { maxRows, maxAmount } = ceilingFor(proposal, measure);
      const fingerprint = (proposal.maxRows ?? proposal.maxAmount) === undefined ? measure.fingerprint : undefined;
      const place = { migration, table_id: row.table_id, identity: row.identity };
      const binding = fingerprint === undefined ? undefined : await bindingFor(store, place, fingerprint);
      const asked = JSON.stringify([row.id, maxRows, maxAmount, fingerprint, until, owner, person, reason]);
      const twin = (await waiversOf(store, migration))
        .filter((own) => own.version === 'proposed' && own.lastCycle === undefined)
        .find(
          (own) =>
            asked ===
            JSON.stringify([
              own.finding,
              own.maxRows,
              own.maxAmount,
              own.fingerprints?.[0],
              own.until,
              own.owner,
              own.proposed.person,
              own.reason,
            ]),
        );
      if (twin) return twin;
      const { id } = await store
        .insertInto('waivers')
        .values({
          migration,
          finding: row.id,
          fingerprints: binding && JSON.stringify(binding.fingerprints),
          marks: binding?.marks,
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
        // The log is never rewritten, so it takes no amount that a later flag might have to mask.
        detail: binding ? { ...waiver, maxAmount: undefined } : waiver,
      });
      return waiver;
    });
  }

  /** `today` is in the schedule's zone. */
  accept(
    migration: number,
    id: number,
    person: string,
    at: number,
    { today = calendarDay(at, 'UTC'), version }: { today?: string; version?: string } = {},
  ): Promise<Waiver> {
    return this.decide(migration, id, { person, at, reason: '', version }, 'accepted', async (waiver, store) => {
      if (waiver.accepted) throw new Refusal(`Waiver ${id} has been accepted already.`);
      if (waiver.until < today) throw new Refusal(`The proposal expired on ${waiver.until}. Propose a new waiver.`);
      if (waiver.lastCycle !== undefined) throw new Refusal(`Waiver ${id} was proposed for another target.`);
      const others = await store.selectFrom('users').select('role').where('name', '<>', person).execute();
      if ([waiver.proposed.person, waiver.owner].includes(person) && others.some((other) => hasRole(other, 'lead')))
        throw new Refusal('Nobody accepts their own waiver while there is another lead.');
    });
  }

  /** A revoked waiver counts for no cycle, not even a past one. */
  revoke(migration: number, id: number, signature: Signature & { version?: string }): Promise<Waiver> {
    return this.decide(migration, id, signature, 'revoked');
  }

  private decide(
    migration: number,
    id: number,
    { person, at, reason, version }: Signature & { version?: string },
    decision: 'accepted' | 'revoked',
    check?: (waiver: Waiver, store: Database) => Promise<void>,
  ): Promise<Waiver> {
    return inTransaction(this.database, async (store) => {
      const waiver = await waiverOf(store, migration, id);
      if (waiver.revoked) throw new Refusal(`Waiver ${id} was revoked.`);
      if (version !== undefined && version !== waiver.version)
        throw new Refusal(`Waiver ${id} has been ${waiver.version} since it was read. Review it again.`);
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
      // Declining a proposal changes no evidence.
      if (decision === 'accepted' || waiver.accepted)
        await lapseApprovals(store, migration, restingOn(waiver.table), { at, why: `waiver ${id} was ${decision}` });
      return waiverOf(store, migration, id);
    });
  }
}

/** The ceiling that was asked for, with an amount if it lacks one. Otherwise, the finding's present size. */
function ceilingFor({ finding, maxRows, maxAmount }: Proposal, measure: Measure): Ceiling {
  const { count: rows = 0, amount } = measure;
  if (maxRows === undefined && maxAmount === undefined) {
    if (rows <= LIMITS.boundDifferences || measure.fingerprint) return { maxRows: rows, maxAmount: amount };
    throw new Refusal(
      `Finding ${finding} has more than ${count(LIMITS.boundDifferences)} differences, too many to bind a waiver to. Ask for a ceiling.`,
    );
  }
  if (maxAmount !== undefined && amount === undefined)
    throw new UsageError(`Finding ${finding} has no amount, so its ceiling must be a number of rows.`);
  if (!isWithinCeiling({ maxRows, maxAmount }, measure))
    throw new Refusal(
      `The ceiling is below the present size of finding ${finding}: ${plural(rows, 'row')}${amount ? `, a sum of ${amount}` : ''}.`,
    );
  return { maxRows, maxAmount: maxAmount ?? amountInProportion(measure, maxRows ?? rows) };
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
    .select(['waivers.id', 'waivers.finding', 'waivers.owner', 'waivers.last_cycle', 'from_cycle', 'until', 'reason'])
    .select(['max_rows', 'max_amount', 'fingerprints', 'successor'])
    .select(['proposed_by', 'proposed_at', 'accepted_by', 'accepted_at', 'revoked_by', 'revoked_at'])
    .select(['findings.table_id', 'findings.identity', 'findings.finding as seen'])
    .where('waivers.migration', '=', migration)
    .orderBy('waivers.id')
    .execute();
  const signed = (person: string | null, at: number | null): Waiver['accepted'] =>
    person === null ? undefined : { person, at: at ?? 0 };
  return rows.map((row) => {
    const terms = {
      identity: row.identity,
      successor: row.successor === null ? undefined : (JSON.parse(row.successor) as Waiver['successor']),
      maxRows: row.max_rows ?? undefined,
      maxAmount: row.max_amount ?? undefined,
      until: row.until,
      fromCycle: row.from_cycle,
      lastCycle: row.last_cycle ?? undefined,
      fingerprints: row.fingerprints === null ? undefined : (JSON.parse(row.fingerprints) as string[]),
    };
    return {
      id: row.id,
      finding: row.finding,
      table: row.table_id,
      text: waiverText(row.table_id, JSON.parse(row.seen), terms),
      allows: allowanceText(terms, JSON.parse(row.seen)),
      version: row.revoked_by !== null ? 'revoked' : row.accepted_by !== null ? 'accepted' : 'proposed',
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
