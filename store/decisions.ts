import { hasEnded, type Phase } from '../cutover/gate.ts';
import type { Account, Excuse } from '../cutover/ledger.ts';
import { appendAudit } from './audit.ts';
import { type Cutover, cutoversOf } from './cutovers.ts';
import { type Database, inTransaction } from './database.ts';
import { acceptDepth, acceptIncident, excuse, type Naming, revokeExcuse } from './exceptions.ts';
import { excusesOf } from './excuses.ts';
import { type GateSettings, type GateStatus, gateStatusOf, type Seen } from './gate-status.ts';
import { addNotice } from './notices.ts';
import { isStillComparing, latestOf, type Migration, migrationOf } from './phases.ts';
import { recordCycle } from './recording.ts';
import type { Signature } from './signature.ts';
import { approve, reject, type Vote } from './voting.ts';

export { decisionIn, type Vote } from './voting.ts';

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

  position(migration: number, terms: GateSettings, now: number): Promise<GateStatus> {
    return inTransaction(this.database, async (store) => {
      const position = await gateStatusOf(store, migration, terms, now);
      if (!hasEnded(position.phase)) await announceReadiness(store, migration, position, now);
      return position;
    });
  }

  approve(migration: number, terms: GateSettings, vote: Vote): Promise<GateStatus & { isRepeat?: boolean }> {
    return inTransaction(this.database, (store) => approve(store, migration, terms, vote));
  }

  reject(migration: number, terms: GateSettings, vote: Vote): Promise<void> {
    return inTransaction(this.database, (store) => reject(store, migration, terms, vote));
  }

  /** Oldest first, with those that have ended. */
  excuses(migration: number): Promise<Excuse[]> {
    return excusesOf(this.database, migration);
  }

  excuse(migration: number, naming: Naming, signature: Signature, seen: Seen): Promise<Account[]> {
    return inTransaction(this.database, (store) => excuse(store, migration, naming, signature, seen));
  }

  revokeExcuse(migration: number, naming: Naming, signature: Signature, seen: Seen): Promise<string[]> {
    return inTransaction(this.database, (store) => revokeExcuse(store, migration, naming, signature, seen));
  }

  accept(migration: number, glob: string, signature: Signature, seen?: Seen): Promise<string[]> {
    return inTransaction(this.database, (store) => acceptDepth(store, migration, glob, signature, seen));
  }

  acceptIncident(
    migration: number,
    glob: string,
    signature: Signature,
    seen?: Seen,
  ): Promise<{ table: string; cycles: number[] }[]> {
    return inTransaction(this.database, (store) => acceptIncident(store, migration, glob, signature, seen));
  }
}

async function announceReadiness(
  store: Database,
  migration: number,
  { gate, waves }: GateStatus,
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
