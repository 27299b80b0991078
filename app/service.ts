import {
  type Client,
  WorkflowExecutionAlreadyStartedError,
  type WorkflowHandle,
  WorkflowNotFoundError,
  WorkflowUpdateFailedError,
} from '@temporalio/client';
import { didYouMean } from '../catalog/names.ts';
import type { ConfigFile } from '../config/file.ts';
import { ConfigError } from '../config/text.ts';
import { type Gate, hasEnded, type Phase } from '../cutover/gate.ts';
import type { CycleReport, Verdict } from '../cutover/results.ts';
import type { CycleProgress } from '../store/cycles.ts';
import type { Migration, Position, Terms } from '../store/decisions.ts';
import type { Store } from '../store/store.ts';
import {
  abortUpdate,
  approveUpdate,
  outlookQuery,
  pauseUpdate,
  resumeUpdate,
  runUpdate,
  TASK_QUEUE,
  workflowIdOf,
} from '../workflows/messages.ts';
import { Refusal, UsageError } from './errors.ts';

export class NotFound extends UsageError {}

export interface Status {
  name: string;
  phase: Phase;
  cycles: number;
  verdict: Verdict | null;
  gate: Gate;
  approvals: { needed: number; given: { person: string; reason: string; at: string }[] };
  tables: { id: string; verdict: Verdict; cleanCycles: number; cleanDays: number }[];
  latestCycle?: number;
  running?: CycleProgress;
  queued?: number[];
  nextCycleAt?: string;
  /** Why no cycle will run, though the phase says otherwise. */
  warning?: string;
}

export interface CycleState {
  phase: Phase;
  progress?: CycleProgress;
  /** Present once the cycle is recorded. */
  report?: CycleReport;
}

const PHASE_UPDATES = { pause: pauseUpdate, resume: resumeUpdate, abort: abortUpdate };
export type PhaseChange = keyof typeof PHASE_UPDATES;

const QUERY_TIMEOUT_MS = 3000;
const NO_WORKFLOW = 'Temporal has no running workflow for this migration. `lakeproof start` carries on from the store.';

/** Everything that can be done to a migration. The HTTP API, and through it the command line, are its callers. */
export class Service {
  constructor(
    private readonly config: ConfigFile,
    private readonly store: Store,
    private readonly temporal: Client,
    private readonly now: () => number = Date.now,
  ) {}

  async start(name: string): Promise<Status> {
    this.requireKnown(name);
    this.config.forComparing();
    if ((await this.store.decisions.latest(name))?.phase === 'approved')
      throw new Refusal(`The cutover of ${name} has been approved already.`);
    try {
      await this.temporal.workflow.start('migration', {
        workflowId: workflowIdOf(name),
        taskQueue: TASK_QUEUE,
        args: [{ name }],
        staticSummary: `Migration ${name}`,
      });
    } catch (error) {
      throw error instanceof WorkflowExecutionAlreadyStartedError ? new Refusal(`${name} is running already.`) : error;
    }
    await this.store.decisions.open(name, this.now());
    return this.status(name);
  }

  async status(name: string): Promise<Status> {
    const migration = await this.find(name);
    const terms = this.terms();
    const status = await this.describe(
      migration,
      await this.store.decisions.position(migration.id, terms, this.now()),
      terms,
    );
    if (hasEnded(status.phase)) return status;
    return { ...status, ...(await this.outlook(name, status.running?.cycle ?? status.latestCycle ?? 0)) };
  }

  async run(name: string, full: boolean): Promise<{ name: string; cycle: number }> {
    await this.findOpen(name);
    return { name, cycle: await this.send(name, (handle) => handle.executeUpdate(runUpdate, { args: [{ full }] })) };
  }

  async cycle(name: string, cycle: number): Promise<CycleState> {
    const { id: migration, phase } = await this.find(name);
    return {
      phase,
      progress: await this.store.cycles.progress({ migration, cycle }),
      report: await this.store.cycles.report({ migration, cycle }),
    };
  }

  async change(name: string, change: PhaseChange): Promise<Status> {
    await this.findOpen(name);
    await this.send(name, (handle) => handle.executeUpdate(PHASE_UPDATES[change]));
    if (change === 'abort') await this.handle(name).result();
    return this.status(name);
  }

  async approve(name: string, person: string, reason: string): Promise<Status> {
    const migration = await this.findOpen(name);
    // A config that does not load has no gate to ask.
    const { policy, digest } = this.config.current();
    const terms = { policy, configDigest: digest };
    const position = await this.store.decisions.approve(migration.id, terms, { person, reason, at: this.now() });
    if (!position.gate.ready)
      throw new Refusal(`The cutover of ${name} cannot be approved yet.`, position.gate.blockers);
    if (position.phase === 'approved') await this.announceApproval();
    return this.describe(migration, position, terms);
  }

