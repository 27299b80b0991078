import { groupBy } from '../../catalog/names.ts';
import { onBothSides, type SideName, type Sides } from '../../catalog/rules.ts';
import { Unverifiable } from '../../engines/errors.ts';
import { type ComparedColumn, type Comparison, narrowed, onBothAtOnce, type Side } from '../comparison.ts';
import type { Conversions } from '../conversions/conversion.ts';
import type { SliceProducts } from '../reuse/products.ts';
import type { Fingerprint } from '../reuse/saved-work.ts';
import { type Segment, type Segments, WHOLE } from '../reuse/segments.ts';
import type { RowsTask } from '../slices/slice.ts';
import { type Buckets, hashBuckets, isPlainInteger, rangeBuckets, rangeWidth } from './buckets.ts';
import { rowHash } from './encoding.ts';

export interface Narrowing {
  /** Both sides, cut down to the buckets whose fingerprints differ. Absent when none does. */
  sides?: Sides<Side>;
  rows: Sides<number>;
  /** How many rows those buckets hold. */
  rowsInDoubt: Sides<number>;
  transferredBytes: Sides<number>;
}

const ROWS_PER_BUCKET = 160;
const MOST_BUCKETS = 131_072;
/** With the protocol's framing. */
const BYTES_PER_FINGERPRINT = 48;
const HASH_LIMIT = 2n ** 60n;

async function fingerprintsOf(
  { columns }: Comparison,
  buckets: Buckets,
  conversions: Conversions,
  name: SideName,
  side: Side,
): Promise<Fingerprint[]> {
  const bucketSql = buckets.of(name, side);
  const rows = await side.snapshot.query({
    ...side.rows,
    columns: [bucketSql, side.snapshot.dialect.count(), `sum(${rowHash(columns, name, side, conversions)})`],
    groupBy: [bucketSql],
  });
  return rows.map(([bucket = null, count, sum]) => {
    if (sum && BigInt(sum) < BigInt(count as string) * HASH_LIMIT) return [bucket, Number(count), sum];
    throw new Unverifiable("A row could not be hashed: its text is larger than the server's `max_allowed_packet`.");
  });
}

/** Buckets are ranges of a key that is one integer, and otherwise classes of the key's hash. */
function rangedKey({ key }: Comparison): ComparedColumn | undefined {
  return key.length === 1 ? key.find(isPlainInteger) : undefined;
}

/** The width of the ranges, or the number of the classes. */
export async function chooseBuckets(comparison: Comparison, estimatedRows: number): Promise<string> {
  const count = Math.min(MOST_BUCKETS, Math.ceil(Math.max(estimatedRows, 4096) / ROWS_PER_BUCKET));
  const ranged = rangedKey(comparison);
  return String(ranged ? await rangeWidth(comparison, ranged, count) : count);
}

interface Division {
  buckets: Buckets;
  /** Present where each bucket lies within one segment, so that fingerprints can be kept with it. */
  segmentOf?(print: Fingerprint): Segment;
}

function divide(comparison: Comparison, size: bigint, segments: Segments, conversions: Conversions): Division {
  const ranged = rangedKey(comparison);
  if (!ranged) {
    const { key, columns } = comparison;
    // Under the next cycle's conversion a row may fall into another bucket, where a kept fingerprint would not have it.
    const staysPut = (key.length > 0 ? key : columns).every(({ rule }) => rule.provable);
    const buckets = hashBuckets(comparison, Number(size), conversions);
    return { buckets, segmentOf: staysPut && !segments.column ? () => WHOLE : undefined };
  }
  if (segments.width === undefined) return { buckets: rangeBuckets(ranged, size) };
  const segmentWidth = BigInt(segments.width);
  const width = segmentWidth < size ? segmentWidth : size;
  return {
    buckets: rangeBuckets(ranged, width),
    segmentOf: ([bucket]) => String(bucket && (BigInt(bucket) * width) / segmentWidth),
  };
}

/** The fingerprints of two sets of rows as those of both. */
export function mergeFingerprints(some: Fingerprint[], others: Fingerprint[]): Fingerprint[] {
  const merged = new Map(some.map((print) => [print[0], print]));
  for (const [bucket, rows, sum] of others) {
    const [, rowsBefore = 0, sumBefore = 0] = merged.get(bucket) ?? [];
    merged.set(bucket, [bucket, rowsBefore + rows, String(BigInt(sumBefore) + BigInt(sum))]);
  }
  return [...merged.values()];
}

/**
 * Equal fingerprints prove their buckets equal. Unequal ones prove nothing, so those rows go on to be judged.
 * Undefined where the task is to stream.
 */
export async function narrowByFingerprints(
  comparison: Comparison,
  { bucketSize, conversions = {} }: RowsTask,
  products: SliceProducts,
): Promise<Narrowing | undefined> {
  if (bucketSize === undefined) return undefined;
  const { sides } = comparison;
  const { buckets, segmentOf } = divide(comparison, BigInt(bucketSize), products.segments, conversions);
  const transferredBytes = { source: 0, target: 0 };
  const prints = await onBothAtOnce(async (name) => {
    const compute = async (side: Side): Promise<Map<Segment, Fingerprint[]>> => {
      const fresh = await fingerprintsOf(comparison, buckets, conversions, name, side);
      transferredBytes[name] += fresh.length * BYTES_PER_FINGERPRINT;
      return groupBy(fresh, segmentOf ?? (() => WHOLE));
    };
    if (!segmentOf) products.noteAllRead(name);
    const lists = await (segmentOf ? products.obtain('fingerprints', name, compute) : compute(sides[name]));
    return new Map([...lists.values()].flat().map(([bucket, rows, sum]) => [bucket, { rows, sum }]));
  });
  const all = [...new Set([...prints.source.keys(), ...prints.target.keys()])];
  const unequal = all.filter((bucket) => {
    const source = prints.source.get(bucket);
    const target = prints.target.get(bucket);
    return source?.rows !== target?.rows || source?.sum !== target?.sum;
  });
  const rowsIn = (some: (string | null)[]): Sides<number> =>
    onBothSides((name) => some.reduce((sum, bucket) => sum + (prints[name].get(bucket)?.rows ?? 0), 0));
  const found = { rows: rowsIn(all), rowsInDoubt: rowsIn(unequal), transferredBytes };
  if (unequal.length === 0) return found;
  if (unequal.length > 1000 && unequal.length * 2 > all.length) return { ...found, rowsInDoubt: found.rows, sides };
  return { ...found, sides: onBothSides((name) => narrowed(sides[name], buckets.holding(unequal, name, sides[name]))) };
}
