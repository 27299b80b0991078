import { globMatcher } from '../catalog/names.ts';
import { evaluateGate, type Gate, type GateEvidence, type GatePolicy, hasEnded, type Phase } from '../cutover/gate.ts';
import type { CycleReport, Verdict } from '../cutover/results.ts';
import type { Standing } from '../cutover/streak.ts';
import { reviewsOf } from './annotations.ts';
import { type CycleRef, cycleRow, recordCycle, standingsOf, tablesOf } from './cycles.ts';
import { type Database, inTransaction } from './database.ts';

export interface Migration {
  id: number;
  name: string;
  phase: Phase;
}

export interface Signature {
  person: string;
  reason: string;
  at: number;
}

/** What the gate needs from the present config. */
export interface Terms {
  policy: GatePolicy;
  configDigest: string;
}

export interface Position {
  phase: Phase;
  cycles: number;
  latestCycle?: number;
  /** A cycle that has begun and is not recorded yet. */
  runningCycle?: number;
  verdict: Verdict | null;
  gate: Gate;
  approvals: Signature[];
  tables: Map<string, Standing>;
}

const GATES_AT_THE_END: Partial<Record<Phase, Gate>> = {
  approved: { ready: true, blockers: [] },
  aborted: { ready: false, blockers: ['the migration was aborted'] },
};

/** The life of migrations: their phases, and what people have signed. */
export class Decisions {
  constructor(private readonly database: Database) {}

  latest(name: string): Promise<Migration | undefined> {
    return latestOf(this.database, name);
  }

  async phase(migration: number): Promise<Phase> {
    return phaseOf(this.database, migration);
  }

  /** Finds the migration, or begins it. An aborted one begins afresh; an approved one stays approved. */
  open(name: string, now: number): Promise<Migration> {
    return inTransaction(this.database, async (store) => {
      const found = await latestOf(store, name);
      if (found && found.phase !== 'aborted') return found;
      await store.insertInto('migrations').values({ name, phase: 'validating', started_at: now }).execute();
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

  /** Only `approve` leads to the phase `approved`, and nothing leads out of an end. */
  changePhase(migration: number, phase: Exclude<Phase, 'approved'>, now: number): Promise<Phase> {
    return inTransaction(this.database, async (store) => {
      const before = await phaseOf(store, migration);
      if (hasEnded(before)) return before;
      await store
        .updateTable('migrations')
        .set({ phase, ended_at: hasEnded(phase) ? now : null })
        .where('id', '=', migration)
        .execute();
      return phase;
    });
  }

  position(migration: number, terms: Terms, now: number): Promise<Position> {
    return inTransaction(this.database, (store) => positionOf(store, migration, terms, now));
  }

  /** Asks the gate and records the approval in one transaction. Nothing is recorded unless the gate is ready. */
  approve(migration: number, terms: Terms, signature: Signature): Promise<Position> {
    return inTransaction(this.database, async (store) => {
      const position = await positionOf(store, migration, terms, signature.at);
      if (hasEnded(position.phase) || !position.gate.ready) return position;
      if (!position.approvals.some(({ person }) => person === signature.person)) {
        await store
          .insertInto('approvals')
          .values({ migration, ...signature })
          .execute();
        position.approvals.push(signature);
      }
      if (position.approvals.length < terms.policy.approvals) return position;
      await store
        .updateTable('migrations')
        .set({ phase: 'approved', ended_at: signature.at })
        .where('id', '=', migration)
        .execute();
      return { ...position, phase: 'approved' };
    });
  }

  /** Accepts that the matching tables, which are `consistent`, are checked no deeper. It lapses when their rules change. */
  accept(migration: number, glob: string, signature: Signature): Promise<string[]> {
    return inTransaction(this.database, async (store) => {
      const matches = globMatcher(glob);
      const standings = [...(await standingsOf(store, migration))].filter(
        ([id, { latest }]) => latest === 'consistent' && matches(id),
      );
      for (const [table_id, { rules = '' }] of standings) {
        await store
          .insertInto('acceptances')
          .values({ migration, table_id, rules_digest: rules, ...signature })
          .execute();
      }
      return standings.map(([id]) => id);
    });
  }
}

function latestOf(store: Database, name: string): Promise<Migration | undefined> {
  return store
    .selectFrom('migrations')
    .select(['id', 'name', 'phase'])
    .where('name', '=', name)
    .orderBy('id', 'desc')
    .executeTakeFirst();
}

async function phaseOf(store: Database, migration: number): Promise<Phase> {
  return (await store.selectFrom('migrations').select('phase').where('id', '=', migration).executeTakeFirstOrThrow())
    .phase;
}

async function privacyEvidence(
  store: Database,
  name: string,
  ref: CycleRef,
): Promise<Pick<GateEvidence, 'unreviewed' | 'exposed'>> {
  const { personalColumns = {}, findings = [] }: Partial<CycleReport> = JSON.parse(
    (await cycleRow(store, ref))?.report ?? '{}',
  );
  const reviews = await reviewsOf(store, name);
  return {
    unreviewed: Object.keys(personalColumns).filter((column) => !reviews.has(column)),
    exposed: findings.flatMap(({ check, column }) => (check === 'pii' && column) || []),
  };
}

async function positionOf(
  store: Database,
  migration: number,
  { policy, configDigest }: Terms,
  now: number,
): Promise<Position> {
  const { name, phase, ended_at } = await store
    .selectFrom('migrations')
    .selectAll()
    .where('id', '=', migration)
    .executeTakeFirstOrThrow();
  const cycles = await store
    .selectFrom('cycles')
    .select(['number', 'verdict', 'config_digest'])
    .where('migration', '=', migration)
    .orderBy('number')
    .execute();
  const recorded = cycles.filter(({ verdict }) => verdict);
  const latest = recorded.at(-1);
  const running = cycles.findLast(({ number }) => number > (latest?.number ?? 0));
  const idsIn = async (cycle: number | undefined, verdict?: Verdict): Promise<string[]> => {
    const rows = await tablesOf(store, { migration, cycle: cycle ?? 0 })
      .select(['table_id', 'verdict'])
      .orderBy('position')
      .execute();
    return rows.filter((row) => !verdict || row.verdict === verdict).map((row) => row.table_id);
  };
  const standings = await standingsOf(store, migration);
  const tables = new Map((await idsIn(latest?.number)).map((id) => [id, standings.get(id) as Standing]));
  const evidence = {
    tables,
    differingSince: await idsIn(running?.number, 'different'),
    configChanged: latest !== undefined && latest.config_digest !== configDigest,
    ...(latest && (await privacyEvidence(store, name, { migration, cycle: latest.number }))),
  };
  return {
    phase,
    cycles: recorded.length,
    latestCycle: latest?.number,
    runningCycle: ended_at === null ? running?.number : undefined,
    verdict: latest?.verdict ?? null,
    gate: GATES_AT_THE_END[phase] ?? evaluateGate(policy, evidence, now),
    approvals: await store
      .selectFrom('approvals')
      .select(['person', 'reason', 'at'])
      .where('migration', '=', migration)
      .where('voided_at', 'is', null)
      .orderBy('at')
      .execute(),
    tables,
  };
}
