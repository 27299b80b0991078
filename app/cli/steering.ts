import { type AddCommand, FULL, upTo } from './declaring.ts';

const migration = (): Promise<typeof import('./commands/migration.ts')> => import('./commands/migration.ts');

/** The commands that talk to the running server. */
export function addMigrationCommands(command: AddCommand): void {
  command('start <name>', 'start the migration; the first cycle begins at once', async (options, name) =>
    (await migration()).change('start', name, options),
  );
  command('run <name>', 'queue one more cycle', async (options, name) => (await migration()).run(name, options))
    .option('--wait', 'wait until it is recorded, and exit as `check` would')
    .option(...FULL);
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
      (await migration()).change(change, name, options),
    );
  }
  command(
    'accept <name> [tables]',
    'let `consistent` count as clean for these tables (default: all)',
    async (options, name, tables = '*') => (await migration()).accept(name, tables, options),
  ).requiredOption('--reason <text>', 'why that depth is enough');
  command('approve <name>', 'approve cutover, or say what blocks it', async (options, name) =>
    (await migration()).approve(name, options),
  ).requiredOption('--reason <text>', 'why; it is kept with the approval');
}
