import {
  type Client,
  WorkflowExecutionAlreadyStartedError,
  type WorkflowHandle,
  WorkflowNotFoundError,
  WorkflowUpdateFailedError,
} from '@temporalio/client';
import type { Resources } from '../activities/resources.ts';
import { didYouMean, globMatcher } from '../catalog/names.ts';
import type { ConfigFiles } from '../config/files.ts';
import { ConfigError } from '../config/text.ts';
import { hasEnded, type Phase } from '../cutover/gate.ts';
import type { Person } from '../cutover/people.ts';
import type { CycleReport } from '../cutover/results.ts';
import type { CycleProgress } from '../store/cycles.ts';
import type { GateStatus } from '../store/gate-status.ts';
import { isWatching } from '../store/phases.ts';
import type { Vote } from '../store/voting.ts';
import {
  abortUpdate,
  approveUpdate,
  outlookQuery,
  pauseUpdate,
  type RunOptions,
  resumeUpdate,
  runUpdate,
  TASK_QUEUE,
  workflowIdOf,
} from '../workflows/messages.ts';
import { NotFound, Refusal } from './errors.ts';
import { type MigrationContext, migrationContextOf, requireOpen } from './migration-context.ts';
import { isoTime, readStatus, type Status } from './status.ts';

export interface CycleState {
  phase: Phase;
  /** No more cycles will be recorded. */
  isOver: boolean;
  progress?: CycleProgress;
  /** Present once the cycle is recorded. */
  report?: CycleReport;
}

const PHASE_UPDATES = { pause: pauseUpdate, resume: resumeUpdate, abort: abortUpdate };
export type PhaseChange = keyof typeof PHASE_UPDATES;

const QUERY_TIMEOUT_MS = 3000;
const NO_WORKFLOW = 'Temporal has no running workflow for this migration. `lakeproof start` carries on from the store.';

const isOver = (subject: MigrationContext): boolean => hasEnded(subject.phase) && !isWatching(subject, subject.now);

/** Steers migrations through their workflows. The HTTP API, and through it the UI and the command line, are its callers. */
export class Service {
  constructor(
    readonly configs: ConfigFiles,
    readonly resources: Resources,
    private readonly temporal: Client,
    private readonly temporalUi?: string,
    readonly now: () => number = Date.now,
  ) {}

  subject(name: string): Promise<MigrationContext> {
    return migrationContextOf(this.configs.named(name), this.resources, this.now());
  }

  workflowUrl(name: string): string | undefined {
    const path = ['namespaces', this.temporal.options.namespace, 'workflows', workflowIdOf(name)];
    return this.temporalUi && [this.temporalUi, ...path.map(encodeURIComponent)].join('/');
  }

  async start(name: string, person: Person): Promise<Status> {
    const { decisions } = this.resources.store;
    this.configs.named(name).forComparing();
    const before = await decisions.latest(name);
    if (before?.phase === 'approved' && !isWatching(before, this.now()))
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
    await decisions.open(name, this.now());
    await this.note(name, person, 'Asked to start the migration');
    return this.status(name);
  }

  async status(name: string): Promise<Status> {
    const subject = await this.subject(name);
    return this.describe(subject, await subject.position());
  }

  async describe(subject: MigrationContext, position: GateStatus): Promise<Status> {
    const { id: migration, name, store } = subject;
    const status = await readStatus(subject, position, await store.history.cycles(migration));
    if (isOver(subject)) return status;
    const { runningCycle: cycle, latestCycle = 0 } = position;
    const running = cycle === undefined ? undefined : await store.cycles.progress({ migration, cycle });
    return { ...status, running, ...(await this.outlook(name, cycle ?? latestCycle)) };
  }

  async run(name: string, { full, only }: RunOptions): Promise<{ name: string; cycle: number }> {
    const subject = await this.subject(name);
    if (isOver(subject)) requireOpen(subject);
    // A cycle could only record that the config does not load.
    this.configs.named(name).forComparing();
    const ids = only ? (await subject.position()).covers : [];
    // A repair is proved by reading the tables in full.
    const options = { full: full || only !== undefined, only: only?.map((glob) => tableGlob(glob, ids)) };
    return { name, cycle: await this.send(name, (handle) => handle.executeUpdate(runUpdate, { args: [options] })) };
  }

