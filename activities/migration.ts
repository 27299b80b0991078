import { ApplicationFailure } from '@temporalio/activity';
import type { ConfigFiles } from '../config/files.ts';
import { scheduleOf } from '../config/governance.ts';
import type { Phase } from '../cutover/gate.ts';
import { nextCycleAt } from '../cutover/schedule.ts';
import { someOf } from '../cutover/wording.ts';
import type { GateStatus } from '../store/gate-status.ts';
import { isWatching } from '../store/phases.ts';
import { gateSettingsOf } from './gate-settings.ts';
import type { Resources } from './resources.ts';

/** To a workflow, a migration that is being watched after its cutover is still `validating`. */
export interface MigrationActivities {
  openMigration(input: { name: string }): Promise<{ id: number; phase: Phase; lastCycle: number }>;
  readPhase(input: { migration: number }): Promise<Phase>;
  changePhase(input: { migration: number; phase: Exclude<Phase, 'approved'> }): Promise<Phase>;
  /** The gate's state in a line, and when the schedule next asks for a cycle. */
  review(input: { migration: number }): Promise<{ phase: Phase; summary: string; nextCycleAt: number }>;
}

const YEAR_MS = 365 * 86_400_000;

export function createMigrationActivities(
  files: ConfigFiles,
  { store }: Resources,
  now: () => number,
): MigrationActivities {
  const { cycles, cycleConfigs, decisions, history } = store;
  const phaseOf = async (id: number): Promise<Phase> => {
    const migration = await decisions.migration(id);
    return isWatching(migration, now()) ? 'validating' : migration.phase;
  };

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
      return { id, phase: await phaseOf(id), lastCycle: await decisions.settleCycles(id, now()) };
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
      return {
        phase: await phaseOf(migration),
        summary: `Cycles recorded: ${status.cycles}. Latest verdict: ${status.verdict ?? 'none'}. ${gateText(status)}`,
        nextCycleAt: nextCycleAt(scheduleOf(schedule), await cycles.lastBegun(migration), now()) ?? now() + YEAR_MS,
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
