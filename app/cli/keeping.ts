import { Option } from 'commander';
import { OWNER, ROLES } from '../../cutover/people.ts';
import { type AddCommand, commaList } from './declaring.ts';

const users = (): Promise<typeof import('./commands/users.ts')> => import('./commands/users.ts');
const store = (): Promise<typeof import('./commands/store.ts')> => import('./commands/store.ts');

/** The commands about what a home folder keeps: the summary, evidence, users and the store. */
export function addKeepingCommands(command: AddCommand): void {
  command('summary <name>', "sum up the progress, the week's findings and the forecast date", async (options, name) =>
    (await import('./commands/summary.ts')).summary(name, options),
  ).option('--out <file>', 'write it as one printable sheet of HTML');
  command('evidence <name>', 'write the signed evidence: a printable report, and JSON', async (options, name) =>
    (await import('./commands/evidence.ts')).evidence(name, options),
  ).requiredOption('--out <folder>', 'a new folder');
  command('verify <folder>', 'check, offline, that no byte of the evidence has changed', async (options, folder) =>
    (await import('./commands/verify.ts')).verify(folder, options),
  ).option('--key <file>', "the signer's public key (default: the home folder's, else the enclosed one)");

  const parent = command('users', 'manage who may sign in', async (options) =>
    (await users()).list(options),
  ).allowExcessArguments(false);
  command('list', 'list the users', async (options) => (await users()).list(options), parent);
  command(
    'add <user>',
    'add a user and print their token',
    async (options, user) => (await users()).add(user, options),
    parent,
  )
    .addOption(new Option('--role <role>', 'what they may do').choices(ROLES).default('viewer'))
    .option('--group <names>', 'the groups that they approve for', commaList);
  command(
    'remove <user>',
    'remove a user',
    async (options, user) => (await users()).end('remove', user, options),
    parent,
  );
  command(
    'token <user>',
    'print one more token',
    async (options, user) => (await users()).token(user, options),
    parent,
  );
  command(
    'revoke <user>',
    'end all their tokens and sessions',
    async (options, user) => (await users()).end('revoke', user, options),
    parent,
  );
  command(
    'link [user]',
    'print a one-time sign-in link (default: for the owner)',
    async (options, user = OWNER.name) => (await users()).link(user, options),
    parent,
  );

  command(
    'backup [folder]',
    'copy the store and its keys to a new folder, while the server runs',
    async (options, folder) => (await store()).backup(folder, options),
  ).option('--out <folder>', 'the same as the operand');
  command('move-store', 'move the embedded store to the PostgreSQL that LAKEPROOF_STORE names', async (options) =>
    (await store()).moveStore(options),
  );
}
