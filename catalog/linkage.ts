import type { Sides } from './rules.ts';

/** How far apart two values may be and still agree: in the column's own unit, in seconds, or in metres. */
export interface Nearness {
  kind: 'number' | 'time' | 'place';
  amount: number;
}

/** One thing that rows are compared by. */
export interface LinkAttribute {
  name: string;
  /** Alternatives, of which the best agreement counts. For a place: the latitude, then the longitude. */
  columns: Sides<string[]>;
  /** Multiplies the learned evidence. */
  weight: number;
  mustMatch: boolean;
  within?: Nearness;
}

export const SIMILARITIES = ['both', 'edit', 'cosine'] as const;
export type Similarity = (typeof SIMILARITIES)[number];

export interface LinkSettings {
  /** Several columns make an id that is a JSON array of their texts. */
  id: Sides<string[]>;
  attributes: LinkAttribute[];
  /** A pair's score must be above it. */
  threshold: number;
  similarity: Similarity;
  /** Only rows that agree on these columns are compared, each with its `window` neighbours. */
  block: string[];
  window: number;
}

export const SURVIVORS = ['newest', 'oldest'] as const;

export interface DuplicateSettings extends LinkSettings {
  keep?: { which: (typeof SURVIVORS)[number]; column: string };
}
