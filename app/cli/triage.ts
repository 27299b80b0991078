import { type AddCommand, upTo } from './declaring.ts';

const findings = (): Promise<typeof import('./commands/findings.ts')> => import('./commands/findings.ts');

const ALONE = ['--alone', 'assign nothing that stands under a numbered finding'] as const;

/** The commands about findings, and the decisions on them. */
export function addFindingCommands(command: AddCommand): void {
  const id = upTo(999_999_999);
  command('findings <name> [numbers]', 'list the findings that stand, or assign many', async (options, name, numbers) =>
    (await findings()).findings(name, numbers, options),
  )
    .option('--all', 'list the fixed and unchecked ones too')
    .option('--table <id>', 'only those of this table')
    .option('--severity <level>', 'only `error` or `warning`')
    .option('--owner <user>', 'only those of this owner')
    .option('--search <words>', 'only those with these words in their table, column, cause, message or partition')
    .option(
      '--assign <user>',
      'give the numbered findings, such as 3,4,9, or all that the filters choose, this owner; "" for nobody',
    )
    .option(...ALONE);
  command('finding <name> <number>', 'show, assign or comment on a finding', async (options, name, number) =>
    (await findings()).finding(name, number, options),
  )
    .option('--assign <user>', 'its new owner, and that of what stands under it; "" for nobody')
    .option(...ALONE)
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
