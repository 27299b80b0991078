import { onBothSides, otherSide, SIDES, type SideName } from '../../catalog/rules.ts';
import { type Comparison, onBothAtOnce, type Side } from '../comparison.ts';
import type { SliceProducts } from '../reuse/products.ts';
import { type Segment, type Segments, WHOLE } from '../reuse/segments.ts';
import { type Group, gather } from './gather.ts';

const SEGMENT_TYPE = { kind: 'integer', bits: 64, signed: true } as const;

/**
 * Adds the figures of each segment of a slice to its products. Outside the `unalike` segments, the rows check has just
 * proved that both sides hold the same values, so there a server is spared the scan.
 */
export async function gatherBySegment(slice: Comparison, products: SliceProducts, unalike?: Segment[]): Promise<void> {
  const spared = unalike && sideToSpare(slice);
  const figures = await onBothAtOnce((name) =>
    products.obtain(
      'statistics',
      name,
      (side) => figuresOf(slice, products.segments, name, side),
      name === spared ? unalike : undefined,
    ),
  );
  if (!spared) return;
  const own = new Set(unalike);
  for (const [segment, statistics] of figures[otherSide(spared)])
    if (!own.has(segment)) products.add(spared, segment, { statistics });
}

function sideToSpare({ columns, sides }: Comparison): SideName | undefined {
  const isNative = (name: SideName): boolean => columns.every(({ rule }) => rule.native[name]);
  return SIDES.find(
    (name) => !sides[name].local && sides[otherSide(name)].local && (isNative(otherSide(name)) || !isNative(name)),
  );
}

async function figuresOf(
  slice: Comparison,
  segments: Segments,
  name: SideName,
  side: Side,
): Promise<Map<Segment, Group>> {
  const column = { name: 'segment', nativeType: 'bigint', type: SEGMENT_TYPE };
  const rendering = { value: { sql: segments.sql(name), column }, peer: SEGMENT_TYPE };
  const by = segments.column ? [{ ...segments.column, sides: onBothSides(() => rendering) }] : [];
  const measurement = { columns: slice.columns, by, exactSums: false };
  const groups = await gather({ ...slice, sides: { ...slice.sides, [name]: side } }, name, measurement);
  return new Map([...groups.values()].map((group) => [by.length > 0 ? String(group.values[0]) : WHOLE, group]));
}
