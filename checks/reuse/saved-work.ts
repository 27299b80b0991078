import { digestOf } from '../../catalog/digest.ts';
import { onBothSides, SIDES, type SideName, type Sides } from '../../catalog/rules.ts';
import { VERSION } from '../../catalog/version.ts';
import type { Absorbed } from '../../cutover/results.ts';
import type { Comparison } from '../comparison.ts';
import type { Group } from '../statistics/gather.ts';
import type { Segment } from './segments.ts';

/** For each segment of one side: a mark that changes whenever one of its rows does, and how many it has. */
export type Marks = Map<Segment, { mark: string; rows: number }>;

/** A bucket, its number of rows, and the sum of their hashes. */
export type Fingerprint = [bucket: string | null, rows: number, sum: string];

/** What is computed from a segment of one side alone. */
export interface Products {
  statistics?: Group;
  fingerprints?: Fingerprint[];
}

/** What tolerances let through, for each column. */
export type AbsorbedByColumn = Record<string, Absorbed>;

/** What one comparison of a table leaves for the next. It is plain JSON. */
export interface SavedWork {
  /** Digest of all that must be unchanged for the rest to hold. */
  basis: string;
  /** Of the segments. */
  width?: string;
  /** Segments whose rows were equal, with the marks that they had. */
  clean?: Record<Segment, { marks: Sides<string>; absorbed?: AbsorbedByColumn }>;
  /** Under the mark that each segment had. */
  products?: Sides<Record<Segment, Products & { mark: string }>>;
  /** The width or number of the fingerprints' buckets. */
  buckets?: string;
  /** The highest watermark up to which the table was equal, in canonical form. */
  watermark?: string;
}

/** What a comparison found out about each segment that it read. */
export interface SegmentFindings {
  /** Undefined if no rows were compared. */
  differing?: Set<Segment>;
  absorbed: Record<Segment, AbsorbedByColumn | undefined>;
  products: Sides<Record<Segment, Products>>;
}

/** Rows pair only within a segment, so one that was equal and is unchanged on both sides is still equal. */
export function stillValid(saved: SavedWork, marks: Sides<Marks | undefined>): SavedWork {
  const isUnchanged = (segment: Segment, name: SideName, mark: string): boolean =>
    marks[name]?.get(segment)?.mark === mark;
  const clean = Object.entries(saved.clean ?? {}).filter(([segment, was]) =>
    SIDES.every((name) => isUnchanged(segment, name, was.marks[name])),
  );
  const products = onBothSides((name) =>
    Object.fromEntries(
      Object.entries(saved.products?.[name] ?? {}).filter(([segment, was]) => isUnchanged(segment, name, was.mark)),
    ),
  );
  return { ...saved, clean: Object.fromEntries(clean), products };
}

/** The work that was still valid, and what this comparison has added to it. */
export function withFindings(valid: SavedWork, marks: Sides<Marks | undefined>, found: SegmentFindings): SavedWork {
  const clean: SavedWork['clean'] = {};
  for (const [segment, source] of marks.source ?? []) {
    const target = marks.target?.get(segment);
    if (target && found.differing?.has(segment) === false)
      clean[segment] = { marks: { source: source.mark, target: target.mark }, absorbed: found.absorbed[segment] };
  }
  const products = onBothSides((name) =>
    Object.fromEntries(
      [...(marks[name] ?? [])].map(([segment, { mark }]) => [
        segment,
        { ...valid.products?.[name][segment], ...found.products[name][segment], mark },
      ]),
    ),
  );
  return { ...valid, clean, products };
}

export function basisOf({ columns, key, rules, sides }: Comparison, locations: unknown): string {
  // The counts of a text file's spellings grow daily; what matters is what they decided.
  const withoutCounts = (name: string, value: unknown): unknown => (name === 'spelling' ? undefined : value);
  const read = columns.map((column) => [
    column.name,
    JSON.stringify(column.sides, withoutCounts),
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
    // What is found does not depend on how it is divided.
    { ...rules, slices: undefined },
  ]);
}
