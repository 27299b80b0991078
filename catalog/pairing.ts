import type { TableRules } from './entry.ts';
import type { LakeRules } from './quality.ts';
import type { SideName, Sides, TablePattern, TableRef } from './rules.ts';
import { type Harvest, type Table, type TableName, type TableReadings, tableId } from './table.ts';

/** What a cycle learnt about one connection. */
export interface ConnectionView {
  /** Absent when the connection could not be read; `problem` then says why. */
  harvest?: Harvest;
  problem?: string;
  /** Where the connection points. Two connections with one location show the same tables. */
  location: string;
  /** The tables that earlier cycles compared on this connection. */
  remembered: Record<SideName, TableName[]>;
  rememberedDefaultSchema?: string;
}

export interface PlannedSide extends TableRef {
  /** Absent for a query, and for a table that was not found. */
  table?: Table;
}

/** One line of a cycle's result, before any data is read. */
export interface PlannedPair {
  /** Stays the same from cycle to cycle; streaks are kept under it. */
  id: string;
  source: PlannedSide;
  target: PlannedSide;
  rules: TableRules;
  /** The digest of where its two connections point. */
  placement?: string;
  /** The cycle's business date. It is no rule, since it changes daily. */
  asOf?: string;
  /** Set when the verdict is known without reading data. */
  settled?: { verdict: 'different' | 'unverified'; message: string };
  /** The line stands for tables that could not be listed. */
  placeholder?: boolean;
  /** The source as the config has it, if no table stands behind the line. */
  pattern?: TablePattern;
  /** Columns of inheritance children that a scan of the source does not reach. */
  unreachedColumns?: string[];
  /** The keys that the table's own entry sets, as against a wildcard. */
  ownKeys?: string[];
  /** Mart columns that are ignored by a setting for many tables which seems meant for the lake's own columns. */
  ignoredNamesakes?: string[];
  references?: Reference[];
  constraints?: Constraint[];
  /** The other pairs that its references and constraints lead to, with where their connections pointed. */
  related?: { pair: PlannedPair; locations: Partial<Sides<string>> }[];
  lakeRules?: LakeRules;
  /** For each side that is a query. */
  tableReadings?: Partial<Sides<TableReadings>>;
}

export interface Pairing {
  pairs: PlannedPair[];
  excluded: { table: string; reason: string }[];
  extraTables: string[];
  excludedSources: Excluded[];
  children: Child[];
}

export function refId(ref: TableRef): string {
  return tableId(ref.connection, ref);
}

export interface Excluded {
  source: PlannedSide;
  target?: TablePattern;
  /** Set where no table of that name was found. */
  pattern?: TablePattern;
  reason: string;
}

/** A partition or inheritance child, and the id of the compared table through which it is read. */
export interface Child {
  child: PlannedSide;
  parent: string;
}

/** A column that is compared through the key map of a dimension, which may be its own table. */
export interface Reference {
  column: string;
  /** The id of the dimension's pair. */
  dimension: string;
}

/** A foreign key of the mart between two compared tables. Columns have the mart's names. */
export interface Constraint {
  child: string;
  columns: string[];
  /** The id of the parent's pair, or of its table if it has none. */
  parent: string;
  parentColumns: string[];
  /** Why the lake cannot be held to it. */
  obstacle?: string;
}
