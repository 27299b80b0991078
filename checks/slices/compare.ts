import type { Raw } from '../../catalog/raw.ts';
import { onBothSides } from '../../catalog/rules.ts';
import type { Difference } from '../../cutover/results.ts';
import { type Comparison, within } from '../comparison.ts';
import { SliceProducts } from '../reuse/products.ts';
import { Segments } from '../reuse/segments.ts';
import { compareRows } from '../rows/compare.ts';
import { gatherBySegment } from '../statistics/by-segment.ts';
import type { PartialResult, Slice } from './slice.ts';

/** Compares the rows of one slice, and gathers its statistics. Any worker that has both snapshots can do it. */
export async function compareSlice(
  table: Comparison,
  slice: Slice,
  onDifference?: (difference: Difference<Raw>) => void,
): Promise<PartialResult> {
  table.progress?.enterSlice(slice.place, slice.estimatedRows);
  try {
    return await compareAndGather(table, slice, onDifference);
  } finally {
    table.progress?.leaveSlice();
  }
}

async function compareAndGather(
  table: Comparison,
  slice: Slice,
  onDifference?: (difference: Difference<Raw>) => void,
): Promise<PartialResult> {
  const part = within(table, slice.where);
  const products = new SliceProducts(part, new Segments(part, slice.segmentWidth), slice.kept);
  const rows = slice.rows && (await compareRows({ table, part, products }, slice.rows, onDifference));
  if (slice.gathersStatistics) {
    table.progress?.begin('statistics');
    const unalike = rows && [...new Set([...rows.differingSegments, ...Object.keys(rows.absorbed)])];
    await gatherBySegment(part, products, slice.segmentWidth === undefined ? undefined : unalike);
  }
  return { rows, products: products.used, reused: onBothSides((name) => [...products.unread[name]]) };
}

export async function* compareInTurn(
  table: Comparison,
  slices: Slice[],
  onDifference?: (difference: Difference<Raw>) => void,
): AsyncIterable<PartialResult> {
  for (const slice of slices) yield await compareSlice(table, slice, onDifference);
}
