import { type Json, parseExactJson } from '../../catalog/exact-json.ts';

/**
 * A column of JSON documents is exported in two ways: each document as it is, or as a string that holds it. So "123"
 * may be a string or a number. This tells from all of a column's values which way it was written.
 */
export class JsonEvidence {
  private readonly columns = new Map<string, { others: number; documents: number; words: number }>();
  /** The keys that have had a value which is no number. */
  readonly notNumbers = new Set<string>();

  observe(column: string, value: Json): void {
    if (value === null) return;
    const counts = this.columns.get(column.toLowerCase()) ?? { others: 0, documents: 0, words: 0 };
    this.columns.set(column.toLowerCase(), counts);
    if (typeof value !== 'string') counts.others++;
    if (typeof value !== 'string' || counts.others > 0) return;
    if (parseExactJson(value) === undefined) counts.words++;
    else if (/^\s*[[{"]/.test(value)) counts.documents++;
  }

  /** Undefined for a column that was not observed. A few damaged documents do not change how the rest is read. */
  formOf(column: string): 'values' | 'strings' | undefined {
    const counts = this.columns.get(column.toLowerCase());
    if (!counts) return undefined;
    return counts.others === 0 && counts.documents > 0 && counts.documents >= counts.words ? 'strings' : 'values';
  }
}
