import { digestOf } from '../../catalog/digest.ts';
import type { Sides } from '../../catalog/rules.ts';
import { VERSION } from '../../catalog/version.ts';
import type { Absorbed } from '../../cutover/results.ts';
import type { Comparison } from '../comparison.ts';

/** A range of an integer column, named by its quotient. Rows in which the column is NULL are the segment `null`. */
export type Segment = string;

export type Product = 'statistics' | 'fingerprints';

/** What one comparison of a table leaves for the next. It is plain JSON. */
export interface Memory {
  /** Digest of all that must be unchanged for the rest to hold. */
  basis: string;
  width?: string;
  /** Segments whose rows were equal, with the marks that they had. */
  clean?: Record<Segment, { marks: Sides<string>; absorbed?: Record<string, Absorbed> }>;
  /** What was computed from a segment of one side, under the mark that it had. */
  products?: Sides<Record<Segment, { mark: string } & Partial<Record<Product, unknown>>>>;
  /** The width or number of the fingerprints' buckets. */
  buckets?: string;
  /** The highest watermark up to which the table was equal, in canonical form. */
  watermark?: string;
}

export function basisOf({ columns, key, rules, sides }: Comparison, locations: unknown): string {
  // The counts of a text file's spellings grow daily; what matters is what they decided.
  const withoutEvidence = (name: string, value: unknown): unknown => (name === 'spelling' ? undefined : value);
  const read = columns.map((column) => [
    column.name,
    JSON.stringify(column.sides, withoutEvidence),
    column.rule.spellings,
  ]);
  return digestOf([
    VERSION,
    process.versions.tz,
    locations,
    sides.source.rows,
    sides.target.rows,
    read,
    key.map(({ name }) => name),
    rules,
  ]);
}
