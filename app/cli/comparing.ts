import { InvalidArgumentError } from 'commander';
import { isDay } from '../../catalog/as-of.ts';
import { type AddCommand, commaList, FULL, REVEAL } from './declaring.ts';

function day(text: string): string {
  if (!isDay(text)) throw new InvalidArgumentError('It must be a date such as 2024-01-31.');
  return text;
}

export const AS_OF = ['--as-of <date>', 'take this business date instead of waiting for `ready`', day] as const;

/** The commands that compare in this process. */
export function addComparingCommands(command: AddCommand): void {
  command('check', 'run one cycle now, without Temporal; it does not count toward the gate', async (options) =>
    (await import('./commands/check.ts')).check(options),
  )
    .option(...FULL)
    .option('--only <tables>', 'compare only these: names or globs, with commas between them', commaList)
    .option('--sample', 'compare only a sample of each table, as a quick test that can fail')
    .option(...AS_OF)
    .option('--differences <file>', 'write every difference to a .csv, .jsonl or .parquet file')
    .option(...REVEAL)
    .option('--junit <file>', 'write the result as JUnit XML');
  command(
    'selftest [tables...]',
    'inject faults at query time, writing nothing, and show which ones the options would miss',
    async (options, ...tables) => (await import('./commands/selftest.ts')).selftest(options, tables.flat()),
  ).option(...AS_OF);
}
