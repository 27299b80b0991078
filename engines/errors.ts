import { Sentence, say, words } from '../catalog/sentence.ts';

/** The data could not be checked. `message` names the cause without any quote, and is safe to show and to store. */
export class Unverifiable extends Error {
  /** The same with its quotes, for the masker. */
  readonly sentence: Sentence;

  constructor(message: Sentence | string) {
    super(String(message));
    this.sentence = message instanceof Sentence ? message : say`${words(message)}`;
  }
}

/** A later attempt may well succeed: the scan gave way to a writer, was cancelled, or lost its connection. */
export class Interrupted extends Unverifiable {}

/** The state that a token names can no longer be read. */
export class StateGone extends Interrupted {}

/** A server could not be connected to, in a way that its restart would explain. */
export class ServerDown extends Unverifiable {
  constructor(
    message: string,
    /** Its host and port. */
    readonly server: string,
  ) {
    super(message);
  }
}

export function gaveWay(): Interrupted {
  return new Interrupted("The scan gave way to the mart's own work, which was waiting for its lock.");
}

export function timedOut(): Unverifiable {
  return new Unverifiable('A statement ran longer than `statement_timeout`.');
}

export function messageOf(error: unknown): string {
  if (error instanceof AggregateError && error.errors.length > 0) return messageOf(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
}

export function codeOf(error: unknown): string {
  if (error instanceof AggregateError && error.errors.length > 0) return codeOf(error.errors[0]);
  return error instanceof Error && 'code' in error ? String(error.code) : '';
}

/** Servers quote the offending value in data errors. All from the first quote to the last goes, as values hold quotes. */
export function withoutValues(message: string): string {
  return message.replace(/["'][\s\S]*["']|["'][\s\S]*/, '…');
}

export function withoutSecrets(message: string, secrets: readonly string[]): string {
  return secrets.reduce((text, secret) => {
    const literal = secret.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
    // A very short password would also match inside ordinary words.
    const pattern = secret.length < 6 ? `(?<![\\p{L}\\d])${literal}(?![\\p{L}\\d])` : literal;
    return secret === '' ? text : text.replace(new RegExp(pattern, 'gu'), '***');
  }, message);
}

function isDiskFull(error: unknown): boolean {
  return (
    /^(ENOSPC|EDQUOT|EFBIG)$/.test(codeOf(error)) ||
    /No space left on device|File too large|quota exceeded|max_temp_directory_size/.test(messageOf(error))
  );
}

/** Any failure of a read, as a sentence for a result. */
export function sentenceOf(error: unknown): Sentence {
  return error instanceof Unverifiable && !isDiskFull(error) ? error.sentence : say`${words(explain(error))}`;
}

/** Any failure as text. */
export function explain(error: unknown): string {
  const message = messageOf(error);
  if (isDiskFull(error)) {
    return 'The scratch disk is full. Free some space, or point LAKEPROOF_SCRATCH at a larger disk.';
  }
  return message;
}
