import type { Command } from 'commander';
import { type AddCommand, REVEAL } from './declaring.ts';

/** A flag that may be repeated, each time with names between commas. A name in double quotes may hold commas. */
function names(text: string, earlier: string[] = []): string[] {
  const listed = [...text.matchAll(/\s*"((?:[^"]|"")+)"\s*(?=,|$)|[^,]+/g)];
  return [...earlier, ...listed.map(([plain, quoted]) => quoted?.replaceAll('""', '"') ?? plain.trim())];
}

const SETTINGS = ['--settings <file>', 'a YAML file of settings; flags override it'] as const;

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
  withLinkFlags(
    command('duplicates <table>', 'find the rows of a table that stand for one thing', async (options, table) =>
      (await import('./commands/duplicates.ts')).duplicates(table, options),
    ),
  ).option('--keep <rule>', "pick each group's survivor: newest:COLUMN or oldest:COLUMN");
  withLinkFlags(
    command('match <source> <target>', 'pair the rows of two tables that share no key', async (options, ...tables) =>
      (await import('./commands/match.ts')).match(tables, options),
    ),
  ).option('--target-id <columns>', "the target's id, if it has another name", names);
}
