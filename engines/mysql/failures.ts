import type mysql from 'mysql2';
import { type Sentence, say, words } from '../../catalog/sentence.ts';
import { codeOf, Interrupted, messageOf, timedOut, Unverifiable, withheld } from '../errors.ts';

/** A refusal by the server, with its error number. */
export class MysqlError extends Unverifiable {
  constructor(
    message: Sentence,
    readonly number: number,
  ) {
    super(message);
  }
}

export const LOCK_WAIT_TIMEOUT = 1205;
const TIMEOUTS = [3024, 1969];
/** Shutdown, deadlock, interruption, a table rebuilt since the snapshot, a killed connection. */
const PASSING_CONDITIONS = [1053, 1213, 1317, 1412, 1927];
/** From here on, MariaDB's numbers mean other things than the driver's names for them. */
const FIRST_DIVERGING_NUMBER = 1900;

/** Whether the statement's own text may be at fault, and not the connection or the moment. */
export function mayBeMiswritten(error: unknown): boolean {
  const { errno = 0, sqlState } = error as Partial<mysql.QueryError>;
  return sqlState !== undefined && ![LOCK_WAIT_TIMEOUT, ...TIMEOUTS, ...PASSING_CONDITIONS].includes(errno);
}

/** `readNoRows` vouches that it arose before any row was read. */
export function mysqlError(error: unknown, readNoRows = false): Unverifiable {
  if (error instanceof Unverifiable) return error;
  const { errno = 0, sqlState } = error as Partial<mysql.QueryError>;
  if (sqlState === undefined) return new Interrupted(say`The connection to MySQL was lost: ${words(messageOf(error))}`);
  if (TIMEOUTS.includes(errno)) return timedOut();
  const text = `MySQL: ${messageOf(error)}`;
  const name = errno < FIRST_DIVERGING_NUMBER && /^(?:ER_)?(\w+)$/.exec(codeOf(error))?.[1];
  const condition = name && name !== 'undefined' ? name.toLowerCase().replaceAll('_', ' ') : `SQLSTATE ${sqlState}`;
  const sentence = readNoRows ? say`${words(text)}` : withheld(text, say`MySQL error ${errno}, ${words(condition)}`);
  return PASSING_CONDITIONS.includes(errno) ? new Interrupted(sentence) : new MysqlError(sentence, errno);
}
