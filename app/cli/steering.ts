import { type AddCommand, commaList, FULL, upTo } from './declaring.ts';

const migration = (): Promise<typeof import('./commands/migration.ts')> => import('./commands/migration.ts');

const findings = (): Promise<typeof import('./commands/findings.ts')> => import('./commands/findings.ts');

const ledger = (): Promise<typeof import('./commands/ledger.ts')> => import('./commands/ledger.ts');

/** The commands that talk to the running server. */
export function addMigrationCommands(command: AddCommand): void {
  command('start <name>', 'start the migration; the first cycle begins at once', async (options, name) =>
    (await migration()).changePhase('start', name, options),
  );
  command('run <name>', 'queue one more cycle', async (options, name) => (await migration()).run(name, options))
    .option('--wait', 'wait until it is recorded, and exit as `check` would')
    .option(...FULL)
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
  addFindingCommands(command);
}

function addFindingCommands(command: AddCommand): void {
  const id = upTo(999_999_999);
  command('findings <name>', 'list the findings that stand', async (options, name) =>
    (await findings()).findings(name, options),
  ).option('--all', 'list the fixed and unchecked ones too');
  command('finding <name> <number>', 'show, assign or comment on a finding', async (options, name, number) =>
    (await findings()).finding(name, number, options),
  )
    .option('--assign <user>', 'its new owner; "" for nobody')
    .option('--comment <text>', 'add a comment');
  command('waive <name> <finding>', 'propose a waiver for a finding', async (options, name, number) =>
    (await findings()).waive(name, number, options),
  )
    .requiredOption('--until <date>', 'its last day, such as 2026-03-31')
    .requiredOption('--reason <text>', 'why')
    .option(
      '--rows <number>',
      'cover any rows, up to so many (default: only the differences seen)',
      upTo(Number.MAX_SAFE_INTEGER),
    )
    .option('--amount <number>', 'cover any rows, up to this sum of differences')
    .option('--owner <user>', 'who answers for it (default: you)');
  command('waivers <name>', 'list the waivers, or decide on one', async (options, name) =>
    (await findings()).waivers(name, options),
  )
    .option('--accept <number>', 'accept this one', id)
    .option('--revoke <number>', 'decline or revoke this one', id)
    .option('--reason <text>', 'why it is revoked');
  command(
    'incident <name> <tables>',
    'accept a repaired mishap of one night, which keeps the streak',
    async (options, name, tables) => (await findings()).incident(name, tables, options),
  ).requiredOption('--reason <text>', 'what happened');
  command('changes <name>', 'list the changes to the config, or accept one that loosens it', async (options, name) =>
    (await findings()).changes(name, options),
  )
    .option('--accept <version>', 'accept this version', id)
    .option('--reason <text>', 'why');
  command('audit <name>', 'show the audit log', async (options, name) =>
    (await findings()).audit(name, options),
  ).option('--last <number>', 'how many entries', upTo(1000), 50);
}
