import { AS_OF } from './comparing.ts';
import { type AddCommand, commaList, FULL, upTo } from './declaring.ts';

const migration = (): Promise<typeof import('./commands/migration.ts')> => import('./commands/migration.ts');

const ledger = (): Promise<typeof import('./commands/ledger.ts')> => import('./commands/ledger.ts');

/** The commands that talk to the running server. */
export function addMigrationCommands(command: AddCommand): void {
  command(
    'start <name>',
    'start the migration; the first cycle begins at once, unless the schedule is off',
    async (options, name) => (await migration()).changePhase('start', name, options),
  );
  command('run <name>', 'queue one more cycle', async (options, name) => (await migration()).run(name, options))
    .option('--wait', 'wait until it is recorded, and exit as `check` would')
    .option(...FULL)
    .option(...AS_OF)
    .option('--only <tables>', 'compare only these, in full: names or globs, with commas between them', commaList);
  command('status <name>', 'show the phase, the cycles and the gate', async (options, name) =>
    (await migration()).status(name, options),
  );
  command('report <name>', 'show the result of a recorded cycle', async (options, name) =>
    (await migration()).report(name, options),
  ).option('--cycle <number>', 'which cycle (default: the latest)', upTo(999_999_999));
  const changes = {
    pause: 'start no more cycles until `resume`',
    resume: 'carry on after a pause',
    abort: 'end the migration without a cutover',
  };
  for (const [change, description] of Object.entries(changes) as [keyof typeof changes, string][]) {
    command(`${change} <name>`, description, async (options, name) =>
      (await migration()).changePhase(change, name, options),
    );
  }
  command(
    'accept <name> [tables]',
    'let `consistent` count as clean for these tables (default: all)',
    async (options, name, tables = '*') => (await migration()).accept(name, tables, options),
  ).requiredOption('--reason <text>', 'why that depth is enough');
  command('scope <name>', 'list all that has been in scope, with its proof or excuse', async (options, name) =>
    (await ledger()).scope(name, options),
  );
  command('excuse <name> <tables>', 'let cutover go ahead without proof of these', async (options, name, tables) =>
    (await ledger()).excuse(name, tables, options),
  )
    .requiredOption('--reason <text>', 'why')
    .option('--revoke', 'ask for their proof again');
  const wave = ['--wave <name>', 'decide about this wave of tables alone'] as const;
  command('approve <name>', 'approve cutover, or say what blocks it', async (options, name) =>
    (await migration()).vote('approve', name, options),
  )
    .requiredOption('--reason <text>', 'why; it is kept with the approval')
    .option(...wave)
    .option('--digest <digest>', 'approve only if the evidence is still the one with this digest');
  command('reject <name>', 'reject cutover for now, which voids incomplete approvals', async (options, name) =>
    (await migration()).vote('reject', name, options),
  )
    .requiredOption('--reason <text>', 'why')
    .option(...wave);
}
