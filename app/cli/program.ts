import { Command, CommanderError, InvalidArgumentError } from 'commander';
import { VERSION } from '../../catalog/version.ts';
import { messageOf } from '../../engines/errors.ts';
import { Refusal } from '../errors.ts';
import { printable } from './terminal.ts';

function upTo(most: number): (text: string) => number {
  return (text) => {
    if (!/^\d+$/.test(text) || Number(text) > most)
      throw new InvalidArgumentError(`It must be a whole number up to ${most}.`);
    return Number(text);
  };
}

/** Each command is loaded when it runs, so that `--help` and `status` load no driver. */
function createProgram(finish: (status: number) => void): Command {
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
  // biome-ignore lint/suspicious/noExplicitAny: commander's options are untyped, and each command declares its own.
  type Action = (options: any, ...operands: string[]) => Promise<number>;
  const command = (usage: string, description: string, action: Action, parent = program): Command => {
    const created = parent.command(usage).description(description);
    return created.action(async () => finish(await action(created.optsWithGlobals(), ...created.processedArgs)));
  };
  const migration = (): Promise<typeof import('./commands/migration.ts')> => import('./commands/migration.ts');
  const reveal = ['--reveal', 'show the live values of personal columns instead of masking them'] as const;
  const full = ['--full', 'read everything again, and reuse no earlier work'] as const;

  command('init [mart] [lake]', 'write a config from a mart URL and a lake path', async (options, mart, lake) =>
    (await import('./commands/init.ts')).init({ mart, lake, ...options }),
  )
    .option('--mart <url>', 'a postgres:// or mysql:// URL, or a DuckDB file')
    .option('--lake <path>', 'a folder of Parquet or CSV files')
    .option('--name <name>', "the migration's name (default: the folder's)")
    .option('--force', 'replace an existing config');
  command('check', 'run one cycle now, without Temporal; it does not count toward the gate', async (options) =>
    (await import('./commands/check.ts')).check(options),
  )
    .option(...full)
    .option('--differences <file>', 'write every difference to a .csv, .jsonl or .parquet file')
    .option(...reveal)
    .option('--junit <file>', 'write the result as JUnit XML');
  command('catalog', 'harvest and print the catalog', async (options) =>
    (await import('./commands/catalog.ts')).catalog(options),
  )
    .option('--csv', 'print one CSV row for each column')
    .option('--profile', "show each column's profile beside its partner's")
    .option('--since <cycle>', 'list what was added, dropped or retyped since that cycle', upTo(999_999_999))
    .option('--no-sample', 'read no values: classify by names and lineage alone')
    .option(...reveal);
  command('lineage [column]', 'show where a column comes from and goes to', async (options, column) =>
    (await import('./commands/lineage.ts')).lineage(column, options),
  ).option('--openlineage', 'print all lineage as OpenLineage events instead');
  command('readiness', 'say which views and reports are ready, and which tables block the others', async (options) =>
    (await import('./commands/lineage.ts')).readiness(options),
  );
  const annotate = (): Promise<typeof import('./commands/annotate.ts')> => import('./commands/annotate.ts');
  const pii = command('pii', 'list the personal columns, or review one', async (options) =>
    (await annotate()).listPii(options),
  );
  command(
    'confirm <column>',
    'confirm that a column, or the flagged ones under a glob, are personal',
    async (options, column) => (await annotate()).reviewPii('confirm', column, options),
    pii,
  )
    .requiredOption('--reason <text>', 'why')
    .option('--category <name>', 'another category than the one found');
  command(
    'dismiss <column>',
    'say that a column is not personal',
    async (options, column) => (await annotate()).reviewPii('dismiss', column, options),
    pii,
  ).requiredOption('--reason <text>', 'why');
  command('need <column>', 'mark a column as needed in the lake', async (options, column) =>
    (await annotate()).need(column, options),
  )
    .requiredOption('--owner <name>', 'who needs it')
    .option('--note <text>', 'what for')
    .option('--remove', "take the owner's mark away");
  command(
    'import <file>',
    'add entries from a DVT YAML file or folder, or a Hive reconciliation JSON',
    async (options, file) => (await import('./commands/import.ts')).importFile(file, options),
  )
    .option('--source <name>', "the mart's table (Hive) or connection (DVT)")
    .option('--target <name>', "the lake's table (Hive) or connection (DVT)");
  command('serve', 'run Temporal, a worker and the API', async (options) =>
    (await import('./commands/serve.ts')).serve(options),
  ).option('--port <number>', "the API's port (default: a free one)", upTo(65_535));
  command('worker', 'run one more worker', async (options) => (await import('./commands/serve.ts')).worker(options));
  command('start <name>', 'start the migration; the first cycle begins at once', async (options, name) =>
    (await migration()).change('start', name, options),
  );
  command('run <name>', 'queue one more cycle', async (options, name) => (await migration()).run(name, options))
    .option('--wait', 'wait until it is recorded, and exit as `check` would')
    .option(...full);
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
  command(
    'demo [folder]',
    'generate two marts and a faulty lake, and run a migration over them',
    async (_, folder = '.demo') => (await import('../demo/demo.ts')).demo(folder),
  );
  return program;
}

/** Returns the exit status. */
export async function main(argv: string[]): Promise<number> {
  let status = 0;
  try {
    await createProgram((code) => {
      status = code;
    }).parseAsync(argv);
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
