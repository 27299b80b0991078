import { groupBy } from '../../catalog/names.ts';
import { onBothSides, type SideName, type Sides } from '../../catalog/rules.ts';
import { fromClause } from '../../engines/engine.ts';
import { Unverifiable } from '../../engines/errors.ts';
import { type Comparison, narrowed, onBothAtOnce, type Side } from '../comparison.ts';
import type { Segment } from '../reuse/memory.ts';
import type { Segments } from '../reuse/segments.ts';
import { type Buckets, hashBuckets, isPlainInteger, rangeBuckets, rangeWidth } from './buckets.ts';
import { rowEncoding } from './encoding.ts';

/** A bucket, its number of rows, and the sum of their hashes. Fingerprints of the same bucket add. */
type Fingerprint = [bucket: string | null, rows: number, sum: string];

export interface Narrowing {
  /** Both sides, cut down to the buckets whose fingerprints differ. Absent when none does. */
  sides?: Sides<Side>;
  rows: Sides<number>;
  /** How many rows those buckets hold. */
  rowsInDoubt: Sides<number>;
  transferredBytes: Sides<number>;
}

const ROWS_PER_BUCKET = 128;
const MOST_BUCKETS = 131_072;
const BYTES_PER_FINGERPRINT = 48;
const HASH_LIMIT = 2n ** 60n;

async function fingerprintsOf(
  { columns }: Comparison,
  bucket: string,
  segment: string | undefined,
  name: SideName,
  side: Side,
): Promise<Map<Segment, Fingerprint[]>> {
  const { snapshot } = side;
  const hash = snapshot.dialect.hash(rowEncoding(columns, name, side));
  const items = [bucket, 'count(*)', `sum(${hash})`, ...(segment ? [segment] : [])];
  const rows = await snapshot.query(
    `SELECT ${items.join(', ')} ${fromClause(side.rows)} GROUP BY 1${segment ? ', 4' : ''}`,
  );
  if (rows.some(([, count, sum]) => !sum || BigInt(sum) >= BigInt(count as string) * HASH_LIMIT)) {
    throw new Unverifiable("A row could not be hashed: its text is larger than the server's `max_allowed_packet`.");
  }
  const bySegment = [...groupBy(rows, (row) => String(row[3]))];
  return new Map(
    bySegment.map(([id, own]) => [
      id,
      own.map(([name = null, count, sum]): Fingerprint => [name, Number(count), sum as string]),
    ]),
  );
}

/** Fingerprints can be kept by segment where buckets do not scatter over them. The buckets must then stay as they are. */
async function chooseBuckets(
  comparison: Comparison,
  estimatedRows: number,
  segments?: Segments,
): Promise<{ buckets: Buckets; keptBy?: Segments }> {
  const count = Math.min(MOST_BUCKETS, Math.ceil(Math.max(estimatedRows, 4096) / ROWS_PER_BUCKET));
  const [key, ...others] = comparison.key;
  const ranged = key && others.length === 0 && isPlainInteger(key) ? key : undefined;
  const keptBy = segments?.column === ranged ? segments : undefined;
  const size = keptBy?.next.buckets ?? String(ranged ? await rangeWidth(comparison, ranged, count) : count);
  if (keptBy) keptBy.next.buckets = size;
  return { buckets: ranged ? rangeBuckets(ranged, BigInt(size)) : hashBuckets(comparison, Number(size)), keptBy };
}

/** Equal fingerprints prove their buckets equal. Unequal ones prove nothing, so those rows go on to be judged. */
export async function narrowByFingerprints(
  comparison: Comparison,
  estimatedRows: number,
  segments?: Segments,
): Promise<Narrowing> {
  const { buckets, keptBy } = await chooseBuckets(comparison, estimatedRows, segments);
  const unsettled = segments?.unsettled;
  const sides = onBothSides((name) => segments?.side(name, unsettled) ?? comparison.sides[name]);
  const transferredBytes = { source: 0, target: 0 };
  const prints = await onBothAtOnce(async (name) => {
    const compute = async (side: Side): Promise<Map<Segment, Fingerprint[]>> => {
      const fresh = await fingerprintsOf(comparison, buckets.of(name, side), keptBy?.sql(name), name, side);
      for (const list of fresh.values()) transferredBytes[name] += list.length * BYTES_PER_FINGERPRINT;
      return fresh;
    };
    if (!keptBy) segments?.noteRead(name, unsettled);
    const lists = keptBy
      ? await keptBy.products('fingerprints', name, unsettled, compute)
      : [...(await compute(sides[name])).values()];
    const sums = new Map<string | null, { rows: number; sum: bigint }>();
    for (const [bucket, rows, sum] of lists.flat()) {
      const before = sums.get(bucket);
      sums.set(bucket, { rows: rows + (before?.rows ?? 0), sum: BigInt(sum) + (before?.sum ?? 0n) });
    }
    return sums;
  });
  const all = [...new Set([...prints.source.keys(), ...prints.target.keys()])];
  const unequal = all.filter((bucket) => {
    const [source, target] = [prints.source.get(bucket), prints.target.get(bucket)];
    return source?.rows !== target?.rows || source?.sum !== target?.sum;
  });
  const rowsIn = (some: (string | null)[]): Sides<number> =>
    onBothSides((name) => some.reduce((sum, bucket) => sum + (prints[name].get(bucket)?.rows ?? 0), 0));
  const found = { rows: rowsIn(all), rowsInDoubt: rowsIn(unequal), transferredBytes };
  if (unequal.length === 0) return found;
  if (unequal.length > 1000 && unequal.length * 2 > all.length) return { ...found, rowsInDoubt: found.rows, sides };
  return { ...found, sides: onBothSides((name) => narrowed(sides[name], buckets.holding(unequal, name, sides[name]))) };
}
