import { type AddCommand, repeated } from './declaring.ts';

export async function addInitCommand(command: AddCommand, argv: string[]): Promise<void> {
  // Only the help of `init` needs the registry, whose schemas would slow the start of every command.
  const registry = argv.includes('init') ? await import('../../engines/registry.ts') : undefined;
  command(
    'init [mart] [lake]',
    'write a config from the URLs, JDBC URLs or paths of a mart and a lake',
    async (options, mart, lake) => (await import('./commands/init.ts')).init({ mart, lake, ...options }),
  )
    .option('--mart <url>', registry?.describeAddresses('mart'))
    .option('--lake <path>', registry?.describeAddresses('lake'))
    .option(
      '--driver <jar>',
      'a jar, or a folder of jars, for the JDBC URLs; may be repeated (default: ./drivers/)',
      repeated,
    )
    .option('--name <name>', "the migration's name (default: the folder's)")
    .option('--force', 'replace an existing config');
}
