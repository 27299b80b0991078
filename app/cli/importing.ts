import type { AddCommand } from './declaring.ts';

export function addImportCommand(command: AddCommand): void {
  command(
    'import <file>',
    'add entries from a DVT YAML file or folder, or a Hive reconciliation JSON',
    async (options, file) => (await import('./commands/import.ts')).importFile(file, options),
  )
    .option('--source <name>', "the mart's table (Hive) or connection (DVT)")
    .option('--target <name>', "the lake's table (Hive) or connection (DVT)");
}
