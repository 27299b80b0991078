import { didYouMean, globMatcher } from '../catalog/names.ts';
import { missingApprovals } from '../cutover/approvals.ts';
import { DAY_MS } from '../cutover/days.ts';
import { NotFound, Refusal } from '../cutover/errors.ts';
import { hasEnded, type Phase } from '../cutover/gate.ts';
import type { Account, Excuse } from '../cutover/ledger.ts';
import { isTooShallow, mishapIn } from '../cutover/streak.ts';
import { plural, someOf } from '../cutover/wording.ts';
import { cutoverText, lapseApprovals, type StoredApproval, saveApproval } from './approvals.ts';
import { appendAudit } from './audit.ts';
import { acceptConfig, latestConfig, unacceptedIn } from './config-versions.ts';
import { type Cutover, cutoversOf, saveCutover, tablesCutOver } from './cutovers.ts';
import { type Database, inTransaction } from './database.ts';
import { excusesInForce, excusesOf, revokeExcuses, saveExcuses } from './excuses.ts';
import { unrepairedIn } from './findings.ts';
import { addNotice } from './notices.ts';
import { isStillComparing, latestOf, type Migration, migrationOf } from './phases.ts';
import { type Decision, type Position, positionOf, requireUnchanged, type Seen, type Terms } from './position.ts';
import { recordCycle } from './recording.ts';
import type { Signature } from './signature.ts';
import { historyOf, replayStanding, standingsOf } from './standings.ts';
import { waiversInForce } from './waivers.ts';

export interface Vote extends Signature {
  groups?: string[];
  wave?: string;
  /** The evidence that the person has read. If it is no longer the present one, they are refused. */
  digest?: string;
}

/** A glob over the ids of the ledger. With `exact` it is one id, which for a pattern looks like a glob. */
export interface Naming {
  tables: string;
  exact?: boolean;
}

/** The life of migrations: their phases, and what people have signed. */
export class Decisions {
  constructor(private readonly database: Database) {}

  latest(name: string): Promise<Migration | undefined> {
    return latestOf(this.database, name);
  }

  migration(id: number): Promise<Migration> {
    return migrationOf(this.database, id);
  }

  isStillComparing(migration: number, now: number): Promise<boolean> {
    return isStillComparing(this.database, migration, now);
  }

  cutovers(migration: number): Promise<Cutover[]> {
    return cutoversOf(this.database, migration);
  }

  /** Finds the migration, or begins it. An aborted one begins afresh; an approved one stays approved. */
  open(name: string, now: number): Promise<Migration> {
    return inTransaction(this.database, async (store) => {
      const found = await latestOf(store, name);
      if (found && found.phase !== 'aborted') return found;
      await store.insertInto('migrations').values({ name, phase: 'validating', started_at: now }).execute();
      await appendAudit(store, name, {
        at: now,
        kind: 'phase',
        summary: `The migration began${found ? ' afresh' : ''}`,
      });
      return (await latestOf(store, name)) as Migration;
    });
  }

  /** Records what a lost workflow left unfinished, so that its differences count. Returns the last cycle's number. */
  settleCycles(migration: number, now: number): Promise<number> {
    return inTransaction(this.database, async (store) => {
      const cycles = await store
        .selectFrom('cycles')
        .select(['number', 'verdict'])
        .where('migration', '=', migration)
        .orderBy('number')
        .execute();
      for (const { number } of cycles.filter(({ verdict }) => !verdict))
        await recordCycle(store, { migration, cycle: number }, now);
      return cycles.at(-1)?.number ?? 0;
    });
  }

