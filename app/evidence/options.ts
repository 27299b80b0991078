import type { TableResult } from '../../cutover/results.ts';

export interface SortedOptions {
  /** The columns that have another name in the lake. All their values are compared, so they are no exception. */
  renames: { mart: string; lake: string }[];
  /** What filters rows, or lets values differ. */
  others: string[];
}

/** A result lists both under `applied`, to which its streak is bound. They are told apart only for showing. */
export function sortedOptions({ applied, columns = [] }: Pick<TableResult, 'applied' | 'columns'>): SortedOptions {
  const sorted: SortedOptions = { renames: [], others: [] };
  for (const option of applied) {
    const [, mart, lake = ''] = /^(.*?): target: (.*)$/s.exec(option) ?? [];
    // Otherwise the words stand within another option's value, such as the reason of an `ignore`.
    const isRename = mart !== undefined && (!mart.includes(': ') || columns.includes(mart));
    if (isRename) sorted.renames.push({ mart, lake });
    else sorted.others.push(option);
  }
  return sorted;
}
