import { type Command, Option } from 'commander';
import { LAKE_DIALECTS } from '../../catalog/lake-types.ts';
import { type AddCommand, REVEAL, upTo } from './declaring.ts';

/** A flag that may be repeated, each time with names between commas. A name in double quotes may hold commas. */
function names(text: string, earlier: string[] = []): string[] {
  const listed = [...text.matchAll(/\s*"((?:[^"]|"")+)"\s*(?=,|$)|[^,]+/g)];
  return [...earlier, ...listed.map(([plain, quoted]) => quoted?.replaceAll('""', '"') ?? plain.trim())];
}

const SETTINGS = ['--settings <file>', 'a YAML file of settings; flags override it'] as const;

const KEY_FILE = ['--key-file <file>', 'a file that holds the key (default: LAKEPROOF_EXTRACT_KEY)'] as const;

function withLinkFlags(command: Command): Command {
  return command
    .option('--id <columns>', 'what names a row (default: the primary key)', names)
    .option('--columns <a,b,c>', 'the columns to compare', names)
    .option('--threshold <score>', 'the score that a pair must exceed (default: 0.5)')
    .option('--similarity <kind>', 'edit, cosine or both (default: both)')
    .option('--block <columns>', 'compare only rows that agree on these, each with its neighbours', names)
    .option('--window <rows>', 'how many neighbours, with --block (default: 10)')
    .option(...SETTINGS)
    .option(...REVEAL);
}

/** The commands that work on the data itself, outside any comparison. */
export function addDataCommands(command: AddCommand): void {
  command('differences <name>', 'write all the rows of a finding, and a plan to reload them', async (options, name) =>
    (await import('./commands/differences.ts')).differences(name, options),
  )
    .requiredOption('--finding <number>', 'its number, as `findings` lists it', upTo(999_999_999))
    .requiredOption('--out <file>', 'a .csv, .jsonl or .parquet file')
    .option('--plan <file>', 'a .sql or .json file for the reload plan (default: NAME.reload.sql beside --out)');
  withLinkFlags(
    command('duplicates <table>', 'find the rows of a table that stand for one thing', async (options, table) =>
      (await import('./commands/duplicates.ts')).duplicates(table, options),
    ),
  ).option('--keep <rule>', "pick each group's survivor: newest:COLUMN or oldest:COLUMN");
  withLinkFlags(
    command('match <source> <target>', 'pair the rows of two tables that share no key', async (options, ...tables) =>
      (await import('./commands/match.ts')).match(tables, options),
    ),
  )
    .option('--target-id <columns>', "the target's id, if it has another name", names)
    .option('--merged <file>', 'write one merged record for each entity to a .csv, .jsonl or .parquet file')
    .option(
      '--also <table>',
      "merge a further table too, whose columns have the target's names",
      (table, earlier: string[] = []) => [...earlier, table],
    );
  command('query <sql>', 'run a SELECT over the tables of any connections', async (options, sql) =>
    (await import('./commands/query.ts')).query(sql, options),
  )
    .option('--csv', 'print CSV')
    .option('--out <file>', 'write the rows to a .csv, .jsonl or .parquet file')
    .option(...REVEAL);
  command('plan', 'write views across the marts, and lake DDL, for the columns marked as needed', async (options) =>
    (await import('./commands/plan.ts')).plan(options),
  )
    .addOption(new Option('--dialect <name>', "the lake's SQL").choices(LAKE_DIALECTS).default('duckdb'))
    .option('--out <file>', 'write the SQL to a file');
  command('extract <table>', 'write a sample of a table, with its personal values protected', async (options, table) =>
    (await import('./commands/extract.ts')).extract(table, options),
  )
    .requiredOption('--out <file>', 'a .csv, .jsonl or .parquet file')
    .option('--columns <a,b,c>', 'the columns to take (default: all)', names)
    .option('--rows <count>', 'how many rows to draw (default: all)')
    .option('--fraction <share>', 'or what share of them, such as 10%')
    .option('--seed <text>', 'the same seed draws the same rows (default: 0)')
    .option('--stratify <columns>', 'keep the shares of the values of these columns', names)
    .option('--split <share>', 'write this share to NAME.train and the rest to NAME.test')
    .option('--drop-empty', 'leave out rows without any value')
    .option('--drop-duplicates', 'keep one of identical rows')
    .option('--personal <columns>', 'protect these too, although they are not flagged', names)
    .addOption(new Option('--encrypt', 'encrypt personal values instead of pseudonymising them').conflicts('reveal'))
    .option(...KEY_FILE)
    .option(...SETTINGS)
    .option(...REVEAL);
  command('decrypt <file>', 'restore the values of an encrypted extract', async (options, file) =>
    (await import('./commands/decrypt.ts')).decrypt(file, options),
  )
    .requiredOption('--out <file>', 'a file of the same format')
    .option(...KEY_FILE);
}
