import {
  ApplicationFailure,
  allHandlersFinished,
  CancellationScope,
  condition,
  continueAsNew,
  executeChild,
  isCancellation,
  log,
  ParentClosePolicy,
  patched,
  setCurrentDetails,
  setHandler,
  startChild,
  workflowInfo,
} from '@temporalio/workflow';
import { Mutex } from 'async-mutex';
import type { Phase } from '../cutover/gate.ts';
import { activity } from './activities.ts';
import { cycle } from './cycle.ts';
import {
  abortUpdate,
  approveUpdate,
  type MigrationInput,
  outlookQuery,
  pauseUpdate,
  type RunOptions,
  resumeUpdate,
  runUpdate,
  scheduleSignal,
  workflowIdOf,
} from './messages.ts';

/** What one run hands to the next. */
interface State {
  id: number;
  phase: Phase;
  lastCycle: number;
  queue: { number: number; full: boolean; only?: string[]; asOf?: string }[];
  nextCycleAt?: number;
  /** The schedule may have changed since the last review. */
  needsReview?: boolean;
}

const OPTIONAL_SCHEDULE = 'optional-schedule';
const MOST_QUEUED = 100;
/** The id until the store has given one. */
const NOT_OPEN = -1;

const isOver = ({ phase }: State): boolean => phase === 'approved' || phase === 'aborted';
const refusal = (message: string): Error => ApplicationFailure.nonRetryable(message, 'Refused');

/** Runs cycles, on the schedule and on request, until cutover is approved or the migration is aborted. */
export async function migration(input: MigrationInput, carried?: State): Promise<Phase | 'started'> {
  if (typeof input?.name !== 'string') throw refusal('The input must look like {"name": "sales"}.');
  if (workflowInfo().workflowId !== workflowIdOf(input.name)) return startUnderItsOwnId(input);
  const state = carried ?? { id: NOT_OPEN, phase: 'validating', lastCycle: 0, queue: [] };
  const running = new CancellationScope();
  // Before anything is awaited: Temporal refuses a request that finds no handler, such as a `run` just after `start`.
  handleMessages(state, running);
  if (!carried) Object.assign(state, await open(input.name));

  try {
    const isDue = await waitForWork(state);
    // Asked in the same step as the queue, so that a pause at the scheduled moment leaves no cycle behind.
    if (isDue && state.phase === 'validating') enqueue(state, {});
    const next = state.phase === 'validating' ? state.queue[0] : undefined;
    if (next) await running.run(() => runCycle(state, next));
  } catch (error) {
    if (!isCancellation(error)) throw error;
    // Cancelling the workflow in Temporal's UI is an abort.
    if (!isOver(state))
      state.phase = await CancellationScope.nonCancellable(() => changePhase(state, 'aborted', 'Abort'));
  }
  await CancellationScope.nonCancellable(() => condition(allHandlersFinished));
  if (!isOver(state)) return continueAsNew<typeof migration>(input, state);
  setCurrentDetails(`The migration was ${state.phase}.`);
  return state.phase;
}

/** Temporal's form offers a random id, but commands find a migration by its name. */
async function startUnderItsOwnId(input: MigrationInput): Promise<'started'> {
  try {
    await startChild(migration, {
      args: [{ name: input.name }],
      workflowId: workflowIdOf(input.name),
      parentClosePolicy: ParentClosePolicy.ABANDON,
    });
  } catch (error) {
    throw isCancellation(error) ? error : refusal('This migration is running already.');
  }
  return 'started';
}

async function open(name: string): Promise<State> {
  const { id, phase, lastCycle, isUnscheduled } = await activity('openMigration', 'Open the migration')({ name });
  if (phase === 'approved') throw refusal('Cutover has been approved already.');
  if (isUnscheduled && patched(OPTIONAL_SCHEDULE)) return { id, phase, lastCycle, queue: [] };
  return { id, phase, lastCycle: lastCycle + 1, queue: [{ number: lastCycle + 1, full: true }] };
}

function changePhase({ id }: State, phase: Exclude<Phase, 'approved'>, summary: string): Promise<Phase> {
  return activity('changePhase', summary)({ migration: id, phase });
}

function enqueue(state: State, { full, only, asOf }: RunOptions): number {
  state.queue.push({ number: ++state.lastCycle, full: full === true, only, asOf });
  return state.lastCycle;
}