  /** Only `approve` leads to the phase `approved`, and nothing leads out of an end. After cutover, an abort ends the watch. */
  changePhase(migration: number, phase: Exclude<Phase, 'approved'>, now: number): Promise<Phase> {
    return inTransaction(this.database, async (store) => {
      const { phase: before } = await migrationOf(store, migration);
      const update = store.updateTable('migrations').where('id', '=', migration);
      if (phase === 'aborted') await update.set({ watch_until: null }).execute();
      if (hasEnded(before) || before === phase) return before;
      await update.set({ phase, ended_at: hasEnded(phase) ? now : null }).execute();
      await appendAudit(store, migration, { at: now, kind: 'phase', summary: `The migration is ${phase}` });
      return phase;
    });
  }

  position(migration: number, terms: Terms, now: number): Promise<Position> {
    return inTransaction(this.database, async (store) => {
      const position = await positionOf(store, migration, terms, now);
      if (!hasEnded(position.phase)) await announceReadiness(store, migration, position, now);
      return position;
    });
  }

  /**
   * Asks the gate and records the approval in one transaction. Nothing is recorded unless the gate is ready, nor if the
   * person has approved already, which `isRepeat` tells.
   */
  approve(migration: number, terms: Terms, vote: Vote): Promise<Position & { isRepeat?: boolean }> {
    return inTransaction(this.database, async (store) => {
      const { person, reason, at, wave, groups = [] } = vote;
      const position = await positionOf(store, migration, terms, at);
      const decision = decisionIn(position, vote);
      const { gate, digest, approvals, covers } = decision;
      if (hasEnded(position.phase) || !gate.ready) return position;
      if (approvals.some((approval) => approval.person === person)) return { ...position, isRepeat: true };
      const what = cutoverText(wave);
      await saveApproval(store, migration, { person, reason, at, wave, digest, groups, tables: covers });
      await appendAudit(store, migration, {
        at,
        person,
        kind: 'approval',
        summary: `Approved ${what}: ${reason}`,
        detail: { wave, digest, groups, cycle: position.latestCycle },
      });
      const awaited = missingApprovals(terms.policy, [...approvals, { person, groups }]);
      const state = awaited.length > 0 ? `It still needs ${awaited.join(' and ')}.` : 'It is complete.';
      await addNotice(
        store,
        migration,
        { kind: 'approval', text: `${person} approved ${what}: ${reason}\n${state}` },
        at,
      );
      if (awaited.length === 0) await cutOver(store, migration, terms, position, decision, vote);
      return positionOf(store, migration, terms, at);
    });
  }

  /** Voids the incomplete approvals of all that it rejects: every wave's for the whole, and the whole's for a wave. */
  reject(migration: number, terms: Terms, vote: Vote): Promise<void> {
    return inTransaction(this.database, async (store) => {
      const { person, reason, at, wave } = vote;
      const { digest } = decisionIn(await positionOf(store, migration, terms, at), vote);
      const what = cutoverText(wave);
      await appendAudit(store, migration, {
        at,
        person,
        kind: 'rejection',
        summary: `Rejected ${what}: ${reason}`,
        detail: { wave, digest },
      });
      const isRejected = (own: StoredApproval): boolean => wave === undefined || (own.wave ?? wave) === wave;
      await lapseApprovals(store, migration, isRejected, { at, why: `${person} rejected ${what}`, announce: false });
      await addNotice(store, migration, { kind: 'approval', text: `${person} rejected ${what}: ${reason}` }, at);
    });
  }

  /** Oldest first, with those that have ended. */
  excuses(migration: number): Promise<Excuse[]> {
    return excusesOf(this.database, migration);
  }

  /** Frees from proof the matching entries that lack it now. What enters the ledger later is not excused. */
  excuse(migration: number, naming: Naming, signature: Signature, seen: Seen): Promise<Account[]> {
    return inTransaction(this.database, async (store) => {
      await requireUnchanged(store, migration, seen, signature.at);
      const matching = entriesNamed(await positionOf(store, migration, seen.terms, signature.at), naming);
      const chosen = matching.filter(({ state }) => state === 'unproved');
      if (chosen.length === 0) throw new Refusal(`Nothing that matches ${naming.tables} lacks proof.`);
      await saveExcuses(store, migration, chosen, signature);
      await positionOf(store, migration, seen.terms, signature.at);
      return chosen;
    });
  }

