import { ConfigError } from '../config/text.ts';
import { Refusal } from '../cutover/errors.ts';
import { codeOf, explain, isDiskFull, kindOf, messageOf, Unverifiable } from '../engines/errors.ts';
import { StoreError } from '../store/database.ts';

/** The config and the store hold no raw value. An engine lets no error of its driver out, so one is the store's. */
function holdsNoValue(error: unknown): boolean {
  const isOfDriver = codeOf(error).startsWith('SQLITE_') || (error instanceof Error && 'routine' in error);
  return isOfDriver || [ConfigError, Refusal, StoreError].some((kind) => error instanceof kind);
}

/** The first line of the stack that follows the message. */
function placeOf(error: unknown): string | undefined {
  const at = error instanceof Error ? (error.stack?.indexOf(error.message) ?? -1) : -1;
  if (at < 0) return undefined;
  const { stack = '', message } = error as Error;
  return /^ +(at .*)$/m.exec(stack.slice(at + message.length))?.[1];
}

/** What Temporal's history may keep of an error. One that nobody foresaw may quote what was read. */
export function failureText(error: unknown): string {
  if (holdsNoValue(error)) return messageOf(error);
  if (error instanceof Unverifiable || isDiskFull(error)) return explain(error);
  return `An unexpected ${kindOf(error)} arose ${placeOf(error) ?? 'in a worker'}. Its text may quote a value, and is not kept.`;
}
