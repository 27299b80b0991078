import { onBothSides, otherSide, SIDES, type SideName, type Sides } from '../../catalog/rules.ts';
import { type Comparison, onBothAtOnce } from '../comparison.ts';
import type { Segment } from '../reuse/memory.ts';
import type { Segments } from '../reuse/segments.ts';
import { type Group, type Groups, gather } from './gather.ts';
import { mergeGroups } from './groups.ts';

const SEGMENT_TYPE = { kind: 'integer', bits: 64, signed: true } as const;

/**
 * Each side's figures as one group, merged from those of its segments. A segment's figures are kept while it is
 * unchanged. Where the rows check has just proved that both sides hold the same values, a server is spared the scan.
 */
export async function gatherBySegment(comparison: Comparison, segments: Segments): Promise<Sides<Groups>> {
  const { columns, sides } = comparison;
  const { unalike } = segments;
  const isNative = (name: SideName): boolean => columns.every(({ rule }) => rule.native[name]);
  const spared = SIDES.find(
    (name) =>
      unalike && !sides[name].local && sides[otherSide(name)].local && (isNative(otherSide(name)) || !isNative(name)),
  );

  const parts = await onBothAtOnce((name) => {
    const column = { name: 'segment', nativeType: 'bigint', type: SEGMENT_TYPE };
    const rendering = { value: { sql: segments.sql(name), column }, peer: SEGMENT_TYPE };
    const by = segments.column ? [{ ...segments.column, sides: onBothSides(() => rendering) }] : [];
    return segments.products(
      'statistics',
      name,
      name === spared ? unalike : undefined,
      async (side): Promise<Map<Segment, Group>> => {
        const groups = await gather({ ...comparison, sides: { ...sides, [name]: side } }, name, {
          columns,
          by,
          exactSums: false,
        });
        return new Map([...groups.values()].map((group) => [by.length > 0 ? String(group.values[0]) : '0', group]));
      },
    );
  });
  if (spared) {
    const own = new Set(unalike);
    for (const [segment, group] of parts[otherSide(spared)]) if (!own.has(segment)) parts[spared].set(segment, group);
  }
  return onBothSides((name) => new Map([['[]', mergeGroups(columns, parts[name].values())]]));
}
