import { outside, Sentence, say, type Vouched, type Words, words } from '../catalog/sentence.ts';
import { adviceOn } from '../cutover/wording.ts';

/** The data could not be checked. `message` names the cause without any quote, and is safe to show and to store. */
export class Unverifiable<Text extends string = string> extends Error {
  /** The same with its quotes, for the masker. */
  readonly sentence: Sentence;

  /** Text that is put together must come from `say`. */
  constructor(message: Sentence | (Text & Vouched<Text>)) {
    super(String(message));
    this.sentence = message instanceof Sentence ? message : say`${words(message)}`;
  }
}

/** The data could be checked with an option, which the data supports. */
export class NeedsOption extends Unverifiable {
  constructor(
    problem: Sentence,
    /** Exact YAML for the table's entry. It holds no value. */
    readonly suggestion: string,
  ) {
    super(say`${problem}${words(adviceOn(suggestion))}`);
  }
}

/** A later attempt may well succeed: the scan gave way to a writer, was cancelled, or lost its connection. */
export class Interrupted<Text extends string = string> extends Unverifiable<Text> {}

/** The state that a token names can no longer be read. */
export class StateGone<Text extends string = string> extends Interrupted<Text> {}

/** A server could not be connected to, in a way that its restart would explain. */
export class ServerDown extends Unverifiable {
  constructor(
    message: Sentence,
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

/** Undefined if the work fails in the expected way. Any other failure is thrown. */
export async function unlessFailed<T>(
  work: Promise<T>,
  isExpected: (error: unknown) => boolean,
): Promise<T | undefined> {
  try {
    return await work;
  } catch (error) {
    if (isExpected(error)) return undefined;
    throw error;
  }
}

export function messageOf(error: unknown): string {
  if (error instanceof AggregateError && error.errors.length > 0) return messageOf(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
}

export function codeOf(error: unknown): string {
  if (error instanceof AggregateError && error.errors.length > 0) return codeOf(error.errors[0]);
  return error instanceof Error && 'code' in error ? String(error.code) : '';
}

export function withoutSecrets(message: string, secrets: readonly string[]): string {
  return secrets.reduce((text, secret) => {
    const literal = secret.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
    // A very short password would also match inside ordinary words.
    const pattern = secret.length < 6 ? `(?<![\\p{L}\\d])${literal}(?![\\p{L}\\d])` : literal;
    return secret === '' ? text : text.replace(new RegExp(pattern, 'gu'), '***');
  }, message);
}

export function isDiskFull(error: unknown): boolean {
  return (
    /^(ENOSPC|EDQUOT|EFBIG)$/.test(codeOf(error)) ||
    /No space left on device|File too large|quota exceeded|max_temp_directory_size/.test(messageOf(error))
  );
}

export function diskFull(): Unverifiable {
  return new Unverifiable('The scratch disk is full. Free some space, or point LAKEPROOF_SCRATCH at a larger disk.');
}

export const HOW_TO_REVEAL = 'What is hidden is shown by `--reveal`, as in `check --reveal`.';

/** Another program's message, which may quote whatever it has read. `what` names the failure without it. */
export function withheld(text: string, what: Sentence): Sentence {
  return outside(text, say`${what}. Its text may quote a value. ${HOW_TO_REVEAL}`);
}

/** An error's class and code, such as "Error EACCES". */
export function kindOf(error: unknown): Words {
  const name = error instanceof Error ? error.name : 'Error';
  return words(/^\w+$/.test(codeOf(error)) ? `${name} ${codeOf(error)}` : name);
}

/** Any failure of a read, as a sentence for a result. One that nobody foresaw may quote what was read. */
export function sentenceOf(error: unknown): Sentence {
  if (error instanceof Unverifiable) return error.sentence;
  if (isDiskFull(error)) return diskFull().sentence;
  return withheld(messageOf(error), say`The reading failed with ${kindOf(error)}`);
}

/** The same without any credential, which even a reveal does not show. */
export function safeSentence(error: unknown, secrets: readonly string[]): Sentence {
  return sentenceOf(error).rewrite((text) => withoutSecrets(text, secrets));
}

/** Any failure of a read as text, with every quote hidden. */
export function explain(error: unknown): string {
  const sentence = sentenceOf(error);
  const text = String(sentence);
  const isWhole = sentence.parts.every((part) => typeof part === 'string');
  return isWhole || text.includes(HOW_TO_REVEAL) ? text : `${text} ${HOW_TO_REVEAL}`;
}
