import { isPerson, namesThing } from './by-name.ts';

const FEWEST_COLUMNS = 4;
const ENOUGH_COLUMNS = 0.7;
/** The longest first. */
const PREFIXES = [/^[a-z]{2,3}[_-]/i, /^[a-z]{3}/i, /^[a-z]{2}/i];
/** These change what the rest means: `has_phone`, `avg_salary`. */
const TELLING = /^(is|has|no|num|cnt|sum|tot|avg|min|max|pct|gl)$/;

/**
 * AS/400 and mainframe files start each column with the file's code: CFZIP, CFSEX, CM_NAME. Gives a function that
 * takes it off. A word for a person or a thing stays, because it tells whose the column is.
 */
export function prefixRemover(columns: string[]): (column: string) => string {
  const needed = Math.max(FEWEST_COLUMNS, ENOUGH_COLUMNS * columns.length);
  const starts = new Set(PREFIXES.flatMap((pattern) => columns.flatMap((name) => pattern.exec(name)?.[0] ?? [])));
  const prefix = [...starts].find((start) => columns.filter((name) => name.startsWith(start)).length >= needed) ?? '';
  const word = prefix.toLowerCase().replace(/[_-]$/, '');
  const isCode = !TELLING.test(word) && !isPerson(word) && !namesThing(word);
  return (column) => (isCode && column.startsWith(prefix) ? column.slice(prefix.length) : column);
}
