import { createHash, randomBytes } from 'node:crypto';
import { didYouMean } from '../catalog/names.ts';
import { NotFound, Refusal, UsageError } from '../cutover/errors.ts';
import { OWNER, type Person, personName } from '../cutover/people.ts';
import { lapseApprovals } from './approvals.ts';
import { appendAudit, SERVER_CHAIN } from './audit.ts';
import { type Database, inTransaction } from './database.ts';
import type { Tables } from './schema.ts';

export type CredentialKind = Tables['credentials']['kind'];

const HOUR_MS = 3_600_000;
export const LIFETIMES_MS: Record<CredentialKind, number | undefined> = {
  token: undefined,
  session: 12 * HOUR_MS,
  link: 24 * HOUR_MS,
};

/** The secrets are 256 random bits, so a slow hash would add nothing. */
const hashOf = (secret: string): string => createHash('sha256').update(secret).digest('hex');

interface Act {
  by: string;
  at: number;
}

/** The people who may sign in, and what they sign in with. */
export class Users {
  constructor(private readonly database: Database) {}

  async list(): Promise<Person[]> {
    const rows = await this.database.selectFrom('users').selectAll().orderBy('name').execute();
    return rows.map(({ name, role, groups }) => ({ name, role, groups: JSON.parse(groups) }));
  }

  async named(written: string): Promise<Person> {
    const people = [OWNER, ...(await this.list())];
    const found = people.find(({ name }) => name === personName(written));
    if (!found)
      throw new NotFound(
        `There is no user ${written}.${didYouMean(
          written,
          people.map(({ name }) => name),
        )}`,
      );
    return found;
  }

  add(given: Person, { by, at }: Act): Promise<Person> {
    const person = {
      name: personName(given.name),
      role: given.role,
      groups: [...new Set(given.groups.map(personName))],
    };
    const { name, role, groups } = person;
    if (![name, ...groups].every((own) => /^[\p{L}\d][\p{L}\p{M}\d_.@+' -]{0,199}$/u.test(own)))
      throw new UsageError('The name of a user or group must be letters, digits, spaces and _ . @ + - only.');
    return inTransaction(this.database, async (store) => {
      if (
        name === OWNER.name ||
        (await store.selectFrom('users').select('name').where('name', '=', name).executeTakeFirst())
      )
        throw new Refusal(`There is a user ${name} already.`);
      await store
        .insertInto('users')
        .values({ name, role, groups: JSON.stringify(groups), added_at: at })
        .execute();
      await appendAudit(store, SERVER_CHAIN, {
        at,
        person: by,
        kind: 'user_added',
        summary: `Added ${name} as ${role}`,
        detail: person,
      });
      return person;
    });
  }

  /** Their credentials end, and so do their approvals that are still incomplete. */
  async remove(written: string, { by, at }: Act): Promise<void> {
    const { name } = await this.named(written);
    if (name === OWNER.name)
      throw new Refusal('The owner is whoever holds the home folder’s token, and cannot be removed.');
    await inTransaction(this.database, async (store) => {
      await store.deleteFrom('users').where('name', '=', name).execute();
      await store.deleteFrom('credentials').where('person', '=', name).execute();
      const open = await store.selectFrom('migrations').select('id').where('ended_at', 'is', null).execute();
      for (const { id } of open)
        await lapseApprovals(store, id, ({ person }) => person === name, {
          at,
          why: `${by} removed ${name} as a user`,
        });
      await appendAudit(store, SERVER_CHAIN, { at, person: by, kind: 'user_removed', summary: `Removed ${name}` });
    });
  }

  /** Ends all their tokens, sessions and links. */
  async revoke(written: string, { by, at }: Act): Promise<void> {
    const { name } = await this.named(written);
    await inTransaction(this.database, async (store) => {
      await store.deleteFrom('credentials').where('person', '=', name).execute();
      await appendAudit(store, SERVER_CHAIN, {
        at,
        person: by,
        kind: 'revoked',
        summary: `Revoked the credentials of ${name}`,
      });
    });
  }

  /** Returns the secret, of which only a hash is kept. */
  async issue(written: string, kind: CredentialKind, { by, at }: Act): Promise<string> {
    const { name } = await this.named(written);
    const secret = `lp_${randomBytes(32).toString('base64url')}`;
    const lifetime = LIFETIMES_MS[kind];
    await inTransaction(this.database, async (store) => {
      await store.deleteFrom('credentials').where('expires_at', '<=', at).execute();
      await store
        .insertInto('credentials')
        .values({ hash: hashOf(secret), person: name, kind, created_at: at, expires_at: lifetime && at + lifetime })
        .execute();
      await appendAudit(store, SERVER_CHAIN, {
        at,
        person: by,
        kind,
        summary: kind === 'session' ? 'Signed in' : `Made a ${kind} for ${name}`,
      });
    });
    return secret;
  }

  /** A link works once. */
  async holderOf(secret: string, kind: CredentialKind, now: number): Promise<Person | undefined> {
    const own = { hash: hashOf(secret), kind };
    const row =
      kind === 'link'
        ? await this.database
            .deleteFrom('credentials')
            .where((where) => where.and(own))
            .returningAll()
            .executeTakeFirst()
        : await this.database
            .selectFrom('credentials')
            .selectAll()
            .where((where) => where.and(own))
            .executeTakeFirst();
    if (!row || (row.expires_at ?? Infinity) <= now) return undefined;
    return [OWNER, ...(await this.list())].find(({ name }) => name === row.person);
  }

  async end(secret: string): Promise<void> {
    await this.database.deleteFrom('credentials').where('hash', '=', hashOf(secret)).execute();
  }

  /**
   * The user whom an identity provider vouches for. The first sign-in binds the name to the provider's subject, so
   * that an address which passes to someone else does not take the account along, and one subject stays one person.
   */
  async identified(subject: string, written: string | undefined): Promise<Person | undefined> {
    const name = await inTransaction(this.database, async (store) => {
      const bound = await store.selectFrom('users').select('name').where('subject', '=', subject).executeTakeFirst();
      if (bound || written === undefined) return bound?.name;
      const binding = store
        .updateTable('users')
        .set({ subject })
        .where('name', '=', personName(written))
        .where('subject', 'is', null);
      return (await binding.returning('name').executeTakeFirst())?.name;
    });
    return name === undefined ? undefined : this.named(name);
  }
}