  revokeExcuse(migration: number, naming: Naming, signature: Signature, seen: Seen): Promise<string[]> {
    return inTransaction(this.database, async (store) => {
      await requireUnchanged(store, migration, seen, signature.at);
      const inForce = await excusesInForce(store, migration);
      const ids = entriesNamed(await positionOf(store, migration, seen.terms, signature.at), naming)
        .filter(({ id, isCutOver }) => inForce.has(id) && !isCutOver)
        .map(({ id }) => id);
      if (ids.length === 0)
        throw new Refusal(`Nothing that matches ${naming.tables} has an excuse that can be revoked.`);
      await revokeExcuses(store, migration, ids, signature);
      await positionOf(store, migration, seen.terms, signature.at);
      return ids;
    });
  }

  /** Accepts that the matching tables, which are `consistent`, are checked no deeper. It lapses when their rules change. */
  accept(migration: number, glob: string, signature: Signature, seen?: Seen): Promise<string[]> {
    return inTransaction(this.database, async (store) => {
      await requireUnchanged(store, migration, seen, signature.at);
      const shallow = [...(await standingsOf(store, migration))].filter(
        ([, standing]) => standing.latest === 'consistent' || isTooShallow(standing),
      );
      const chosen = shallow.filter(([id]) => globMatcher(glob)(id));
      const ids = chosen.map(([id]) => id);
      if (ids.length === 0) return ids;
      for (const [table_id, { rules = '' }] of chosen)
        await store
          .insertInto('acceptances')
          .values({ migration, table_id, rules_digest: rules, ...signature })
          .execute();
      const { person, reason, at } = signature;
      await appendAudit(store, migration, {
        at,
        person,
        kind: 'depth_accepted',
        summary: `Accepted the depth of ${someOf(ids)}: ${reason}`,
        detail: { tables: ids },
      });
      // Where the config has lost nothing but this depth, the lead has just said all that there is to say about it.
      const config = await latestConfig(store, migration);
      const loosened = unacceptedIn(config);
      const onlyDepth = ({ setting, after = '' }: (typeof loosened)[number]): boolean =>
        setting.endsWith('.watermark') || (setting.endsWith('.checks') && !after.includes('"rows"'));
      if (config && loosened.length > 0 && loosened.every(onlyDepth) && chosen.length === shallow.length)
        await acceptConfig(store, migration, config, signature);
      return ids;
    });
  }

  /** Lets the streaks of repaired tables carry on across their latest difference. */
  acceptIncident(
    migration: number,
    glob: string,
    signature: Signature,
    seen?: Seen,
  ): Promise<{ table: string; cycles: number[] }[]> {
    return inTransaction(this.database, async (store) => {
      await requireUnchanged(store, migration, seen, signature.at);
      const [waivers, gone] = [await waiversInForce(store, migration), await tablesCutOver(store, migration)];
      const ids = [...(await standingsOf(store, migration)).keys()]
        .filter(globMatcher(glob))
        .filter((id) => !gone.has(id));
      if (ids.length === 0) throw new NotFound(`No compared table matches ${glob}.`);
      const incidents: { table: string; cycles: number[] }[] = [];
      const obstacles: string[] = [];
      for (const table_id of ids) {
        const own = waivers.get(table_id) ?? [];
        const mishap = mishapIn(await historyOf(store, migration, table_id), own);
        if ('obstacle' in mishap) {
          obstacles.push(`${table_id}: ${mishap.obstacle}`);
          continue;
        }
        if ((await unrepairedIn(store, migration, table_id, mishap.cycles)).length > 0) {
          obstacles.push(`${table_id}: no later cycle has read the rows that differed, so nothing shows their repair`);
          continue;
        }
        await store
          .updateTable('observations')
          .set({ incident: 1 })
          .where((where) => where.and({ migration, table_id }))
          .where('cycle', 'in', mishap.cycles)
          .execute();
        await store
          .insertInto('incidents')
          .values({ migration, table_id, cycles: JSON.stringify(mishap.cycles), ...signature })
          .execute();
        await replayStanding(store, migration, table_id, own);
        incidents.push({ table: table_id, ...mishap });
      }
      if (incidents.length === 0) throw new Refusal('There is no incident to accept.', obstacles.slice(0, 10));
      const { person, reason, at } = signature;
      await appendAudit(store, migration, {
        at,
        person,
        kind: 'incident',
        summary: `Accepted an incident in ${someOf(incidents.map(({ table }) => table))}: ${reason}`,
        detail: { incidents },
      });
      return incidents;
    });
  }
}

