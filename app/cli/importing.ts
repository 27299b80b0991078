import type { AddCommand } from './declaring.ts';

export function addImportCommand(command: AddCommand): void {
  command(
    'import <file>',
    'add entries from a mapping sheet as CSV, a DVT YAML file or folder, or a Hive reconciliation JSON',
    async (options, file) => (await import('./commands/import.ts')).importFile(file, options),
  )
    .option('--source <name>', "the mart's connection, or its table (Hive)")
    .option('--target <name>', "the lake's connection, or its table (Hive)");
}
