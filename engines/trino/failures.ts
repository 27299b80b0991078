import { Interrupted, Unverifiable } from '../errors.ts';

/** The `error` of a page of results. */
export interface Failure {
  message?: string;
  errorName: string;
  errorType: string;
}

/** A statement that Trino refused or could not finish, with Trino's name for the error. */
export class TrinoError extends Unverifiable {
  constructor(
    message: string,
    readonly errorName: string,
  ) {
    super(message);
  }
}

/** Undefined where Trino answers with an error that trying again would not mend. */
export async function unlessRefused<T>(work: Promise<T>): Promise<T | undefined> {
  try {
    return await work;
  } catch (error) {
    if (error instanceof TrinoError) return undefined;
    throw error;
  }
}

/** What the dialect's own guards fail with. */
export const REFUSALS = {
  notUnicode: 'A text value is not valid Unicode.',
  farTimestamp: 'A timestamp has a year of six digits, which is how Trino garbles infinity.',
} as const;

const PASSING =
  /^(SERVER_(STARTING_UP|SHUTTING_DOWN)|NO_NODES_AVAILABLE|REMOTE_|PAGE_TRANSPORT_|TOO_MANY_REQUESTS_FAILED|ABANDONED_|QUERY_QUEUE_FULL|CLUSTER_OUT_OF_MEMORY|ADMINISTRATIVELY_PREEMPTED|HIVE_FILE_NOT_FOUND)/;

/** Errors about the statement or the cluster. Any other may quote a value, often with no quotes around it. */
const FREE_OF_VALUES =
  /^(SYNTAX_ERROR|PERMISSION_DENIED|TYPE_MISMATCH|(CATALOG|SCHEMA|TABLE|COLUMN|FUNCTION|TYPE)_NOT_FOUND|MISSING_|AMBIGUOUS_|EXPRESSION_NOT_|EXCEEDED_|QUERY_|INVALID_SESSION_PROPERTY|(UNSUPPORTED|INVALID)_(TABLE_TYPE|VIEW)|VIEW_IS_STALE|TOO_MANY_ARGUMENTS|USER_CANCELED|ADMINISTRATIVELY_)/;

export function toError({ message = '', errorName, errorType }: Failure, queryId: string): Unverifiable {
  if (Object.values<string>(REFUSALS).includes(message)) return new Unverifiable(message);
  if (PASSING.test(errorName)) return new Interrupted(`Trino could not finish a query (${errorName}).`);
  // The position is in SQL that the user did not write.
  if (FREE_OF_VALUES.test(errorName))
    return new TrinoError(`Trino: ${message.replace(/^line \d+:\d+: /, '').slice(0, 500)}`, errorName);
  const words = errorType === 'USER_ERROR' ? '' : (/^[A-Za-z ,]*/.exec(message)?.[0].trim() ?? '');
  const start = words.includes(' ') ? ` (${words} …)` : '';
  return new TrinoError(`Trino failed with ${errorName}${start}. Its query ${queryId} has the details.`, errorName);
}
