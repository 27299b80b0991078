import { ApplicationFailure, Context } from '@temporalio/activity';
import { Cron } from 'croner';
import type { ConfigFile } from '../config/file.ts';
import type { Phase } from '../cutover/gate.ts';
import type { Verdict } from '../cutover/results.ts';
import { explain, withoutSecrets } from '../engines/errors.ts';
import type { CycleRef } from '../store/cycles.ts';
import { type CycleActivities, createCycleActivities } from './cycle.ts';
import type { Resources } from './resources.ts';

/** Arguments and results are ids and counts only: they are kept in Temporal's history. */
export interface Activities extends CycleActivities {
  openMigration(name: string): Promise<{ id: number; phase: Phase; lastCycle: number }>;
  readPhase(migration: number): Promise<Phase>;
  changePhase(migration: number, phase: Exclude<Phase, 'approved'>): Promise<Phase>;
  /** The gate's state in a line, and when the schedule next asks for a cycle. */
  review(migration: number): Promise<{ phase: Phase; summary: string; nextCycleAt: number }>;
  recordCycle(ref: CycleRef): Promise<Verdict | null>;
}

const HEARTBEAT_MS = 1000;
const YEAR_MS = 365 * 86_400_000;

export function createActivities(file: ConfigFile, resources: Resources, now: () => number = Date.now): Activities {
  const { cycles, decisions } = resources.store;

  const activities: Activities = {
    async openMigration(name) {
      const config = file.lastValid();
      const refuse = (message: string): Error => ApplicationFailure.nonRetryable(message, 'Refused');
      if (name !== config.name)
        throw refuse(`This server has no migration of that name. Start it with the input {"name": "${config.name}"}.`);
      if (config.entries.length === 0) throw refuse('The config has no `compare` entries.');
      const { id, phase } = await decisions.open(name, now());
      return { id, phase, lastCycle: await decisions.settleCycles(id, now()) };
    },

    readPhase: (migration) => decisions.phase(migration),

    changePhase: (migration, phase) => decisions.changePhase(migration, phase, now()),

    async review(migration) {
      const { policy, digest, schedule } = file.lastValid();
      const {
        phase,
        cycles: recorded,
        verdict,
        gate,
      } = await decisions.position(migration, { policy, configDigest: digest }, now());
      const state = gate.ready ? 'The gate is ready for approval.' : `Blocked by: ${gate.blockers.join('; ')}.`;
      const next = new Cron(schedule.cron, { timezone: schedule.timezone }).nextRun(new Date(now()));
      return {
        phase,
        summary: `Cycles recorded: ${recorded}. Latest verdict: ${verdict ?? 'none'}. ${state}`,
        nextCycleAt: next?.getTime() ?? now() + YEAR_MS,
      };
    },

    ...createCycleActivities(async () => file, resources, now),

    recordCycle: async (ref) => (await cycles.record(ref, now())) ?? null,
  };

  const guarded = Object.entries(activities).map(([name, activity]) => [name, guard(activity, file)]);
  return Object.fromEntries(guarded) as Activities;
}

/** Heartbeats while the activity runs, and lets no error into the history unscrubbed. */
function guard(activity: (...input: unknown[]) => Promise<unknown>, file: ConfigFile): typeof activity {
  return async (...input) => {
    const context = Context.current();
    const timer = setInterval(() => context.heartbeat(), HEARTBEAT_MS);
    try {
      return await activity(...input);
    } catch (error) {
      if (error instanceof ApplicationFailure) throw error;
      context.cancellationSignal.throwIfAborted();
      throw ApplicationFailure.retryable(withoutSecrets(explain(error), file.loaded.secrets));
    } finally {
      clearInterval(timer);
    }
  };
}
