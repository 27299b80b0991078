import { InvalidArgumentError } from 'commander';
import { AS_OF } from './comparing.ts';
import { type AddCommand, commaList } from './declaring.ts';

function choice(text: string): 'all' | number[] {
  if (text === 'all') return text;
  if (!/^ *[1-9]\d{0,8}( *, *[1-9]\d{0,8})* *$/.test(text))
    throw new InvalidArgumentError('It must be `all`, or numbers with commas between them.');
  return text.split(',').map(Number);
}

export function addSuggestCommand(command: AddCommand): void {
  command('suggest', 'propose pairs of tables and columns, keys and options, each tried on the data', async (options) =>
    (await import('./commands/suggest.ts')).suggest(options),
  )
    .option('--apply [which]', 'write those of spelling to the config; or `all`, or those of these numbers', choice)
    .option('--only <tables>', 'only for these: names or globs, with commas between them', commaList)
    .option(...AS_OF);
}
