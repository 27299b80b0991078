import { mentionsAsOf, withAsOf } from '../catalog/as-of.ts';
import type { TableRules } from '../catalog/entry.ts';
import { type ColumnOptions, onBothSides, type SideName, type Sides } from '../catalog/rules.ts';
import type { LogicalType } from '../catalog/types.ts';
import type { Rendering, Rows, Snapshot } from '../engines/engine.ts';
import { Interrupted, Unverifiable } from '../engines/errors.ts';
import type { Workspace } from '../engines/scratch.ts';
import type { Progress } from './progress.ts';
import type { ValueRule } from './values/rule.ts';

/** The old and new surrogate keys of a dimension, one to one. A key that is unmapped or ambiguous is not in it. */
export interface KeyMap {
  types: Sides<LogicalType>;
  /** Exact texts. Those at one position belong together. */
  keys: Sides<string[]>;
  /** Everything that decided the pairs, as a result lists it. */
  applied: string[];
  /** Some of it rests on `match`. */
  isFuzzy: boolean;
}

/** A source column, its partner, and the rule between them. */
export interface ComparedColumn {
  /** The source's name for it. */
  name: string;
  sides: Sides<Rendering>;
  rule: ValueRule;
  /** `map` is set once the rule reads through it. */
  references?: { dimension: string; options: ColumnOptions; map?: KeyMap };
}

export interface Side {
  snapshot: Snapshot;
  rows: Rows;
  local: boolean;
}

/** Two pinned tables, ready for any check. */
export interface Comparison extends Workspace {
  sides: Sides<Side>;
  columns: ComparedColumn[];
  /** Empty when rows have no key. */
  key: ComparedColumn[];
  rules: TableRules;
  /** `deleted_when` as SQL for the lake. */
  isDeleted?: string;
  /** The cycle's business date. */
  asOf?: string;
  /** Absent where nobody watches. */
  progress?: Progress;
}

/** Runs both at once. Neither is left running when the other fails, since its snapshot is released next. */
export async function onBothAtOnce<T>(work: (side: SideName) => Promise<T>): Promise<Sides<T>> {
  const [source, target] = await Promise.allSettled([work('source'), work('target')]);
  if (source.status === 'rejected') throw source.reason;
  if (target.status === 'rejected') throw target.reason;
  return { source: source.value, target: target.value };
}

export function narrowed(side: Side, filter: string): Side {
  return { ...side, rows: { ...side.rows, filters: [...side.rows.filters, filter], ranges: undefined } };
}

/** Both sides, cut down by a condition each. */
export function within(comparison: Comparison, where: Sides<string> | undefined): Comparison {
  if (!where) return comparison;
  return { ...comparison, sides: onBothSides((name) => narrowed(comparison.sides[name], where[name])) };
}

/** Undefined unless both snapshots have one. */
export async function tokensOf({ sides }: Comparison): Promise<Sides<string> | undefined> {
  const { source, target } = await onBothAtOnce(async (name) => sides[name].snapshot.token?.());
  return source === undefined || target === undefined ? undefined : { source, target };
}

export function textOf(column: ComparedColumn, name: SideName, side: Side): string {
  return side.snapshot.dialect.text(column.sides[name]);
}

/** The user's SQL with the business date in place of `:as_of`. */
export function dated(userSql: string, asOf: string | undefined): string {
  if (asOf !== undefined) return withAsOf(userSql, asOf);
  if (!mentionsAsOf(userSql)) return userSql;
  throw new Unverifiable('`:as_of` has no value. Give a compared connection a `ready` query, or pass `--as-of`.');
}

export function unstableSnapshot(): Interrupted {
  return new Interrupted('Two reads of one snapshot gave different numbers of rows. Is the table or query stable?');
}
