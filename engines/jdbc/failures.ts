import { type Sentence, say, words } from '../../catalog/sentence.ts';
import type { Row } from '../engine.ts';
import { Interrupted, ServerDown, Unverifiable, withheld, withoutSecrets } from '../errors.ts';
import { notUnicode } from '../lines.ts';
import type { Database } from './database.ts';

/** One of a Java exception and its causes. */
interface Cause {
  kind: string;
  message: string;
  state?: string;
  code?: string;
}

/** What a driver threw. Its text may quote anything, so it must become one of the errors below before it leaves the engine. */
export class DriverError extends Error {
  readonly causes: Cause[];
  /** The place of the column that was being read, if one was. */
  readonly column?: number;

  constructor(lines: Row[]) {
    super('The JDBC driver failed.');
    const isInColumn = lines[0]?.[0] === 'Bridge$InColumn';
    this.column = isInColumn ? Number(lines[0]?.[1]) : undefined;
    this.causes = lines.slice(Number(isInColumn)).map(([kind, message, state, code]) => ({
      kind: kind ?? '',
      message: message ?? '',
      state: state ?? undefined,
      code: code ?? undefined,
    }));
  }

  has(kind: RegExp): boolean {
    return this.causes.some((cause) => kind.test(cause.kind));
  }

  /** Hive's messages hold a whole stack trace, and its first may only say that a row could not be fetched. */
  get text(): string {
    const messages = this.causes.map(({ message }) => message.replace(/\n\s+at .*/s, '').trim()).filter(Boolean);
    const [first = this.causes[0]?.kind ?? '', second = ''] = messages;
    return (first.includes(second) ? first : `${first}: ${second}`).slice(0, LONGEST_MESSAGE);
  }
}

/** The server or the driver refused one statement, and the connection still stands. */
export class Refusal extends Unverifiable {
  constructor(
    message: Sentence,
    /** Its class, state and code. */
    readonly condition: string,
    /** As in `DriverError`. */
    readonly column?: number,
  ) {
    super(message);
  }
}

const LONGEST_MESSAGE = 1000;
/** A lost connection, a deadlock, and a server that is stopping. */
const PASSING_STATES = /^(08|40|57P0)/;
/** Oracle's snapshot is too old, or its table was altered or truncated since. Lasting errors have the same state. */
const LOST_SNAPSHOT = /^ORA-0(1555|1466|8103|8176)\b/;
/** Of errors about values, and of those that a routine raises. A server may run a subquery even where no row is wanted. */
const DATA_STATES = /^(2[123F]|3[89]|45|P0)/;
const LOST = /Recoverable|SocketException|EOFException|TTransportException/;

function mayPass(error: DriverError): boolean {
  // Hive's server gives the state of a lost connection to any failure of its own.
  const isFromHive = error.has(/HiveSQLException/);
  if (LOST_SNAPSHOT.test(error.text)) return true;
  return error.has(LOST) || (!isFromHive && PASSING_STATES.test(error.causes[0]?.state ?? ''));
}

/** `readNoRows` vouches that it arose before any row was read. */
export function statementError(error: DriverError, readNoRows: boolean): Unverifiable {
  const name = nameOf(error);
  if (error.has(/^Bridge\$Inexact$/)) return new Refusal(say`${words(error.text)}`, String(name), error.column);
  // A dialect may raise it in the server.
  if (error.text.includes(notUnicode().message)) return new Refusal(notUnicode().sentence, String(name));
  const isSafe = readNoRows && !DATA_STATES.test(error.causes[0]?.state ?? '');
  const sentence = isSafe ? say`JDBC: ${words(error.text)}` : withheld(error.text, name);
  return mayPass(error) ? new Interrupted(sentence) : new Refusal(sentence, String(name), error.column);
}

/** A function can raise any text as a state, so only one of the standard's form is shown. */
function nameOf({ causes: [first] }: DriverError): Sentence {
  const state = /^[\dA-Z]{5}$/.test(first?.state ?? '') ? `, SQLSTATE ${first?.state}` : '';
  const code = Number(first?.code ?? 0) === 0 ? '' : `, code ${first?.code}`;
  return say`JDBC error ${words(`${first?.kind.replace(/.*\./, '')}${state}${code}`)}`;
}

export function connectError(error: DriverError, { address, url, drivers }: Database): Unverifiable {
  const jars = words(drivers.join(', '));
  if (error.has(/NoDriver$/)) {
    const scheme = words(/^jdbc:[\w-]+:/i.exec(url)?.[0] ?? '');
    return new Unverifiable(
      say`No driver in ${jars} accepts this ${scheme} URL. Check the URL and \`driver\`; a driver that does not announce itself needs \`driver_class\`.`,
    );
  }
  const text = withoutSecrets(error.text.replaceAll(url, address.location), address.secrets);
  if (error.has(/UnsupportedClassVersionError/))
    return new Unverifiable(say`The driver needs a newer Java. Set JAVA_HOME. ${words(text)}`);
  if (error.has(/ClassNotFoundException|NoClassDefFoundError|ServiceConfigurationError/))
    return new Unverifiable(say`The driver in ${jars} lacks a class; add its jar to \`driver\`: ${words(text)}`);
  const isRefused = error.causes.some(({ message }) => /connection refused/i.test(message));
  const place = words(address.location);
  if (!isRefused) return new Unverifiable(say`Cannot connect to ${place}: ${words(text)}`);
  const message = say`Cannot connect to ${place}: the connection was refused; is the server down?`;
  return new ServerDown(message, address.location);
}
