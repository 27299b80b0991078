import { ApplicationFailure, Context } from '@temporalio/activity';
import { Cron } from 'croner';
import type { ConfigFile } from '../config/file.ts';
import { ConfigError } from '../config/text.ts';
import { hasEnded, type Phase } from '../cutover/gate.ts';
import type { Verdict } from '../cutover/results.ts';
import { calendarDay } from '../cutover/streak.ts';
import { explain, withoutSecrets } from '../engines/errors.ts';
import type { CyclePlan, CycleRef } from '../store/cycles.ts';
import { compareTable, connectionsOf } from './compare.ts';
import { waitForHours } from './hours.ts';
import { failedPlan, planCycle } from './plan.ts';
import type { Resources } from './resources.ts';
import { comparedConnections } from './survey.ts';

/** Arguments and results are ids and counts only: they are kept in Temporal's history. */
export interface Activities {
  openMigration(name: string): Promise<{ id: number; phase: Phase; lastCycle: number }>;
  readPhase(migration: number): Promise<Phase>;
  changePhase(migration: number, phase: Exclude<Phase, 'approved'>): Promise<Phase>;
  /** The gate's state in a line, and when the schedule next asks for a cycle. */
  review(migration: number): Promise<{ phase: Phase; summary: string; nextCycleAt: number }>;
  /** With `waitMs`, a connection's hours have not begun, and the activity is to be run again after that long. */
  planCycle(ref: CycleRef, full: boolean): Promise<{ tables: number; batches: number; waitMs?: number }>;
  compareBatch(ref: CycleRef, batch: number): Promise<{ waitMs?: number }>;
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

    async planCycle(ref, full) {
      if (hasEnded(await decisions.phase(ref.migration))) return { tables: 0, batches: 0 };
      if (!(await cycles.progress(ref))) {
        const at = now();
        const waitMs = waitForHours(file.lastValid(), comparedConnections(file.loaded), at);
        if (waitMs > 0) return { tables: 0, batches: 0, waitMs };
        let plan: CyclePlan;
        try {
          plan = await planCycle(
            file.forComparing(),
            resources,
            Context.current().cancellationSignal,
            await cycles.harvestsUpTo(ref),
          );
        } catch (error) {
          if (!(error instanceof ConfigError)) throw error;
          plan = failedPlan(error.message);
        }
        const { schedule, digest } = file.loaded;
        const isDue = (await cycles.sinceFull(ref.migration)) + 1 >= schedule.full_every;
        await cycles.begin(
          ref,
          { at, day: calendarDay(at, schedule.timezone), full: full || isDue, configDigest: digest },
          plan,
        );
      }
      const { tables = 0, batches = 0 } = (await cycles.progress(ref)) ?? {};
      return { tables, batches };
    },

    async compareBatch(ref, batch) {
      const config = file.lastValid();
      const options = {
        full: (await cycles.progress(ref))?.full ?? true,
        signal: Context.current().cancellationSignal,
      };
      for (const work of await cycles.pending(ref, batch)) {
        const waitMs = work.pair.settled ? 0 : waitForHours(config, connectionsOf(work.pair), now());
        if (waitMs > 0) return { waitMs };
        const outcome = await compareTable(work, config, resources, options);
        await cycles.saveOutcome(ref, work.position, outcome, now());
      }
      return {};
    },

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
