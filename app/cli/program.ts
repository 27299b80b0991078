import { Command, CommanderError, Option } from 'commander';
import { VERSION } from '../../catalog/version.ts';
import { messageOf } from '../../engines/errors.ts';
import { Refusal } from '../errors.ts';
import { REVIEW_LISTS } from '../review-lists.ts';
import { addComparingCommands } from './comparing.ts';
import { addDataCommands } from './data-tools.ts';
import { commaList, commandMaker, REVEAL, upTo } from './declaring.ts';
import { paceGarbageCollection } from './heap.ts';
import { addImportCommand } from './importing.ts';
import { addKeepingCommands } from './keeping.ts';
import { addInitCommand } from './starting.ts';
import { addMigrationCommands } from './steering.ts';
import { addSuggestCommand } from './suggesting.ts';
import { printable } from './terminal.ts';
import { addFindingCommands } from './triage.ts';

/** Each command is loaded when it runs, so that `--help` and `status` load no driver. */
async function createProgram(argv: string[], finish: (status: number) => void): Promise<Command> {
  const program = new Command('lakeproof')
    .description('Proves that a lake holds what the old marts hold, day after day, up to an approved cutover.')
    .version(VERSION)
    .option('-c, --config <file>', 'the config file', 'lakeproof.yaml')
    .option('--json', 'print one JSON document')
    .option('-v, --verbose', 'leave nothing out of a result')
    .configureHelp({ showGlobalOptions: true })
    .addHelpText(
      'after',
      '\nExit status: 0 equal, consistent or done; 1 differences or a refusal; 2 unverified, or an error.',
    )
    .exitOverride();
  const command = commandMaker(program, finish);

  await addInitCommand(command, argv);
  command(
    'doctor [connections...]',
    'test each connection, and print its versions, grants, types and what is pushed down',
    async (options, ...names) => (await import('./commands/doctor.ts')).doctor(options, names.flat()),
  );
  addSuggestCommand(command);
  addComparingCommands(command);
  command('catalog', 'harvest and print the catalog', async (options) =>
    (await import('./commands/catalog.ts')).catalog(options),
  )
    .option('--csv', 'print one CSV row for each column')
    .option('--profile', "show each column's profile beside its partner's")
    .option('--since <cycle>', 'list what was added, dropped or retyped since that cycle', upTo(999_999_999))
    .option('--no-sample', 'read no values: classify by names and lineage alone')
    .option(...REVEAL);
  command('lineage [column]', 'show where a column comes from and goes to', async (options, column) =>
    (await import('./commands/lineage.ts')).lineage(column, options),
  ).option('--openlineage', 'print all lineage as OpenLineage events instead');
  command('readiness', 'say which views and reports are ready, and which tables block the others', async (options) =>
    (await import('./commands/lineage.ts')).readiness(options),
  );
  const annotate = (): Promise<typeof import('./commands/annotate.ts')> => import('./commands/annotate.ts');
  const review = (): Promise<typeof import('./commands/review.ts')> => import('./commands/review.ts');
  const pii = command('pii', 'list the personal columns, or review one', async (options) =>
    (await import('./commands/pii.ts')).listPii(options),
  ).addOption(
    new Option('--only <list>', 'one list, in which a mart column stands for its copy').choices(REVIEW_LISTS),
  );
  command(
    'confirm <column>',
    'confirm that a column, or the flagged ones under a glob, are personal',
    async (options, column) => (await review()).reviewPii('confirm', column, options),
    pii,
  )
    .requiredOption('--reason <text>', 'why')
    .option('--category <name>', 'another category than the one found; needed for a column that is not flagged');
  command(
    'dismiss <column>',
    'say that a column, or the flagged and untraced ones under a glob, are not personal; for leads',
    async (options, column) => (await review()).reviewPii('dismiss', column, options),
    pii,
  ).requiredOption('--reason <text>', 'why');
  command('need <column>', 'mark a column as needed in the lake', async (options, column) =>
    (await annotate()).need(column, options),
  )
    .requiredOption('--owner <name>', 'who needs it')
    .option('--note <text>', 'what for')
    .option('--remove', "take the owner's mark away");
  addImportCommand(command);
  command('serve', 'run Temporal, a worker, the API and the UI; -c may name a folder of configs', async (options) =>
    (await import('./commands/serve.ts')).serve(options),
  )
    .option('--port <number>', "the API's port (default: a free one)", upTo(65_535))
    .option('--host <address>', 'the interface to listen on (default: loopback)');
  command('worker', 'run one more worker', async (options) => (await import('./commands/serve.ts')).worker(options))
    .option('--task-queue <names>', 'serve these task queues, which connections name, and no other', commaList)
    .option('--drain <seconds>', 'how long running tables may go on after SIGTERM', upTo(604_800), 300)
    .option('--health-port <number>', 'answer 200 on this loopback port while it runs', upTo(65_535));
  addMigrationCommands(command);
  addFindingCommands(command);
  addKeepingCommands(command);
  addDataCommands(command);
  command(
    'demo [folder]',
    'generate two marts and a faulty lake, and run a migration over them',
    async (_, folder = '.demo') => (await import('../demo/demo.ts')).demo(folder),
  );
  return program;
}

/** Returns the exit status. */
export async function main(argv: string[]): Promise<number> {
  paceGarbageCollection();
  let status = 0;
  try {
    const program = await createProgram(argv, (code) => {
      status = code;
    });
    await program.parseAsync(argv);
    return status;
  } catch (error) {
    if (error instanceof CommanderError && error.exitCode === 0) return 0;
    const blockers = error instanceof Refusal ? error.blockers : undefined;
    const lines = [...messageOf(error).split('\n'), ...(blockers ?? []).map((blocker) => `  - ${blocker}`)];
    if (argv.includes('--json'))
      process.stdout.write(`${JSON.stringify({ error: messageOf(error), blockers }, null, 2)}\n`);
    if (!(error instanceof CommanderError)) process.stderr.write(`${lines.map(printable).join('\n')}\n`);
    return error instanceof Refusal ? 1 : 2;
  }
}
