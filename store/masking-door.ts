import type { Raw } from '../catalog/raw.ts';
import type { Quote, Sentence } from '../catalog/sentence.ts';
import type { Finding, QuoteAt, RawResult, TableResult } from '../cutover/results.ts';

/** Just read, or from a stored result. */
export type Value = Raw | string;
export type AnyFinding = Finding<Value, Sentence | string>;
export type AnyResult = TableResult<Value, Sentence | string> & Pick<RawResult, 'borrowed' | 'settings'>;

export interface Written {
  message: string;
  quotes: QuoteAt[];
}

/** What the masker does to single values, for the code that knows where a result holds them. */
export interface Door {
  /** Without a value, whether the column as such is shown. */
  shows(column: string, value?: Value): boolean;
  /** In clear if the column shows it, and otherwise masked. */
  value(column: string, value: Value): string;
  hidden(value: Value): string;
  /** For a field that holds a value in some results, and in this one a count or a name from the config. */
  harmless(value: Value): string;
  /** The lowest of the waivers' ceilings that the amount is within. */
  ceilingOver(amount: Value): string | undefined;
  /** The amount, rounded up to its first digit. */
  roundedUp(amount: Value): string;
  hasLetters(value: Value): boolean;
  areSame(one: Value, other: Value): boolean;
  /** For one text that holds the values of several columns. */
  cut(value: Value, pieces: (text: string) => (string | Quote<string>)[]): string;
  write(parts: readonly (string | Quote<Value>)[]): Written;
}
