/*
 * A query as plain data, which `Dialect.render` turns into a statement. The strings in it are expressions and
 * conditions: standard SQL, or what the dialect has spelled.
 */

/** Which rows to read. */
export interface Rows {
  relation: Relation;
  /** Conditions that must all hold. */
  filters: string[];
  orderBy?: Order[];
  limit?: number;
  /** Set when the rows are many: into how many ranges, read side by side, an engine may divide them. */
  ranges?: number;
}

export interface Select extends Rows {
  columns: Output[];
  groupBy?: string[];
  having?: string;
}

/** A snapshot's `relation`, or a subquery. */
export type Relation = string | Subquery;

export interface Subquery {
  /** The rows of all of them together. Each of their columns needs a name. */
  selects: Select[];
  alias: string;
}

/** An expression, alone or with a name. A `Select` in its place must give one value. */
export type Output = string | { value: string | Select; name: string };

export type Order = string | { descending: string };

/** Numbers the rows of each partition. */
export interface Window {
  numbering: 'ROW_NUMBER' | 'RANK' | 'DENSE_RANK';
  partitionBy: string[];
  orderBy: Order[];
}

export function allRows(relation: Relation): Rows {
  return { relation, filters: [] };
}

export function subquery(alias: string, ...selects: Select[]): Rows {
  return allRows({ selects, alias });
}

/** Holds for no row if there is no condition. */
export function anyOf(conditions: string[]): string {
  return `(${conditions.join(' OR ') || '1 = 0'})`;
}

/** 1 where the condition holds, and otherwise 0. Not every engine can select, sort or group by a condition. */
export function oneIf(condition: string): string {
  return `CASE WHEN ${condition} THEN 1 ELSE 0 END`;
}
