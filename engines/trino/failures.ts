import { type Sentence, say, words } from '../../catalog/sentence.ts';
import { Interrupted, Unverifiable, unlessFailed, withheld } from '../errors.ts';

/** The `error` of a page of results. */
export interface Failure {
  message?: string;
  errorName: string;
  errorType: string;
  /** A place in the statement. Only its analysis gives one. */
  errorLocation?: unknown;
}

/** A statement that Trino refused or could not finish, with Trino's name for the error. */
export class TrinoError extends Unverifiable {
  constructor(
    message: Sentence,
    readonly errorName: string,
  ) {
    super(message);
  }
}

/** Undefined where Trino answers with an error that trying again would not mend. */
export function unlessRefused<T>(work: Promise<T>): Promise<T | undefined> {
  return unlessFailed(work, (error) => error instanceof TrinoError);
}

/** What the dialect's own guards fail with. */
export const REFUSALS = {
  notUnicode: 'A text value is not valid Unicode.',
  farTimestamp: 'A timestamp has a year of six digits, which is how Trino garbles infinity.',
} as const;

const PASSING =
  /^(SERVER_(STARTING_UP|SHUTTING_DOWN)|NO_NODES_AVAILABLE|REMOTE_|PAGE_TRANSPORT_|TOO_MANY_REQUESTS_FAILED|ABANDONED_|QUERY_QUEUE_FULL|CLUSTER_OUT_OF_MEMORY|ADMINISTRATIVELY_PREEMPTED|HIVE_FILE_NOT_FOUND)/;

/** `readNoRows` vouches that it arose while a statement that holds no data was analysed. */
export function toError({ message = '', errorName }: Failure, queryId: string, readNoRows = false): Unverifiable {
  if (Object.values<string>(REFUSALS).includes(message)) return new Unverifiable(words(message));
  if (PASSING.test(errorName)) return new Interrupted(say`Trino could not finish a query (${words(errorName)}).`);
  // The position is in SQL that the user did not write.
  const text = `Trino: ${message.replace(/^line \d+:\d+: /, '').slice(0, 500)}`;
  const what = say`Trino failed with ${words(errorName)} in its query ${words(queryId)}`;
  return new TrinoError(readNoRows ? say`${words(text)}` : withheld(text, what), errorName);
}
