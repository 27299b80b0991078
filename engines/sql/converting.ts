import type { LogicalType } from '../../catalog/types.ts';
import type { HashField, Operand } from './values.ts';

/**
 * What a dialect needs to hash columns under `timezone`, `map` or `format`. With it, the dialect also vouches for
 * `coalesce`, `replace`, `substring(… FROM … FOR …)` and both forms of CASE.
 */
export interface Converting {
  /** Joins texts. NULL if one of them is. */
  concat(texts: string[]): string;
  /** A timestamp without a zone, so many seconds later, with all its digits. NULL if `seconds` is. */
  shifted(clock: Operand, seconds: string): string;
  /** A condition, where a column may hold a date such as 30 February. */
  isInCalendar?(sql: string): string;
  /** The `body`, in which a value is used many times. An engine that suffers from long expressions gives it a name. */
  named(sql: string, body: (name: string) => string): string;
}

export const STANDARD_CONVERTING: Converting = {
  concat: (texts) => `(${texts.join(' || ')})`,
  shifted: ({ sql }, seconds) => `(${sql} + (${seconds}) * INTERVAL '1' SECOND)`,
  named: (sql, body) => body(sql),
};

/** A name for `named` that differs from the name being renamed, so that a lambda never hides the argument of the one around it. */
export function nameFor(sql: string): string {
  return /^lakeproof_named\w*$/.test(sql) ? `${sql}_` : 'lakeproof_named';
}

/** Dialects hash a UUID as the text that it casts to, while they would check a text for padding and malformed bytes. */
const AS_IT_STANDS: LogicalType = { kind: 'uuid' };

/** A field for text that SQL has made. It must never be NULL or empty, nor hold a semicolon. */
export function textField(sql: string): HashField {
  const column = { name: 'lakeproof_text', nativeType: 'text', type: AS_IT_STANDS };
  return { value: { sql, column }, peer: AS_IT_STANDS, withLength: false };
}
