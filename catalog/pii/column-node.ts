import type { ColumnFacts, TableFacts } from './facts.ts';
import type { Flag, Review } from './signs.ts';

export interface StoredReview extends Review {
  at?: number;
  /** Changes with each review of the column. */
  version?: number;
  /** What a dismissal has answered. One from a store of format 2 has none until its column is surveyed. */
  grounds?: string[];
}

/** The review that counts for a column. */
export interface ReviewInForce extends StoredReview {
  /** The column that was reviewed: this one, its partner, or a confirmed one that it comes from. */
  column: string;
}

/** A column's values are masked if it has a flag or a doubt. */
export interface ColumnClass {
  flag?: Flag;
  /** Why it may be personal, though nothing says that it is. */
  doubt?: string;
  review?: ReviewInForce;
}

/** A column, linked to those with which it shares values. */
export interface ColumnNode extends ColumnClass {
  id: string;
  table: string;
  name: string;
  facts: ColumnFacts;
  /** The digest of the query that it belongs to. */
  query: TableFacts['query'];
  sources: ColumnNode[];
  /** The columns into which its values flow. */
  readers: ColumnNode[];
  /** The columns that the config computes from it. */
  computed: ColumnNode[];
  copies: ColumnNode[];
  originals: ColumnNode[];
  /** The columns that vanished from its table when it appeared. */
  predecessors: ColumnNode[];
  successors: ColumnNode[];
  /** If it cannot be traced, the columns of the tables that its view is known to read. */
  possibleSources: ColumnNode[];
}

export const isDismissed = ({ review }: ColumnClass): boolean => review?.category === null;
export const isMasked = ({ flag, doubt }: ColumnClass): boolean => flag !== undefined || doubt !== undefined;
export const partnersOf = ({ originals, copies }: ColumnNode): ColumnNode[] => [...originals, ...copies];
export const ownFlagsOf = ({ facts }: ColumnNode): Flag[] => [...(facts.flags ?? []), facts.misplaced ?? []].flat();
