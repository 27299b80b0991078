import { lookup } from 'node:dns/promises';
import { posix } from 'node:path';
import type { Table } from '../../catalog/table.ts';
import type { Identity } from '../identity.ts';
import { identifyByNames } from '../named-relations.ts';
import { realPath, resolvePath } from '../settings.ts';
import type { Database } from './database.ts';
import { askerOf, type Server } from './server.ts';
import { type JdbcSession, unlessRefused } from './session.ts';

export async function identifyInJdbc(
  session: JdbcSession,
  server: Server,
  database: Database,
  subject: Table | string,
): Promise<Identity> {
  const { placeSql, viewsSql, locate, sqlDialect } = server.profile;
  const ask = (method: string): Promise<string | undefined> => unlessRefused(session.call('connection', method));
  const catalog = await ask('getCatalog');
  const told = placeSql === undefined ? undefined : await unlessRefused(session.rows(placeSql));
  const place = told ?? (await placeByUrl(database, server.hasOnlyCatalogs, catalog));
  const isTable = typeof subject !== 'string' && subject.kind === 'table';
  const views = isTable || viewsSql === undefined ? undefined : await unlessRefused(session.rows(viewsSql));
  // Whether a name is folded to upper or to lower case depends on the server.
  const idOf = (schema?: string | null, name?: string | null): string => JSON.stringify([schema, name]).toLowerCase();
  const identity = await identifyByNames(subject, {
    place: JSON.stringify(place),
    dialect: sqlDialect,
    defaultSchema: (server.hasOnlyCatalogs ? catalog : await ask('getSchema')) ?? '',
    find: (written, home) => {
      if (locate) return locate(written, home, askerOf(session, server));
      const { schema = home, name } = written;
      const id = idOf(schema, name);
      const pieces = views?.filter(([ofView, view]) => idOf(ofView, view) === id).map(([, , piece]) => piece ?? '');
      return Promise.resolve({ id, schema, viewSql: pieces?.join('') || undefined });
    },
  });
  // A synonym has no text, and a server may withhold a view's.
  const isKnown =
    typeof subject === 'string' ||
    views?.some(([schema, name, piece]) => piece && idOf(schema, name) === idOf(subject.schema, subject.name));
  return isTable || (views && isKnown) || locate
    ? identity
    : { ...identity, doubt: 'the connection cannot tell what a view reads' };
}

/** Where the server does not say what it is, its URL must do. */
async function placeByUrl(
  { address, folder }: Database,
  hasOnlyCatalogs: boolean,
  catalog?: string,
): Promise<unknown[]> {
  const { host, port } = address;
  // The schema that names start from is no part of the place.
  const location = address.location.replace(/;\w*schema=[^;]*/gi, '');
  if (host === undefined) return [realPath(resolvePath(folder, location.replace(/^jdbc:[\w-]+:(file:)?/i, '')))];
  const found = await lookup(host.replace(/^\[|\]$/g, '')).catch(() => undefined);
  const machine = /^(127\.|::1$)/.test(found?.address ?? '') ? 'loopback' : (found?.address ?? host);
  if (hasOnlyCatalogs) return [machine, port];
  const rest = location.slice(location.indexOf(host) + host.length).replace(/^:\d+/, '');
  return [machine, port, posix.normalize(`/${rest}`).toLowerCase(), catalog];
}