/** A table may be named without its connection and schema. */
function entriesNamed({ ledger }: Position, { tables: written, exact }: Naming): Account[] {
  const readings = exact ? [(id: string): boolean => id === written] : [written, `*.${written}`].map(globMatcher);
  for (const matches of readings) {
    const found = ledger.filter(({ id }) => matches(id));
    if (found.length > 0) return found;
  }
  const ids = ledger.map(({ id }) => id);
  throw new NotFound(`Nothing that has been in scope matches ${written}.${didYouMean(written, ids)}`);
}

async function cutOver(
  store: Database,
  migration: number,
  { policy }: Terms,
  { latestCycle: cycle = 0, asOf }: Position,
  { digest, covers: tables, checklist, accounts, isLast }: Decision,
  { wave, at }: Vote,
): Promise<void> {
  const uncompared = accounts.filter(({ state, standing }) => state === 'excused' && !standing).map(({ id }) => id);
  const needed = policy.approvals;
  await saveCutover(store, migration, { wave, at, cycle, asOf, digest, tables, checklist, needed, uncompared });
  await appendAudit(store, migration, {
    at,
    kind: 'cutover',
    summary: `The approval of ${cutoverText(wave)} is complete, for ${plural(tables.length, 'table')}`,
    detail: { wave, digest, asOf },
  });
  if (!isLast) return;
  const watchMs = (policy.watchDays ?? 0) * DAY_MS;
  await store
    .updateTable('migrations')
    .set({ phase: 'approved', ended_at: at, watch_until: watchMs > 0 ? at + watchMs : null })
    .where('id', '=', migration)
    .execute();
}

export function decisionIn(position: Position, { wave, digest }: Pick<Vote, 'wave' | 'digest'>): Decision {
  const decision = wave === undefined ? position : position.waves.get(wave);
  if (!decision) throw new NotFound(`There is no wave ${wave}.${didYouMean(wave ?? '', position.waves.keys())}`);
  if (wave !== undefined && decision.approvedAt !== undefined)
    throw new Refusal(`Wave ${wave} has been cut over already.`);
  if (digest !== undefined && digest !== decision.digest)
    throw new Refusal('The evidence has changed since it was read. Review it again.');
  return decision;
}

async function announceReadiness(
  store: Database,
  migration: number,
  { gate, waves }: Position,
  now: number,
): Promise<void> {
  const ready = [...waves].filter(([, wave]) => wave.gate.ready && wave.approvedAt === undefined).map(([name]) => name);
  const gates = ready.length + Number(gate.ready);
  const { was_ready } = await store
    .selectFrom('migrations')
    .select('was_ready')
    .where('id', '=', migration)
    .executeTakeFirstOrThrow();
  if (gates === was_ready) return;
  await store.updateTable('migrations').set({ was_ready: gates }).where('id', '=', migration).execute();
  if (gates > was_ready)
    await addNotice(
      store,
      migration,
      { kind: 'ready', text: `the gate is ready for approval${gate.ready ? '' : ` of wave ${ready.join(', ')}`}.` },
      now,
    );
}