  async accept(
    name: string,
    tables: string,
    person: string,
    reason: string,
  ): Promise<{ name: string; accepted: string[] }> {
    const { id } = await this.findOpen(name);
    const accepted = await this.store.decisions.accept(id, tables, { person, reason, at: this.now() });
    if (accepted.length === 0)
      throw new Refusal(`No table that matches ${tables} was \`consistent\` in the latest cycle.`);
    return { name, accepted };
  }

  /** Ends the workflow of an approved migration. The store has the approval, so a failure here loses nothing. */
  async announceApproval(): Promise<void> {
    const { name } = this.config.loaded;
    if ((await this.store.decisions.latest(name))?.phase !== 'approved') return;
    const ending = async (): Promise<unknown> =>
      this.handle(name)
        .executeUpdate(approveUpdate)
        .then(() => this.handle(name).result());
    await this.temporal.withDeadline(Date.now() + 3 * QUERY_TIMEOUT_MS, ending).catch(() => undefined);
  }

  private terms(): Terms & { problem?: string } {
    try {
      const { policy, digest } = this.config.current();
      return { policy, configDigest: digest };
    } catch (error) {
      if (!(error instanceof ConfigError)) throw error;
      return {
        policy: this.config.loaded.policy,
        configDigest: this.config.loaded.digest,
        problem: `the config does not load: ${error.message}`,
      };
    }
  }

  private async describe(
    { id, name }: Migration,
    position: Position,
    { policy, problem }: Terms & { problem?: string },
  ): Promise<Status> {
    const { phase, cycles, verdict, gate, latestCycle, runningCycle } = position;
    return {
      ...{ name, phase, cycles, verdict },
      gate: problem && !hasEnded(phase) ? { ready: false, blockers: [problem, ...gate.blockers] } : gate,
      approvals: {
        needed: policy.approvals,
        given: position.approvals.map((approval) => ({ ...approval, at: new Date(approval.at).toISOString() })),
      },
      tables: [...position.tables].map(([table, { latest, cleanCycles, cleanDays }]) => ({
        id: table,
        verdict: latest,
        cleanCycles,
        cleanDays,
      })),
      latestCycle,
      running:
        runningCycle === undefined
          ? undefined
          : await this.store.cycles.progress({ migration: id, cycle: runningCycle }),
    };
  }

  private async outlook(name: string, after: number): Promise<Pick<Status, 'queued' | 'nextCycleAt' | 'warning'>> {
    try {
      return await this.temporal.withDeadline(Date.now() + QUERY_TIMEOUT_MS, async () => {
        const { status } = await this.handle(name).describe();
        if (status.name !== 'RUNNING' && status.name !== 'CONTINUED_AS_NEW') return { warning: NO_WORKFLOW };
        const { queued, nextCycleAt } = await this.handle(name).query(outlookQuery);
        return {
          queued: queued.filter((cycle) => cycle > after),
          nextCycleAt: nextCycleAt ? new Date(nextCycleAt).toISOString() : undefined,
        };
      });
    } catch (error) {
      // The status is the store's; Temporal only adds what lies ahead.
      return error instanceof WorkflowNotFoundError ? { warning: NO_WORKFLOW } : {};
    }
  }

  private handle(name: string): WorkflowHandle {
    return this.temporal.workflow.getHandle(workflowIdOf(name));
  }

  private async send<T>(name: string, update: (handle: WorkflowHandle) => Promise<T>): Promise<T> {
    try {
      return await update(this.handle(name));
    } catch (error) {
      if (error instanceof WorkflowUpdateFailedError) throw new Refusal(error.cause?.message ?? error.message);
      throw error instanceof WorkflowNotFoundError ? new Refusal(NO_WORKFLOW) : error;
    }
  }

  private requireKnown(name: string): void {
    const known = this.config.loaded.name;
    if (name !== known)
      throw new NotFound(`This server has no migration ${name}.${didYouMean(name, [known]) || ` It has ${known}.`}`);
  }

  private async find(name: string): Promise<Migration> {
    this.requireKnown(name);
    const migration = await this.store.decisions.latest(name);
    if (!migration) throw new NotFound(`${name} has not been started. Run \`lakeproof start ${name}\`.`);
    return migration;
  }

  private async findOpen(name: string): Promise<Migration> {
    const migration = await this.find(name);
    if (hasEnded(migration.phase)) throw new Refusal(`${name} was ${migration.phase}.`);
    return migration;
  }
}