/** Returns true when the schedule asks for a cycle; false at a request, a change of phase or schedule, or a long history. */
async function waitForWork(state: State): Promise<boolean> {
  const review = activity('review', 'Ask the gate');
  state.needsReview = false;
  const { phase, summary, nextCycleAt, isUnscheduled } = await review({ migration: state.id });
  if (phase === 'approved' || phase === 'aborted') state.phase = phase;
  const isPaused = state.phase === 'paused';
  state.nextCycleAt = isPaused || isUnscheduled ? undefined : nextCycleAt;
  const outlook = isUnscheduled
    ? 'Cycles run on request.'
    : `Next scheduled cycle: ${new Date(nextCycleAt).toISOString()}.`;
  setCurrentDetails(`${summary}\n\n${isPaused ? 'Paused.' : outlook}`);
  const isDone = (): boolean => isOver(state) || workflowInfo().continueAsNewSuggested;
  if (isPaused) return condition(() => isDone() || state.phase !== 'paused').then(() => false);
  const hasWork = (): boolean =>
    isDone() || state.phase === 'paused' || state.queue.length > 0 || state.needsReview === true;
  if (await condition(hasWork, Math.max(1, nextCycleAt - Date.now()))) return false;
  if (!patched(OPTIONAL_SCHEDULE)) return true;
  // It may have been switched off during the wait.
  return !isUnscheduled && !(await review({ migration: state.id })).isUnscheduled;
}

async function runCycle(state: State, { number, full, only, asOf }: State['queue'][number]): Promise<void> {
  const ref = { migration: state.id, cycle: number, only, asOf };
  setCurrentDetails(`Cycle ${number} is running.`);
  try {
    await executeChild(cycle, { args: [ref, full], workflowId: `${workflowInfo().workflowId}/cycle/${number}` });
  } catch (error) {
    if (isOver(state) || CancellationScope.current().consideredCancelled) throw error;
    // Someone ended the cycle in Temporal's UI. What it found still counts.
    log.warn('The cycle did not finish', { cycle: number });
    await activity('recordCycle', 'Record the unfinished cycle')(ref);
  }
  state.queue.shift();
}

function handleMessages(state: State, running: CancellationScope): void {
  const inTurn = new Mutex();
  const moveTo = (phase: () => Promise<Phase>): Promise<Phase> =>
    inTurn.runExclusive(async () => {
      state.phase = await phase();
      if (isOver(state)) running.cancel();
      return state.phase;
    });
  const validator = (): void => {
    if (isOver(state)) throw refusal(`The migration was ${state.phase}.`);
  };

  const runValidator = (options?: RunOptions): void => {
    validator();
    const only = options?.only;
    if (
      only !== undefined &&
      !(Array.isArray(only) && only.length > 0 && only.every((glob) => typeof glob === 'string'))
    )
      throw refusal('`only` must be a list of table names.');
    if (options?.asOf !== undefined && typeof options.asOf !== 'string') throw refusal('`asOf` must be a date.');
    if (state.phase === 'paused') throw refusal('The migration is paused. Resume it first.');
    if (state.queue.length >= MOST_QUEUED) throw refusal(`${MOST_QUEUED} cycles are queued already.`);
  };
  /** A request that comes early waits, and is then validated against the phase that the store gave. */
  const whenOpen = <T>(validate: () => void, act: () => T | Promise<T>): T | Promise<T> =>
    state.id === NOT_OPEN
      ? condition(() => state.id !== NOT_OPEN)
          .then(validate)
          .then(act)
      : act();
  const changeTo = (phase: Exclude<Phase, 'approved'>, summary: string) => (): Phase | Promise<Phase> =>
    whenOpen(validator, () => moveTo(() => changePhase(state, phase, summary)));
  const run = (options?: RunOptions): number | Promise<number> =>
    whenOpen(
      () => runValidator(options),
      () => enqueue(state, options ?? {}),
    );
  const readPhase = activity('readPhase', 'Look for the approval in the store');
  const approve = (): Phase | Promise<Phase> =>
    whenOpen(
      () => undefined,
      () => moveTo(() => readPhase({ migration: state.id })),
    );

  setHandler(runUpdate, run, { validator: runValidator });
  setHandler(pauseUpdate, changeTo('paused', 'Pause'), { validator });
  setHandler(resumeUpdate, changeTo('validating', 'Resume'), { validator });
  setHandler(abortUpdate, changeTo('aborted', 'Abort'), { validator });
  setHandler(approveUpdate, approve);
  setHandler(scheduleSignal, () => {
    state.needsReview = true;
  });
  setHandler(outlookQuery, () => ({ queued: state.queue.map(({ number }) => number), nextCycleAt: state.nextCycleAt }));
}
