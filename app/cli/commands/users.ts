import { existsSync } from 'node:fs';
import { OWNER, type Role } from '../../../cutover/people.ts';
import type { Users } from '../../../store/users.ts';
import { UsageError } from '../../errors.ts';
import { Home } from '../../home.ts';
import { withStore } from '../../resources.ts';
import { publicUrls } from '../../server/origins.ts';
import { signInLink } from '../../server/sign-in.ts';
import type { CommonOptions } from '../options.ts';
import { aligned, print, printable } from '../terminal.ts';

type Outcome = [document: object, ...lines: string[]];

/** Whoever can write to the home folder is its owner, so these need no server and no token. */
async function manage(
  { config, json }: CommonOptions,
  work: (users: Users, act: { by: string; at: number }) => Promise<Outcome>,
): Promise<number> {
  if (process.env.LAKEPROOF_URL)
    throw new UsageError(
      '`users` works on the home folder, not through LAKEPROOF_URL. Run it where the server runs, or use /api/users.',
    );
  const home = new Home(config);
  if (!existsSync(config) && !process.env.LAKEPROOF_HOME)
    throw new UsageError(`${config} does not exist. Name the server's config with -c.`);
  const [document, ...lines] = await withStore(home, ({ users }) => work(users, { by: OWNER.name, at: Date.now() }));
  print(json, document, () => lines.map(printable));
  return 0;
}

const tokenLines = (token: string): string[] => [
  'Their token is shown this once. It signs in to the UI, and works as LAKEPROOF_TOKEN:',
  token,
];

export function list(options: CommonOptions): Promise<number> {
  return manage(options, async (users) => {
    const all = await users.list();
    const rows = aligned(all.map(({ name, role, groups }) => [name, role, groups.join(', ')]));
    return [
      { users: all },
      ...rows.map((row) => row.join('  ').trimEnd()),
      `The home folder’s token is ${OWNER.name}, an ${OWNER.role}.`,
    ];
  });
}

export function add(name: string, options: CommonOptions & { role: Role; group?: string[] }): Promise<number> {
  return manage(options, async (users, act) => {
    const person = await users.add({ name, role: options.role, groups: options.group ?? [] }, act);
    const secret = await users.issue(name, 'token', act);
    return [{ ...person, token: secret }, `Added ${person.name} as ${person.role}.`, ...tokenLines(secret)];
  });
}

export function token(name: string, options: CommonOptions): Promise<number> {
  return manage(options, (users, act) =>
    users.issue(name, 'token', act).then((secret) => [{ token: secret }, ...tokenLines(secret)]),
  );
}

export function link(name: string, options: CommonOptions): Promise<number> {
  return manage(options, async (users, act) => {
    const url = publicUrls()[0]?.origin ?? new Home(options.config).addresses()?.url;
    if (!url) throw new UsageError('No server has used this home folder. Run `lakeproof serve` first.');
    const own = signInLink(url, await users.issue(name, 'link', act));
    return [{ link: own }, 'This link works once, within 24 hours:', own];
  });
}

export function end(what: 'remove' | 'revoke', name: string, options: CommonOptions): Promise<number> {
  return manage(options, async (users, act) => {
    await users[what](name, act);
    return [
      { done: true },
      what === 'remove' ? `Removed ${name}.` : `Every token, session and link that was made for ${name} has ended.`,
    ];
  });
}
