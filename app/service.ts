import {
  type Client,
  isGrpcServiceError,
  ServiceError,
  WorkflowExecutionAlreadyStartedError,
  type WorkflowHandle,
  WorkflowNotFoundError,
  WorkflowUpdateFailedError,
} from '@temporalio/client';
import type { Resources } from '../activities/resources.ts';
import type { ConfigFiles } from '../config/files.ts';
import { obstacleToDate } from '../cutover/asked-date.ts';
import { hasEnded, type Phase } from '../cutover/gate.ts';
import type { Person } from '../cutover/people.ts';
import type { CycleReport } from '../cutover/results.ts';
import type { GateStatus } from '../store/gate-status.ts';
import { isWatching, type Migration } from '../store/phases.ts';
import {
  abortUpdate,
  approveUpdate,
  outlookQuery,
  pauseUpdate,
  type RunOptions,
  resumeUpdate,
  runUpdate,
  scheduleSignal,
  TASK_QUEUE,
  workflowIdOf,
} from '../workflows/messages.ts';
import { approve, type VoteRequest } from './commands/cutover.ts';
import { Refusal, UsageError } from './errors.ts';
import {
  isOver,
  type MigrationContext,
  migrationContextOf,
  readMigration,
  requireOpen,
  startedMigration,
} from './migration-context.ts';
import { isoTime, type LiveProgress, readLiveStatus, readProgress, type Status } from './status.ts';
import { StoredResults } from './stored-results.ts';
import { Searches } from './suggesting/searches.ts';
import { tableGlob } from './table-glob.ts';

export interface CycleState {
  phase: Phase;
  /** No more cycles will be recorded. */
  isOver: boolean;
  progress?: LiveProgress;
  /** Present once the cycle is recorded. */
  report?: CycleReport;
}

const QUERY_TIMEOUT_MS = 3000;
const NO_WORKFLOW = 'Temporal has no running workflow for this migration. `lakeproof start` carries on from the store.';

/** Steers migrations through their workflows. The HTTP API, and through it the UI and the command line, are its callers. */
export class Service {
  readonly searches: Searches;

  /** For each migration, whether its schedule was on when its workflow was last told to look. */
  private readonly announcedSchedules = new Map<string, boolean>();

  constructor(
    readonly configs: ConfigFiles,
    readonly resources: Resources,
    private readonly temporal: Client,
    private readonly temporalUi?: string,
    readonly now: () => number = Date.now,
  ) {
    this.searches = new Searches(resources, now);
  }

  /** For commands. */
  context(name: string): Promise<MigrationContext> {
    return migrationContextOf(this.configs.named(name), this.resources, this.now());
  }

  /** @deprecated The names of `context` and `gateStatus` in the first release. */
  async subject(name: string): Promise<MigrationContext & { position(): Promise<GateStatus> }> {
    const context = await this.context(name);
    return { ...context, position: context.gateStatus };
  }

  /** For reads: the view sees one snapshot of the store, and cannot write. */
  read<T>(name: string, view: (context: MigrationContext) => Promise<T>): Promise<T> {
    return readMigration(this.configs.named(name), this.resources, this.now(), view);
  }

  async hasStarted(name: string): Promise<boolean> {
    return (await this.latest(name)) !== undefined;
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
    await this.auditRequest(name, person, 'Asked to start the migration');
    await (await this.context(name)).recordGate();
    return this.status(name);
  }

  async status(name: string): Promise<Status> {
    return this.withOutlook(
      await this.read(name, async (context) => readLiveStatus(context, await context.gateStatus())),
    );
  }

  /** Adds what only the workflow knows: the cycles that lie ahead. */
  async withOutlook<Stored extends Omit<Status, 'tables'>>(status: Stored): Promise<Stored> {
    const { name, phase, watchUntil, running, latestCycle = 0 } = status;
    const isWatched = watchUntil !== undefined && this.now() < Date.parse(watchUntil);
    if (hasEnded(phase) && !isWatched) return status;
    return { ...status, ...(await this.outlook(name, running?.cycle ?? latestCycle)) };
  }

  async run(name: string, { full, only, asOf }: RunOptions): Promise<{ name: string; cycle: number }> {
    const context = await this.context(name);
    if (isOver(context)) requireOpen(context);
    // A cycle could only record that the config does not load.
    const { policy } = this.configs.named(name).forComparing();
    const obstacle = asOf === undefined ? undefined : obstacleToDate(asOf, policy, this.now());
    if (obstacle) throw new UsageError(obstacle);
    const ids = only ? (await context.gateStatus()).covers : [];
    // A repair is proved by reading the tables in full.
    const options = { full: full || only !== undefined, only: only?.map((glob) => tableGlob(glob, ids)), asOf };
    const cycle = await this.handle(name)
      .executeUpdate(runUpdate, { args: [options] })
      .catch(explainUpdateError);
    return { name, cycle };
  }

