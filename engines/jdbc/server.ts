import type { Database } from './database.ts';
import { JdbcDialect } from './dialect.ts';
import { type Asker, ISOLATION, type Profile } from './profile.ts';
import { standard } from './profiles/standard.ts';
import { type JdbcSession, succeeds, unlessRefused } from './session.ts';
import { JdbcTypes } from './types.ts';

/** What a server and its driver say about themselves. */
export interface Server {
  product: string;
  version: string;
  driver: string;
  profile: Profile;
  /** As the profile declares it, before any proof. */
  dialect: JdbcDialect;
  types: JdbcTypes;
  /** What JDBC calls catalogs are this server's schemas, as in MySQL. */
  hasOnlyCatalogs: boolean;
}

export async function meetServer(session: JdbcSession, { profiles, isProfileChosen }: Database): Promise<Server> {
  const ask = async (method: string): Promise<string> => (await unlessRefused(session.call('metadata', method))) ?? '';
  const product = await ask('getDatabaseProductName');
  const profile = profiles.find((one) => isProfileChosen || (one.product?.test(product) ?? true)) ?? standard;
  const quoteMark = (await ask('getIdentifierQuoteString')).trim() || '"';
  const listed = (await unlessRefused(session.list('getTypeInfo'))) ?? [];
  const codes = new Map(listed.map(({ TYPE_NAME = '', DATA_TYPE }) => [TYPE_NAME.toLowerCase(), Number(DATA_TYPE)]));
  return {
    product,
    version: await ask('getDatabaseProductVersion'),
    driver: `${await ask('getDriverName')} ${await ask('getDriverVersion')}`,
    profile,
    dialect: profile.dialect?.(quoteMark) ?? new JdbcDialect(profile.sqlDialect, quoteMark),
    types: new JdbcTypes(codes, profile.typeOf),
    hasOnlyCatalogs:
      (await ask('supportsSchemasInDataManipulation')) === 'false' &&
      (await ask('supportsCatalogsInDataManipulation')) === 'true',
  };
}

/** Readies a new session for reading. */
export async function setUp(session: JdbcSession, { profile }: Server, database: Database): Promise<void> {
  session.fetchSize = database.fetchSize ?? profile.fetchSize ?? session.fetchSize;
  for (const sql of profile.setup ?? []) await session.rows(sql);
  await succeeds(session.call('connection', 'setReadOnly', 'true'));
  // Rows that are never committed must not be compared.
  const level = await unlessRefused(session.call('connection', 'getTransactionIsolation'));
  if (Number(level) === ISOLATION.readUncommitted) await isolate(session, ISOLATION.readCommitted);
}

async function isolate(session: JdbcSession, level: number): Promise<boolean> {
  await session.rollBack();
  return succeeds(session.call('connection', 'setTransactionIsolation', String(level)));
}

export function askerOf(session: JdbcSession, { dialect }: Server): Asker {
  return {
    dialect,
    rows: (sql) => session.rows(sql),
    tryRows: (sql) => unlessRefused(session.rows(sql)),
    isolate: (level) => isolate(session, level),
  };
}
