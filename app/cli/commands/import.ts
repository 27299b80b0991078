import { importInto } from '../../../config/importers/import.ts';
import { count } from '../../../cutover/wording.ts';
import type { CommonOptions } from '../options.ts';
import { print, printable } from '../terminal.ts';

export function importFile(path: string, options: CommonOptions & { source?: string; target?: string }): number {
  const { entries, notes } = importInto(options.config, path, options);
  print(options.json, { entries, notes }, () => [
    `Added ${count(entries.length)} ${entries.length === 1 ? 'entry' : 'entries'} to ${options.config}.`,
    ...entries.map(({ source, target }) => printable(`  ${source} → ${target ?? 'no target'}`)),
    'Not carried over, or different from now on:',
    ...notes.map((note) => printable(`  - ${note}`)),
  ]);
  return 0;
}