  async cycle(name: string, cycle: number): Promise<CycleState> {
    // Commands poll this, so it does not read the config again.
    const file = this.configs.named(name);
    return this.resources.store.read(async (store) => {
      const migration = await startedMigration(store, file.loaded.name);
      const ref = { migration: migration.id, cycle };
      return {
        phase: migration.phase,
        isOver: isOver({ ...migration, now: this.now() }),
        progress: await readProgress(store, ref),
        report: await new StoredResults(migration, { ...this.resources, store }).report(cycle),
      };
    });
  }

  async pause(name: string, person: Person): Promise<Status> {
    requireOpen(await this.context(name));
    await this.handle(name).executeUpdate(pauseUpdate).catch(explainUpdateError);
    await this.auditRequest(name, person, 'Asked to pause the migration');
    return this.status(name);
  }

  async resume(name: string, person: Person): Promise<Status> {
    requireOpen(await this.context(name));
    await this.handle(name).executeUpdate(resumeUpdate).catch(explainUpdateError);
    await this.auditRequest(name, person, 'Asked to resume the migration');
    return this.status(name);
  }

  /** After a cutover, it ends the watch. */
  async abort(name: string, person: Person): Promise<Status> {
    const context = await this.context(name);
    if (isOver(context)) requireOpen(context);
    await this.handle(name).executeUpdate(abortUpdate).catch(explainUpdateError);
    await this.auditRequest(name, person, 'Asked to abort the migration');
    await this.handle(name).result();
    return this.status(name);
  }

  async approve(name: string, lead: Person, request: VoteRequest): Promise<Status> {
    const gateStatus = await approve(await this.context(name), lead, request);
    await this.announceApproval(name);
    return this.withOutlook(await this.read(name, (context) => readLiveStatus(context, gateStatus)));
  }

  /** Takes the write lock only if a read has left something to record. */
  async recordGateIfDue(name: string): Promise<void> {
    const migration = await this.latest(name);
    if (migration && this.resources.store.decisions.hasUnrecorded(migration.id))
      await (await this.context(name)).recordGate();
  }

  /** Tells the workflow of an approved migration. The store has the approval, so a failure here loses nothing. */
  async announceApproval(name: string): Promise<void> {
    if ((await this.latest(name))?.phase !== 'approved') return;
    const ending = async (): Promise<unknown> =>
      (await this.handle(name).executeUpdate(approveUpdate)) === 'approved' && this.handle(name).result();
    await this.temporal.withDeadline(Date.now() + 3 * QUERY_TIMEOUT_MS, ending).catch(() => undefined);
  }

  /** A workflow that waits does not read the config, so it is told when the schedule has been switched on or off. */
  async announceSchedule(name: string): Promise<void> {
    const isOn = this.isScheduled(name);
    if (this.announcedSchedules.get(name) === isOn) return;
    const signal = (): Promise<void> => this.handle(name).signal(scheduleSignal);
    await this.temporal.withDeadline(Date.now() + QUERY_TIMEOUT_MS, signal).catch((error: unknown) => {
      if (!(error instanceof WorkflowNotFoundError)) throw error;
    });
    this.announcedSchedules.set(name, isOn);
  }

  private isScheduled(name: string): boolean {
    return this.configs.named(name).loaded.schedule.cron !== false;
  }

  private latest(name: string): Promise<Migration | undefined> {
    return this.resources.store.read(({ decisions }) => decisions.latest(name));
  }

  private auditRequest(name: string, person: Person, summary: string): Promise<void> {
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
          nextCycleAt: nextCycleAt && this.isScheduled(name) ? isoTime(nextCycleAt) : undefined,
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
}

function explainUpdateError(error: unknown): never {
  if (error instanceof WorkflowUpdateFailedError) throw new Refusal(error.cause?.message ?? error.message);
  if (error instanceof WorkflowNotFoundError) throw new Refusal(NO_WORKFLOW);
  // The SDK's own message is the same whatever Temporal has answered.
  if (error instanceof ServiceError && isGrpcServiceError(error.cause))
    throw new Error(`Temporal did not confirm the request: ${error.cause.message}`, { cause: error });
  throw error;
}
