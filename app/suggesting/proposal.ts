import type { PlannedPair } from '../../catalog/pairing.ts';
import type { Setting } from '../../config/edit.ts';
import { flowText, isSection } from '../../config/edit-text.ts';
import type { Plain } from '../../config/source.ts';
import type { Finding } from '../../cutover/results.ts';

/**
 * `spelling` cannot hide a fault. `meaning` may accept the very fault that is sought. A `question` is one of several
 * answers, or a doubtful one, so it is applied only by its number.
 */
export type Kind = 'spelling' | 'meaning' | 'question';

export type Subject = 'tables' | 'columns' | 'key' | 'text_files' | 'lake_columns' | 'option' | 'change_log';

export type Options = Record<string, Plain>;

/** Options for one table's entry, or for one of its columns. */
export interface Change {
  pair: PlannedPair;
  column?: string;
  options: Options;
  /** The findings that it ends. */
  clears: Pick<Finding, 'kind' | 'column' | 'cause'>[];
  /** The differing cells that it must make equal. */
  cells?: number;
}

/** A suggestion before it has a number. Its texts hold names and counts, and no value. */
export interface Proposal {
  kind: Kind;
  subject: Subject;
  title: string;
  evidence: string[];
  changes: Change[];
  /** A sample has shown it to be right, even if the table stays unverified for another reason. */
  isProved?: boolean;
  /** One rule, or a few, that have the effect of all the changes. */
  rules?: Setting[];
}

export function optionsText(options: Options): string {
  return flowText(options).slice(2, -2);
}

/** The options of `csv` are set one by one, so that those which are there already stay. */
export function pathsOf({ column, options }: Pick<Change, 'column' | 'options'>): Pick<Setting, 'path' | 'value'>[] {
  if (column !== undefined && options.lake_columns)
    return [{ path: ['lake_columns', column], value: options.lake_columns }];
  const above = column === undefined ? [] : ['columns', column];
  return Object.entries(options).flatMap(([key, value]) =>
    (key === 'csv' || key === 'expression') && isSection(value)
      ? Object.entries(value).map(([inner, own]) => ({ path: [...above, key, inner], value: own }))
      : [{ path: [...above, key], value }],
  );
}
