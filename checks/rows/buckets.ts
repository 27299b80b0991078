import { SIDES, type SideName } from '../../catalog/rules.ts';
import { anyOf } from '../../engines/sql/select.ts';
import type { Range } from '../../engines/sql/values.ts';
import { type ComparedColumn, type Comparison, onBothAtOnce, type Side } from '../comparison.ts';
import type { Conversions } from '../conversions/conversion.ts';
import { rowHash } from './encoding.ts';

/** Divides both sides so that identical rows fall into buckets of the same name. NULL is a name too. */
export interface Buckets {
  of(name: SideName, side: Side): string;
  /** A filter for the rows of these buckets. */
  holding(buckets: (string | null)[], name: SideName, side: Side): string;
}

const MOST_RANGES = 400;

/** A column that every engine divides alike, and whose equal values are the same integer on both sides. */
export function isPlainInteger({ sides, rule }: ComparedColumn): boolean {
  const isInteger = (side: SideName): boolean => {
    const { type, asText } = sides[side].value.column;
    return type.kind === 'integer' && !type.bitField && !asText && rule.native[side];
  };
  return rule.tolerance === undefined && SIDES.every(isInteger);
}

function listed({ snapshot }: Side, bucket: string, names: (string | null)[]): string {
  const numbers = names.filter((name) => name !== null);
  return anyOf([
    ...(numbers.length > 0 ? [snapshot.dialect.isAmong(bucket, { type: 'integer', values: numbers })] : []),
    ...(names.includes(null) ? [`${bucket} IS NULL`] : []),
  ]);
}

/** Ranges of an integer column, which an index can fetch. Division is toward zero, so bucket 0 is twice as wide. */
export function rangeBuckets(column: ComparedColumn, width: bigint): Buckets {
  const numberOf = (name: SideName, side: Side): string => side.snapshot.dialect.sortable(column.sides[name].value);
  const of: Buckets['of'] = (name, side) => side.snapshot.dialect.divide(numberOf(name, side), width);
  const holding: Buckets['holding'] = (buckets, name, side) => {
    const runs: Range[] = [];
    for (const bucket of buckets
      .flatMap((text) => (text === null ? [] : [BigInt(text)]))
      .sort((a, b) => (a < b ? -1 : 1))) {
      const last = runs.at(-1);
      if (last?.[1] === bucket - 1n) last[1] = bucket;
      else runs.push([bucket, bucket]);
    }
    const { sql } = column.sides[name].value;
    // A local engine has no index to use, and tests a list faster than many ranges.
    if (runs.length > (side.local ? 16 : MOST_RANGES))
      return listed(side, width === 1n ? sql : of(name, side), buckets);
    const ranges = runs.map(
      ([first, last]): Range => [
        first * width - (first > 0n ? 0n : width - 1n),
        last * width + (last < 0n ? 0n : width - 1n),
      ],
    );
    const isWithin = side.snapshot.dialect.isWithin(sql, ranges);
    return buckets.includes(null) ? anyOf([isWithin, `${sql} IS NULL`]) : isWithin;
  };
  return { of, holding };
}

/** The width that divides the values of both sides into about so many ranges. It is a power of two, so ranges nest. */
export async function rangeWidth({ sides }: Comparison, column: ComparedColumn, ranges: number): Promise<bigint> {
  const extremes = await onBothAtOnce(async (name) => {
    const { snapshot, rows } = sides[name];
    const { sql } = column.sides[name].value;
    return (await snapshot.query({ ...rows, columns: [`min(${sql})`, `max(${sql})`] }))[0] ?? [];
  });
  const values = [...extremes.source, ...extremes.target].flatMap((text) => (text === null ? [] : [BigInt(text)]));
  values.sort((a, b) => (a < b ? -1 : 1));
  const width = ((values.at(-1) ?? 0n) - (values[0] ?? 0n)) / BigInt(ranges) + 1n;
  return 1n << BigInt(width.toString(2).length - 1);
}

/**
 * Hashing the key's exact text keeps collation out of it. Partners that spell their key differently fall into two
 * buckets. Each then lacks a twin in its own, so both buckets differ and both rows reach the judge.
 */
export function hashBuckets({ key, columns }: Comparison, count: number, conversions?: Conversions): Buckets {
  const of: Buckets['of'] = (name, side) =>
    side.snapshot.dialect.remainder(rowHash(key.length > 0 ? key : columns, name, side, conversions), count);
  return { of, holding: (buckets, name, side) => listed(side, of(name, side), buckets) };
}
