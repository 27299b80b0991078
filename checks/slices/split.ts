import { onBothSides, SIDES, type Sides } from '../../catalog/rules.ts';
import { wholeTableMarks } from '../../engines/whole-table-marks.ts';
import { type ComparedColumn, type Comparison, onBothAtOnce } from '../comparison.ts';
import { bySegment, rowsIn } from '../reuse/marks.ts';
import type { Marks } from '../reuse/saved-work.ts';
import { MOST_SEGMENTS, type Segment, type Segments } from '../reuse/segments.ts';
import { hashBuckets } from '../rows/buckets.ts';
import { canHash } from '../rows/encoding.ts';

/** Each side's number of rows in each of its segments. */
export type SegmentSizes = Sides<Marks | undefined>;

/** Each class costs a scan of the whole table. */
const MOST_HASH_CLASSES = 8;

/** Counts the rows of a side whose marks do not tell. It stays undefined if they are in too many segments. */
export function countSegments(
  { sides }: Comparison,
  segments: Segments,
  marks: Sides<Marks | undefined>,
): Promise<SegmentSizes> {
  return onBothAtOnce(async (name) => {
    if (marks[name]) return marks[name];
    const { snapshot, rows } = sides[name];
    const counts = await wholeTableMarks(snapshot, '', { segment: segments.sql(name), rows, most: MOST_SEGMENTS });
    return bySegment(counts);
  });
}

/** At most `most` runs of neighbouring segments, with about as many rows each. */
export function runsOfSegments(segments: Segment[], sizes: SegmentSizes, most: number): Segment[][] {
  const count = Math.min(most, segments.length);
  const weightOf = (segment: Segment): number => Math.max(...SIDES.map((name) => rowsIn(sizes[name], [segment]) ?? 0));
  const total = segments.reduce((sum, segment) => sum + weightOf(segment), 0);
  const runs = Array.from({ length: count }, (): Segment[] => []);
  let before = 0;
  for (const segment of segments.toSorted(byKey)) {
    const middle = before + weightOf(segment) / 2;
    runs[Math.min(count - 1, Math.floor((middle / (total || 1)) * count))]?.push(segment);
    before += weightOf(segment);
  }
  return runs.filter((run) => run.length > 0);
}

function byKey(a: Segment, b: Segment): number {
  if (a === 'null' || b === 'null') return a === 'null' ? -1 : 1;
  return BigInt(a) < BigInt(b) ? -1 : 1;
}

/** Conditions for at most `count` classes of the key's hash. Undefined where partners might fall into two. */
export function hashClasses(comparison: Comparison, count: number): Sides<string>[] | undefined {
  const { key, columns, sides } = comparison;
  const hashed = (key.length > 0 ? key : columns).filter(isSpelledOneWay);
  if (hashed.length === 0 || !SIDES.every((name) => canHash(sides[name]))) return undefined;
  const classes = Math.min(count, MOST_HASH_CLASSES);
  const buckets = hashBuckets({ ...comparison, key: hashed }, classes);
  return Array.from({ length: classes }, (_, remainder) =>
    onBothSides((name) => buckets.holding([String(remainder)], name, sides[name])),
  );
}

/** Whether equal values have the very same text on both sides. Engines spell some dates and decimals differently. */
function isSpelledOneWay({ sides, rule }: ComparedColumn): boolean {
  const holds = (kind: 'text' | 'uuid'): boolean =>
    SIDES.every((name) => {
      const { type, asText } = sides[name].value.column;
      const isPadded = type.kind === 'text' && type.padded;
      return type.kind === kind && !isPadded && !asText && rule.native[name];
    });
  return holds('text') || holds('uuid');
}
