import { ApplicationFailure } from '@temporalio/activity';
import type { ConfigFiles } from '../config/files.ts';
import { DAY_MS } from '../cutover/days.ts';
import type { Phase } from '../cutover/gate.ts';
import { someOf } from '../cutover/wording.ts';
import type { GateStatus } from '../store/gate-status.ts';
import { isWatching } from '../store/phases.ts';
import { gateSettingsOf } from './gate-settings.ts';
import type { Resources } from './resources.ts';
import { dueAt } from './scheduling.ts';

interface Scheduling {
  /** The schedule is off, so that cycles run only on request. */
  isUnscheduled?: true;
}

/** To a workflow, a migration that is being watched after its cutover is still `validating`. */
export interface MigrationActivities {
  openMigration(input: { name: string }): Promise<{ id: number; phase: Phase; lastCycle: number } & Scheduling>;
  readPhase(input: { migration: number }): Promise<Phase>;
  changePhase(input: { migration: number; phase: Exclude<Phase, 'approved'> }): Promise<Phase>;
  /** The gate's state in a line, and when the schedule next asks for a cycle. If it is off, when to review again. */
  review(input: { migration: number }): Promise<{ phase: Phase; summary: string; nextCycleAt: number } & Scheduling>;
}

const YEAR_MS = 365 * 86_400_000;

export function createMigrationActivities(
  files: ConfigFiles,
  { store }: Resources,
  now: () => number,
): MigrationActivities {
  const { cycleConfigs, decisions, history } = store;
  const phaseOf = async (id: number): Promise<Phase> => {
    const migration = await decisions.migration(id);
    return isWatching(migration, now()) ? 'validating' : migration.phase;
  };

  /** The end of a watch must be noticed, also if no cycle is asked for. */
  const nextReviewAt = async (id: number): Promise<number> =>
    Math.min(now() + DAY_MS, (await decisions.migration(id)).watchUntil ?? Infinity);

  return {
    async openMigration({ name }) {
      const refuse = (message: string): Error => ApplicationFailure.nonRetryable(message, 'Refused');
      const inputs = files.all.map(({ loaded }) => `{"name": "${loaded.name}"}`);
      const file = files.all.find(({ loaded }) => loaded.name === name);
      if (!file) throw refuse(`This server has no migration of that name. Start it with the input ${someOf(inputs)}.`);
      if (file.lastValid().entries.length === 0) throw refuse('The config has no `compare` entries.');
      const { id } = await decisions.open(name, now());
      // The number of a cycle that a lost workflow never planned is used again.
      await cycleConfigs.removeAll(id);
      return {
        id,
        phase: await phaseOf(id),
        lastCycle: await decisions.settleCycles(id, now()),
        ...(file.loaded.schedule.cron === false && { isUnscheduled: true }),
      };
    },

    readPhase: ({ migration }) => phaseOf(migration),

    async changePhase({ migration, phase }) {
      await decisions.changePhase(migration, phase, now());
      if (phase === 'aborted') await cycleConfigs.removeAll(migration);
      return phaseOf(migration);
    },

    async review({ migration }) {
      const file = files.named((await decisions.migration(migration)).name);
      const status = await decisions.recordGate(migration, gateSettingsOf(file), now());
      const { name, schedule, retention } = file.loaded;
      if (retention.samples !== undefined) await history.forgetSamples(name, now() - retention.samples);
      const isUnscheduled = schedule.cron === false;
      const next = isUnscheduled ? await nextReviewAt(migration) : await dueAt(migration, schedule, store, now());
      return {
        phase: await phaseOf(migration),
        summary: `Cycles recorded: ${status.cycles}. Latest verdict: ${status.verdict ?? 'none'}. ${gateText(status)}`,
        nextCycleAt: next ?? now() + YEAR_MS,
        ...(isUnscheduled && { isUnscheduled }),
      };
    },
  };
}

function gateText({ phase, gate, checklist }: GateStatus): string {
  if (phase === 'approved') return 'Cutover is approved.';
  if (gate.ready) return 'The gate is ready for approval.';
  // These may quote a filter with its values, which stay out of the history.
  const ofConfig = checklist.filter(({ rule }) => rule === 'config').flatMap(({ blockers }) => blockers);
  const shown = gate.blockers.map((blocker) => (ofConfig.includes(blocker) ? 'the config (see `status`)' : blocker));
  return `Blocked by: ${[...new Set(shown)].join('; ')}.`;
}
