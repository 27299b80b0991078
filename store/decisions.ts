import { Refusal } from '../cutover/errors.ts';
import { hasEnded, type Phase } from '../cutover/gate.ts';
import type { Account, Excuse } from '../cutover/ledger.ts';
import { appendAudit } from './audit.ts';
import { completeVersions, incompleteVersions } from './config-versions.ts';
import { type Cutover, cutoversOf } from './cutovers.ts';
import { type Database, inSnapshot, inTransaction } from './database.ts';
import { acceptDepth, acceptIncident, excuse, type Incident, type Naming, revokeExcuse } from './exceptions.ts';
import { excusesOf } from './excuses.ts';
import { announceReadiness, readinessChange, saveUnrecorded } from './gate-recording.ts';
import { type GateSettings, type GateStatus, gateStatusOf } from './gate-status.ts';
import { isStillComparing, latestOf, type Migration, migrationOf } from './phases.ts';
import { recordCycle } from './recording.ts';
import type { Signature } from './signature.ts';
import { Backlog } from './unrecorded.ts';
import { approve, reject, type Vote } from './voting.ts';

/** The state that a person saw when they decided. */
export interface Seen {
  settings: GateSettings;
  version?: string;
}

type GateCommand<T> = (store: Database, status: GateStatus) => Promise<T>;

/** The life of migrations: their phases, and what people have signed. */
export class Decisions {
  constructor(
    private readonly database: Database,
    private readonly backlogs: Map<number, Backlog>,
  ) {}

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

  /** Reads from one snapshot, without the write lock. What it finds unrecorded waits for `recordGate`. */
  gateStatus(migration: number, settings: GateSettings, now: number): Promise<GateStatus> {
    const backlog = this.backlogOf(migration);
    return inSnapshot(this.database, async (store) => {
      const status = await gateStatusOf(store, migration, settings, now, backlog);
      const { configs, lapses } = status.unrecorded;
      backlog.add(status.unrecorded);
      if (configs.length > 0 || lapses.size > 0 || (await readinessChange(store, migration, status)) !== 0)
        backlog.isDue = true;
      if (!hasEnded(status.phase) && (await incompleteVersions(store, migration, settings.outline)).length > 0)
        backlog.isDue = true;
      return status;
    });
  }

  /** Whether a read has left something for `recordGate`. */
  hasUnrecorded(migration: number): boolean {
    return this.backlogOf(migration).isDue;
  }

  /** Stores a changed config, lapses the approvals of other evidence, and announces a gate that has become ready. */
  async recordGate(migration: number, settings: GateSettings, now: number): Promise<GateStatus> {
    const backlog = this.backlogOf(migration);
    // Lowered first, so that a read which overlaps the transaction raises it again.
    backlog.isDue = false;
    try {
      return await this.withGateRecorded(migration, settings, now, async (store, status) => {
        await announceReadiness(store, migration, status, now);
        return status;
      });
    } catch (error) {
      backlog.isDue = true;
      throw error;
    }
  }

  /** @deprecated The name of `recordGate` in the first release. */
  position(migration: number, settings: GateSettings, now: number): Promise<GateStatus> {
    return this.recordGate(migration, settings, now);
  }

  /** Asks the gate and records the approval in one transaction. */
  approve(migration: number, settings: GateSettings, vote: Vote): Promise<GateStatus & { isRepeat: boolean }> {
    return this.withGateRecorded(migration, settings, vote.at, async (store, before) => {
      const { isRepeat } = await approve(store, migration, settings, before, vote);
      const after = await gateStatusOf(store, migration, settings, vote.at, new Backlog());
      await saveUnrecorded(store, migration, after.unrecorded);
      await announceReadiness(store, migration, after, vote.at);
      return { ...after, isRepeat };
    });
  }

  reject(migration: number, settings: GateSettings, vote: Vote): Promise<void> {
    return this.withGateRecorded(migration, settings, vote.at, (store, status) =>
      reject(store, migration, status, vote),
    );
  }

  /** Oldest first, with those that have ended. */
  excuses(migration: number): Promise<Excuse[]> {
    return excusesOf(this.database, migration);
  }

  excuse(migration: number, naming: Naming, signature: Signature, seen: Seen): Promise<Account[]> {
    return this.ifUnchanged(migration, seen, signature.at, (store, status) =>
      excuse(store, migration, status, naming, signature),
    );
  }

  revokeExcuse(migration: number, naming: Naming, signature: Signature, seen: Seen): Promise<string[]> {
    return this.ifUnchanged(migration, seen, signature.at, (store, status) =>
      revokeExcuse(store, migration, status, naming, signature),
    );
  }

  accept(migration: number, glob: string, signature: Signature, seen?: Seen): Promise<string[]> {
    const accept = (store: Database): Promise<string[]> => acceptDepth(store, migration, glob, signature);
    return seen ? this.ifUnchanged(migration, seen, signature.at, accept) : inTransaction(this.database, accept);
  }

  acceptIncident(migration: number, glob: string, signature: Signature, seen?: Seen): Promise<Incident[]> {
    const accept = (store: Database): Promise<Incident[]> => acceptIncident(store, migration, glob, signature);
    return seen ? this.ifUnchanged(migration, seen, signature.at, accept) : inTransaction(this.database, accept);
  }

  /** Refuses a decision that was made on another state than the present. Without a version, any state will do. */
  private ifUnchanged<T>(migration: number, seen: Seen, now: number, command: GateCommand<T>): Promise<T> {
    return this.withGateRecorded(migration, seen.settings, now, (store, status) => {
      if (seen.version !== undefined && seen.version !== status.version)
        throw new Refusal('The tables have changed since they were read. Review them again.');
      return command(store, status);
    });
  }

  /** One transaction, which stores all that the gate's status rests on before the command acts on that status. */
  private async withGateRecorded<T>(
    migration: number,
    settings: GateSettings,
    now: number,
    command: GateCommand<T>,
  ): Promise<T> {
    const backlog = this.backlogOf(migration);
    const { result, recorded } = await inTransaction(this.database, async (store) => {
      const recorded = backlog.configs;
      const status = await gateStatusOf(store, migration, settings, now, backlog);
      // A refusal rolls the transaction back, but what was found stays true.
      backlog.add(status.unrecorded);
      if (!hasEnded(status.phase)) await completeVersions(store, migration, recorded[0]?.outline ?? settings.outline);
      await saveUnrecorded(store, migration, status.unrecorded);
      return { recorded, result: await command(store, status) };
    });
    backlog.remove(recorded);
    return result;
  }

  private backlogOf(migration: number): Backlog {
    const backlog = this.backlogs.get(migration) ?? new Backlog();
    this.backlogs.set(migration, backlog);
    return backlog;
  }
}
