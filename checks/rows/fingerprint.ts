import { onBothSides, type SideName, type Sides } from '../../catalog/rules.ts';
import { fromClause } from '../../engines/engine.ts';
import { Unverifiable } from '../../engines/errors.ts';
import { type Comparison, narrowed, onBothAtOnce, type Side } from '../comparison.ts';
import { type Buckets, chooseBuckets } from './buckets.ts';
import { rowEncoding } from './encoding.ts';

/** For each bucket, its number of rows and the sum of their hashes. */
export type Fingerprints = Map<string | null, { rows: number; sum: bigint }>;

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

export async function fingerprintsOf(
  { columns }: Comparison,
  buckets: Buckets,
  name: SideName,
  side: Side,
): Promise<Fingerprints> {
  const { snapshot } = side;
  const hash = snapshot.dialect.hash(rowEncoding(columns, name, side));
  const rows = await snapshot.query(
    `SELECT ${buckets.of(name, side)}, count(*), sum(${hash}) ${fromClause(side.rows)} GROUP BY 1`,
  );
  return new Map(
    rows.map(([bucket = null, count, sum]) => {
      if (!sum || BigInt(sum) >= BigInt(count as string) * HASH_LIMIT) {
        throw new Unverifiable("A row could not be hashed: its text is larger than the server's `max_allowed_packet`.");
      }
      return [bucket, { rows: Number(count), sum: BigInt(sum) }];
    }),
  );
}

/** Equal fingerprints prove their buckets equal. Unequal ones prove nothing, so those rows go on to be judged. */
export async function narrowByFingerprints(comparison: Comparison, estimatedRows: number): Promise<Narrowing> {
  const { sides } = comparison;
  const buckets = await chooseBuckets(
    comparison,
    Math.min(MOST_BUCKETS, Math.ceil(Math.max(estimatedRows, 4096) / ROWS_PER_BUCKET)),
  );
  const prints = await onBothAtOnce((name) => fingerprintsOf(comparison, buckets, name, sides[name]));
  const all = [...new Set([...prints.source.keys(), ...prints.target.keys()])];
  const unequal = all.filter((bucket) => {
    const [source, target] = [prints.source.get(bucket), prints.target.get(bucket)];
    return source?.rows !== target?.rows || source?.sum !== target?.sum;
  });
  const rowsIn = (some: (string | null)[]): Sides<number> =>
    onBothSides((name) => some.reduce((sum, bucket) => sum + (prints[name].get(bucket)?.rows ?? 0), 0));
  const transferredBytes = onBothSides((name) => prints[name].size * BYTES_PER_FINGERPRINT);
  const found = { rows: rowsIn(all), rowsInDoubt: rowsIn(unequal), transferredBytes };
  if (unequal.length === 0) return found;
  if (unequal.length > 1000 && unequal.length * 2 > all.length) return { ...found, rowsInDoubt: found.rows, sides };
  return { ...found, sides: onBothSides((name) => narrowed(sides[name], buckets.holding(unequal, name, sides[name]))) };
}
