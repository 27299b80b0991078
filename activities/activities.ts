import { ApplicationFailure, Context } from '@temporalio/activity';
import type { ConfigFile } from '../config/file.ts';
import type { ConfigFiles } from '../config/files.ts';
import { scheduleOf } from '../config/governance.ts';
import type { Phase } from '../cutover/gate.ts';
import type { Verdict } from '../cutover/results.ts';
import { nextCycleAt } from '../cutover/schedule.ts';
import { someOf } from '../cutover/wording.ts';
import { explain, withoutSecrets } from '../engines/errors.ts';
import type { CycleRef } from '../store/cycles.ts';
import { isWatching } from '../store/phases.ts';
import { type CycleActivities, createCycleActivities } from './cycle.ts';
import { gateSettingsOf } from './gate-settings.ts';
import type { Resources } from './resources.ts';

/**
 * Arguments and results are ids and counts only: they are kept in Temporal's history. To a workflow, a migration that
 * is being watched after its cutover is still `validating`.
 */
export interface Activities extends CycleActivities {
  openMigration(name: string): Promise<{ id: number; phase: Phase; lastCycle: number }>;
  readPhase(migration: number): Promise<Phase>;
  changePhase(migration: number, phase: Exclude<Phase, 'approved'>): Promise<Phase>;
  /** The gate's state in a line, and when the schedule next asks for a cycle. */
  review(migration: number): Promise<{ phase: Phase; summary: string; nextCycleAt: number }>;
  recordCycle(ref: CycleRef): Promise<Verdict | null>;
}

const HEARTBEAT_MS = 1000;
/** A changed filter may quote values, which stay out of the history. */
const SETTINGS = /(?<=^the config[^:]*):.*/s;
const YEAR_MS = 365 * 86_400_000;

export function createActivities(files: ConfigFiles, resources: Resources, now: () => number = Date.now): Activities {
  const { cycles, decisions, history } = resources.store;
  const fileOf = async (migration: number): Promise<ConfigFile> =>
    files.named((await decisions.migration(migration)).name);
  const readPhase = async (id: number): Promise<Phase> => {
    const migration = await decisions.migration(id);
    return isWatching(migration, now()) ? 'validating' : migration.phase;
  };

  const activities: Activities = {
    async openMigration(name) {
      const refuse = (message: string): Error => ApplicationFailure.nonRetryable(message, 'Refused');
      const inputs = files.all.map(({ loaded }) => `{"name": "${loaded.name}"}`);
      const file = files.all.find(({ loaded }) => loaded.name === name);
      if (!file) throw refuse(`This server has no migration of that name. Start it with the input ${someOf(inputs)}.`);
      if (file.lastValid().entries.length === 0) throw refuse('The config has no `compare` entries.');
      const { id } = await decisions.open(name, now());
      return { id, phase: await readPhase(id), lastCycle: await decisions.settleCycles(id, now()) };
    },

    readPhase,

    changePhase: (migration, phase) => decisions.changePhase(migration, phase, now()).then(() => readPhase(migration)),

    async review(migration) {
      const file = await fileOf(migration);
      const {
        phase,
        cycles: recorded,
        verdict,
        gate,
      } = await decisions.recordGate(migration, gateSettingsOf(file), now());
      const { name, schedule, retention } = file.loaded;
      if (retention.samples !== undefined) await history.forgetSamples(name, now() - retention.samples);
      const blocked = gate.ready
        ? 'The gate is ready for approval.'
        : `Blocked by: ${gate.blockers.map((blocker) => blocker.replace(SETTINGS, '')).join('; ')}.`;
      return {
        phase: await readPhase(migration),
        summary: `Cycles recorded: ${recorded}. Latest verdict: ${verdict ?? 'none'}. ${phase === 'approved' ? 'Cutover is approved.' : blocked}`,
        nextCycleAt: nextCycleAt(scheduleOf(schedule), await cycles.lastBegun(migration), now()) ?? now() + YEAR_MS,
      };
    },

    ...createCycleActivities(fileOf, resources, now),

    recordCycle: async (ref) => (await cycles.record(ref, now())) ?? null,
  };

  const guarded = Object.entries(activities).map(([name, activity]) => [name, guard(activity, files)]);
  return Object.fromEntries(guarded) as Activities;
}

/** Heartbeats while the activity runs, and lets no error into the history unscrubbed. */
function guard(activity: (...input: unknown[]) => Promise<unknown>, files: ConfigFiles): typeof activity {
  return async (...input) => {
    const context = Context.current();
    const timer = setInterval(() => context.heartbeat(), HEARTBEAT_MS);
    try {
      return await activity(...input);
    } catch (error) {
      if (error instanceof ApplicationFailure) throw error;
      context.cancellationSignal.throwIfAborted();
      throw ApplicationFailure.retryable(withoutSecrets(explain(error), files.secrets));
    } finally {
      clearInterval(timer);
    }
  };
}