  async cycle(name: string, cycle: number): Promise<CycleState> {
    const { decisions, cycles } = this.resources.store;
    // Commands poll this, so it does not read the config again.
    const found = (await decisions.latest(this.configs.named(name).loaded.name)) ?? (await this.subject(name));
    const ref = { migration: found.id, cycle };
    return {
      phase: found.phase,
      isOver: hasEnded(found.phase) && !isWatching(found, this.now()),
      progress: await cycles.progress(ref),
      report: await cycles.report(ref),
    };
  }

  async change(name: string, change: PhaseChange, person: Person): Promise<Status> {
    const subject = await this.subject(name);
    if (change !== 'abort' || isOver(subject)) requireOpen(subject);
    await this.send(name, (handle) => handle.executeUpdate(PHASE_UPDATES[change]));
    await this.note(name, person, `Asked to ${change} the migration`);
    if (change === 'abort') await this.handle(name).result();
    return this.status(name);
  }

  async approve(
    name: string,
    { name: person, groups }: Person,
    vote: Pick<Vote, 'reason' | 'wave' | 'digest' | 'rejection'>,
  ): Promise<Status> {
    const { id, terms, store, now } = requireOpen(await this.subject(name));
    // A config that does not load has no gate to ask.
    if (terms.problem) throw new ConfigError(terms.problem);
    const position = await store.decisions.approve(id, terms, { ...vote, person, groups, at: now });
    const { gate, approvals } = position.waves.get(vote.wave as string) ?? position;
    if (!gate.ready) throw new Refusal(`The cutover of ${name} cannot be approved yet.`, gate.blockers);
    if (position.isRepeat) throw new Refusal(`${person} has approved already. One person never counts as two.`);
    if (!approvals.some((own) => own.person === person)) throw new Refusal(`${name} was ${position.phase}.`);
    await this.announceApproval(name);
    return this.describe(await this.subject(name), position);
  }

  /** Tells the workflow of an approved migration. The store has the approval, so a failure here loses nothing. */
  async announceApproval(name: string): Promise<void> {
    if ((await this.resources.store.decisions.latest(name))?.phase !== 'approved') return;
    const ending = async (): Promise<unknown> =>
      (await this.handle(name).executeUpdate(approveUpdate)) === 'approved' && this.handle(name).result();
    await this.temporal.withDeadline(Date.now() + 3 * QUERY_TIMEOUT_MS, ending).catch(() => undefined);
  }

  private note(name: string, person: Person, summary: string): Promise<void> {
    return this.resources.store.audit.append(name, { at: this.now(), person: person.name, kind: 'request', summary });
  }

  private async outlook(name: string, after: number): Promise<Pick<Status, 'queued' | 'nextCycleAt' | 'warning'>> {
    try {
      return await this.temporal.withDeadline(Date.now() + QUERY_TIMEOUT_MS, async () => {
        const { status } = await this.handle(name).describe();
        if (status.name !== 'RUNNING' && status.name !== 'CONTINUED_AS_NEW') return { warning: NO_WORKFLOW };
        const { queued, nextCycleAt } = await this.handle(name).query(outlookQuery);
        return {
          queued: queued.filter((cycle) => cycle > after),
          nextCycleAt: nextCycleAt ? isoTime(nextCycleAt) : undefined,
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
}

/** A table may be named without its connection and schema. */
export function tableGlob(written: string, ids: string[]): string {
  const glob = [written, `*.${written}`].find((own) => ids.some(globMatcher(own)));
  if (glob === undefined)
    throw new NotFound(
      `No compared table matches ${written}.${didYouMean(
        written,
        ids.map((id) => id.split('.').at(-1) ?? id),
      )}`,
    );
  return glob;
}
