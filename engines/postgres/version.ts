import { say, words } from '../../catalog/sentence.ts';
import { Unverifiable } from '../errors.ts';

/** A major version: 9.4, 9.5 or 9.6, and whole numbers from 10 on. */
export type Version = number;

/** Greenplum 6 is built on it. */
const OLDEST = 9.4;

const HEAP_METHOD = 2;

/** Takes the `server_version` that a server announces at the login, and refuses one that cannot be read. */
export function supportedVersion(announced: string): Version {
  const [, major, minor = 0] = /^(\d+)(?:\.(\d))?/.exec(announced) ?? [];
  const version = Number(major) < 10 ? Number(`${major}.${minor}`) : Number(major);
  if (version >= OLDEST) return version;
  if (announced === '8.0.2') {
    throw new Unverifiable(
      'The server calls itself PostgreSQL 8.0.2, as Amazon Redshift does. Connect with `type: jdbc` and a URL such as jdbc:redshift://host:5439/database.',
    );
  }
  throw new Unverifiable(
    say`The server calls itself PostgreSQL ${words(announced || 'of no version')}, and \`type: postgres\` needs ${words(String(OLDEST))} or later. Connect with \`type: jdbc\` and the server's own driver.`,
  );
}

/** The first version of each setting that some servers lack. They also lack what it turns off or tunes. */
const SETTING_SINCE: Record<string, Version> = {
  row_security: 9.5,
  idle_in_transaction_session_timeout: 9.6,
  max_parallel_workers_per_gather: 9.6,
  parallel_tuple_cost: 9.6,
  jit: 11,
};

/** Statements that last until the transaction ends, for the settings that this version has. The values are SQL. */
export function setLocally(version: Version, settings: Record<string, string>): string[] {
  return Object.entries(settings)
    .filter(([name]) => version >= (SETTING_SINCE[name] ?? OLDEST))
    .map(([name, value]) => `SET LOCAL ${name} = ${value}`);
}

/** A condition on a row of `pg_class`. Before 12 there was no other way to store a table. */
export function isHeap(version: Version): string {
  return version >= 12 ? `relam = ${HEAP_METHOD}` : "relkind IN ('r', 'm')";
}

/** A WITH clause that lists a table, given as a constant, and all its partitions or children as `tree(id)`. */
export function withDescendants(table: string): string {
  return `WITH RECURSIVE tree(id) AS (SELECT ${table}::regclass::oid
    UNION SELECT inhrelid FROM pg_catalog.pg_inherits JOIN tree ON inhparent = id)`;
}
