import type { Gate, Phase } from '../cutover/gate.ts';
import type { TableProgress } from '../cutover/progress.ts';
import type { Verdict } from '../cutover/results.ts';
import type { CycleProgress, CycleRef } from '../store/cycles.ts';
import type { TrackedFinding } from '../store/findings.ts';
import type { Decision, GateSettings, GateStatus } from '../store/gate-status.ts';
import type { CycleSummary, Selection } from '../store/history.ts';
import type { Migration } from '../store/phases.ts';
import type { Store } from '../store/store.ts';
import { isOver, type MigrationContext } from './migration-context.ts';
import { hasExceptions, type ScopeSummary, scopeSummary } from './views/ledger.ts';
import { errorsSinceCutover } from './views/watch.ts';

export interface DecisionStatus {
  gate: Gate;
  /** It lets something pass that was not found equal. `scope` names it. */
  hasExceptions: boolean;
  /** Names the evidence that an approver signs. */
  digest: string;
  approvals: {
    needed: number;
    /** Of those. Two approvers from one group fill one seat. */
    filled: number;
    given: { person: string; reason: string; at: string; groups: string[] }[];
    awaited: string[];
    /** Those that no longer count, and never will again. */
    lapsed: { person: string; reason: string; at: string; lapsedAt: string; why: string }[];
  };
}

export interface LiveProgress extends CycleProgress {
  /** The tables that have been running for a while. Absent if there is none. */
  atWork?: TableProgress[];
}

export interface Status extends DecisionStatus {
  name: string;
  phase: Phase;
  cycles: number;
  verdict: Verdict | null;
  scope: ScopeSummary;
  tables: {
    id: string;
    verdict: Verdict;
    clean: boolean;
    cleanCycles: number;
    cleanDays: number;
    waivedUntil?: string;
  }[];
  waves: (DecisionStatus & { name: string; tables: number; approvedAt?: string })[];
  /** Where scheduled cycles did not run. */
  gaps: { beforeCycle: number; missed: number; until: string }[];
  latestCycle?: number;
  asOf?: string;
  watchUntil?: string;
  /** The open errors that the watch has found. The tables’ streaks stop at cutover, and do not show them. */
  errorsSinceCutover: { finding: number; table: string }[];
  running?: LiveProgress;
  queued?: number[];
  nextCycleAt?: string;
  /** As in the config: `false` if cycles run only on request. Otherwise absent. */
  schedule?: false;
  /** Why no cycle will run, though the phase says otherwise. */
  warning?: string;
}

export const isoTime = (at: number): string => new Date(at).toISOString();

/** With what only the results and the findings tell. */
export async function readStatus(
  context: MigrationContext,
  gateStatus: GateStatus,
  history: CycleSummary[],
): Promise<Status> {
  const selections = await context.store.history.selections(context.id);
  return statusOf(
    context,
    gateStatus,
    context.settings,
    history,
    selections,
    await errorsSinceCutover(context, gateStatus),
  );
}

/** With the progress of the running cycle, and whether the schedule is off. */
export async function readLiveStatus(context: MigrationContext, gateStatus: GateStatus): Promise<Status> {
  const { id: migration, store } = context;
  const status = await readStatus(context, gateStatus, await store.history.cycles(migration));
  if (isOver(context)) return status;
  if (context.file.loaded.schedule.cron === false) status.schedule = false;
  const cycle = gateStatus.runningCycle;
  if (cycle === undefined) return status;
  return { ...status, running: await readProgress(store, { migration, cycle }) };
}

export async function readProgress(store: Store, ref: CycleRef): Promise<LiveProgress | undefined> {
  const progress = await store.cycles.progress(ref);
  if (!progress || progress.done === progress.tables) return progress;
  const atWork = await store.progressNotes.of(ref);
  return atWork.length > 0 ? { ...progress, atWork } : progress;
}

export function statusOf(
  { name, watchUntil }: Migration,
  gateStatus: GateStatus,
  _settings: GateSettings,
  history: CycleSummary[],
  selections: Selection[] = [],
  arisen: TrackedFinding[] = [],
): Status {
  const { phase, cycles, verdict, latestCycle, asOf } = gateStatus;
  const scope = scopeSummary(gateStatus, selections);
  const decided = ({ gate, digest, approvals, awaited, seats, lapsed, accounts }: Decision): DecisionStatus => ({
    gate,
    hasExceptions: hasExceptions(accounts, scope),
    digest,
    approvals: {
      ...seats,
      given: approvals.map((approval) => ({ ...approval, at: isoTime(approval.at) })),
      awaited,
      lapsed: lapsed.map(({ person, reason, at, lapsed: end }) => ({
        ...{ person, reason, at: isoTime(at) },
        lapsedAt: isoTime(end.at),
        why: end.why,
      })),
    },
  });
  return {
    ...{ name, phase, cycles, verdict },
    ...decided(gateStatus),
    scope,
    tables: [...gateStatus.tables].map(([id, { latest, latestIsClean, cleanCycles, cleanDays, waivedUntil }]) => ({
      id,
      verdict: latest,
      clean: latestIsClean,
      cleanCycles,
      cleanDays,
      waivedUntil,
    })),
    waves: [...gateStatus.waves].map(([wave, decision]) => ({
      name: wave,
      tables: decision.covers.length,
      ...decided(decision),
      approvedAt: decision.approvedAt === undefined ? undefined : isoTime(decision.approvedAt),
    })),
    gaps: history
      .filter(({ missed }) => missed > 0)
      .map(({ cycle, missed, at }) => ({ beforeCycle: cycle, missed, until: isoTime(at) })),
    latestCycle,
    asOf,
    watchUntil: watchUntil === null ? undefined : isoTime(watchUntil),
    errorsSinceCutover: arisen.map(({ id, table }) => ({ finding: id, table })),
  };
}
