import { groupBy } from '../../catalog/names.ts';
import { onBothSides, type SideName, type Sides } from '../../catalog/rules.ts';
import { Unverifiable } from '../../engines/errors.ts';
import { type Comparison, narrowed, onBothAtOnce, type Side } from '../comparison.ts';
import type { Segment } from '../reuse/memory.ts';
import type { Segments } from '../reuse/segments.ts';
import { type Buckets, hashBuckets, isPlainInteger, rangeBuckets, rangeWidth } from './buckets.ts';
import { rowHash } from './encoding.ts';

/** A bucket, its number of rows, and the sum of their hashes. */
type Fingerprint = [bucket: string | null, rows: number, sum: string];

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
  name: SideName,
  side: Side,
): Promise<Fingerprint[]> {
  const bucketSql = buckets.of(name, side);
  const rows = await side.snapshot.query({
    ...side.rows,
    columns: [bucketSql, side.snapshot.dialect.count(), `sum(${rowHash(columns, name, side)})`],
    groupBy: [bucketSql],
  });
  return rows.map(([bucket = null, count, sum]) => {
    if (sum && BigInt(sum) < BigInt(count as string) * HASH_LIMIT) return [bucket, Number(count), sum];
    throw new Unverifiable("A row could not be hashed: its text is larger than the server's `max_allowed_packet`.");
  });
}

interface Division {
  buckets: Buckets;
  /** Present where each bucket lies within one segment, so that fingerprints can be kept with it. */
  segmentOf?(print: Fingerprint): Segment;
}

async function divide(comparison: Comparison, estimatedRows: number, segments?: Segments): Promise<Division> {
  const count = Math.min(MOST_BUCKETS, Math.ceil(Math.max(estimatedRows, 4096) / ROWS_PER_BUCKET));
  const [key, ...others] = comparison.key;
  const ranged = key && others.length === 0 && isPlainInteger(key) ? key : undefined;
  const size = BigInt(segments?.next.buckets ?? (ranged ? await rangeWidth(comparison, ranged, count) : count));
  if (segments) segments.next.buckets = String(size);
  if (!ranged)
    return {
      buckets: hashBuckets(comparison, Number(size)),
      segmentOf: segments && !segments.column ? () => '0' : undefined,
    };
  const width = segments && segments.width < size ? segments.width : size;
  const segmentOf =
    segments && (([bucket]: Fingerprint): Segment => String(bucket && (BigInt(bucket) * width) / segments.width));
  return { buckets: rangeBuckets(ranged, width), segmentOf };
}

/** Equal fingerprints prove their buckets equal. Unequal ones prove nothing, so those rows go on to be judged. */
export async function narrowByFingerprints(
  comparison: Comparison,
  estimatedRows: number,
  segments?: Segments,
): Promise<Narrowing> {
  const { buckets, segmentOf } = await divide(comparison, estimatedRows, segments);
  await segments?.marked;
  const unsettled = segments?.unsettled;
  const sides = onBothSides((name) => segments?.side(name, unsettled) ?? comparison.sides[name]);
  const transferredBytes = { source: 0, target: 0 };
  const prints = await onBothAtOnce(async (name) => {
    const compute = async (side: Side): Promise<Map<Segment, Fingerprint[]>> => {
      const fresh = await fingerprintsOf(comparison, buckets, name, side);
      transferredBytes[name] += fresh.length * BYTES_PER_FINGERPRINT;
      return groupBy(fresh, segmentOf ?? (() => ''));
    };
    if (!segmentOf) segments?.noteRead(name, unsettled);
    const lists =
      segments && segmentOf
        ? await segments.products('fingerprints', name, unsettled, compute)
        : await compute(sides[name]);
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
