import { type AddCommand, FULL, REVEAL } from './declaring.ts';

/** The commands that compare in this process. */
export function addComparingCommands(command: AddCommand): void {
  command('check', 'run one cycle now, without Temporal; it does not count toward the gate', async (options) =>
    (await import('./commands/check.ts')).check(options),
  )
    .option(...FULL)
    .option('--differences <file>', 'write every difference to a .csv, .jsonl or .parquet file')
    .option(...REVEAL)
    .option('--junit <file>', 'write the result as JUnit XML');
}
