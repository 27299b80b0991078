import { say, words } from '../../catalog/sentence.ts';
import type { Row } from '../engine.ts';
import { Unverifiable } from '../errors.ts';
import { quote } from '../sql/dialect.ts';
import type { PostgresOptions } from './parameters.ts';

/** Where a transaction has landed. Behind a pooler or a balancer, the next one may land elsewhere. */
interface Standing {
  pid: number;
  isStandby: boolean;
  isReadOnly: boolean;
  schema?: string;
}

export const STANDING =
  "SELECT pg_backend_pid(), pg_is_in_recovery(), current_setting('transaction_read_only'), current_schema()";

export function toStanding([pid, isStandby, readOnly, schema]: Row): Standing {
  return { pid: Number(pid), isStandby: isStandby === 't', isReadOnly: readOnly === 'on', schema: schema ?? undefined };
}

/** The URL's settings as SQL. They are set in each transaction, since a pooler refuses or drops them at the login. */
export function settingsOf({ role, searchPath }: PostgresOptions): Record<string, string> {
  return { ...(role && { role: quote(role) }), ...(searchPath && { search_path: searchPath.map(quote).join(', ') }) };
}

export function requireAsAsked(
  { kind, searchPath }: PostgresOptions,
  { isStandby, isReadOnly, schema }: Standing,
): void {
  const is = { primary: !isStandby, standby: isStandby, 'read-write': !isReadOnly, 'read-only': isReadOnly };
  if (kind && !is[kind]) throw new Unverifiable(say`The URL asks for a ${words(kind)} server, and this is not one.`);
  // The server passes over a schema that it cannot use, and `mart.*` would then mean the tables of the next.
  const [first] = searchPath ?? [];
  if (first === undefined || first === schema || (first === '$user' && schema !== undefined)) return;
  throw new Unverifiable(say`The URL's schema ${words(first)} does not exist, or the account has no USAGE on it.`);
}
