import pg from 'pg';
import { type Sentence, say, words } from '../../catalog/sentence.ts';
import { Interrupted, messageOf, timedOut, Unverifiable, withheld } from '../errors.ts';
import { holdsData } from '../sql/data.ts';

/** Lock waits, conflicts with recovery on a standby, cancellations, shutdowns and lost connections. */
const PASSING_CONDITIONS = /^(40001|40P01|55P03|57014|57P0[1-4]|08...|72000)$/;

/**
 * The server's own checks of privileges, policies and materialised views, whose messages name only such objects.
 * RAISE can choose its code and its text, but not the routine that is reported.
 */
const CHECKS_OF_ACCESS = /^(aclcheck_error(_col|_type)?|check_enable_rls|ExecOpenScanRelation)$/;

/** By SQLSTATE, or else by its first two characters. */
const CONDITIONS: Record<string, string> = {
  '08': 'connection exception',
  '0A': 'feature not supported',
  '21': 'a subquery gave more than one row',
  '22': 'data exception',
  '22001': 'a text is too long for its type',
  '22003': 'numeric value out of range',
  '22007': 'invalid date or time format',
  '22008': 'date or time out of range',
  '22012': 'division by zero',
  '22021': 'invalid byte sequence for the encoding',
  '22P02': 'invalid text representation',
  '22P05': 'untranslatable character',
  '23': 'integrity constraint violation',
  '25': 'invalid transaction state',
  '25006': 'a write in a read-only transaction',
  '28': 'invalid authorization',
  '38': 'external routine exception',
  '40': 'transaction rollback',
  '40001': 'serialization failure, or a conflict with recovery',
  '40P01': 'deadlock detected',
  '42': 'syntax error or access rule violation',
  '42501': 'insufficient privilege',
  '42703': 'undefined column',
  '42883': 'undefined function',
  '42P01': 'undefined table',
  '53': 'insufficient resources',
  '53100': "the server's disk is full",
  '53200': 'out of memory',
  '54': 'program limit exceeded',
  '55': 'object not in prerequisite state',
  '55P03': 'lock not available',
  '57': 'operator intervention',
  '57014': 'query canceled',
  '57P01': 'an administrator ended the connection',
  '58': 'system error',
  '72': 'snapshot too old',
  HV: 'foreign data wrapper error',
  P0: 'raised by a function',
  XX: 'internal error or corrupted data',
};

/** Only the parser points at a place in the statement, and it runs before any row is read. */
function arosePriorToReading({ position, where, routine = '' }: pg.DatabaseError, sql: string): boolean {
  return CHECKS_OF_ACCESS.test(routine) || (position !== undefined && where === undefined && !holdsData(sql));
}

function quoted({ message, code = '' }: pg.DatabaseError): Sentence {
  const condition = CONDITIONS[code] ?? CONDITIONS[code.slice(0, 2)] ?? 'of an unusual class';
  return withheld(`PostgreSQL: ${message}`, say`PostgreSQL error ${words(code)}, ${words(condition)}`);
}

/** `sql` is the statement that failed. `readsNoRows` vouches that it only sets up a transaction. */
export function postgresError(error: unknown, sql = '', readsNoRows = false): Unverifiable {
  if (!(error instanceof pg.DatabaseError))
    return new Interrupted(say`The connection to PostgreSQL was lost: ${words(messageOf(error))}`);
  const { code = '', message, routine } = error;
  if (code === '57014' && /statement timeout/.test(message)) return timedOut();
  if (routine === 'check_enable_rls')
    return new Unverifiable(
      say`Row-level security may hide rows from this account; it needs BYPASSRLS (${words(message)}).`,
    );
  const sentence = readsNoRows || arosePriorToReading(error, sql) ? say`PostgreSQL: ${words(message)}` : quoted(error);
  return PASSING_CONDITIONS.test(code) ? new Interrupted(sentence) : new Unverifiable(sentence);
}
