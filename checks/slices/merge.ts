import type { Raw } from '../../catalog/raw.ts';
import { onBothSides, SIDES, type Sides } from '../../catalog/rules.ts';
import type { Difference } from '../../cutover/results.ts';
import type { ComparedColumn, Comparison } from '../comparison.ts';
import { DifferingKeys } from '../live/differing.ts';
import type { AbsorbedByColumn, Products, SegmentFindings } from '../reuse/saved-work.ts';
import type { Segment } from '../reuse/segments.ts';
import { mergeAbsorbed } from '../rows/absorption.ts';
import { Differences } from '../rows/differences.ts';
import { mergeFingerprints } from '../rows/fingerprint.ts';
import type { Group } from '../statistics/gather.ts';
import { mergeGroups } from '../statistics/groups.ts';
import type { PartialResult, PartialRows } from './slice.ts';

/** The partial results of a table, added up. It reads nothing, and the counts do not depend on their order. */
export class MergedResult implements SegmentFindings {
  readonly totals: Sides<number> = { source: 0, target: 0 };
  readonly transferredBytes: Sides<number> = { source: 0, target: 0 };
  readonly differences: Differences;
  readonly differingKeys: DifferingKeys;
  differing?: Set<Segment>;
  readonly absorbed: SegmentFindings['absorbed'] = {};
  readonly products: SegmentFindings['products'] = { source: {}, target: {} };
  readonly reused: Sides<Segment[]> = { source: [], target: [] };

  constructor(
    private readonly table: Comparison,
    onDifference?: (difference: Difference<Raw>) => void,
  ) {
    this.differences = new Differences(table, onDifference);
    this.differingKeys = new DifferingKeys(table);
  }

  add({ rows, products, reused }: PartialResult): void {
    if (rows) this.addRows(rows);
    for (const name of SIDES) {
      this.reused[name].push(...reused[name]);
      for (const [segment, own] of Object.entries(products[name]))
        this.products[name][segment] = mergeProducts(this.table.columns, this.products[name][segment] ?? {}, own);
    }
  }

  get absorbedInAll(): AbsorbedByColumn | undefined {
    return mergeAbsorbed(Object.values(this.absorbed));
  }

  get statistics(): Sides<Group> {
    return onBothSides((name) =>
      mergeGroups(
        this.table.columns,
        Object.values(this.products[name]).flatMap(({ statistics }) => statistics ?? []),
      ),
    );
  }

  private addRows(rows: PartialRows): void {
    for (const name of SIDES) {
      this.totals[name] += rows.totals[name];
      this.transferredBytes[name] += rows.transferredBytes[name];
    }
    if (rows.differences) this.differences.merge(rows.differences);
    if (rows.differingKeys) this.differingKeys.merge(rows.differingKeys);
    this.differing = new Set([...(this.differing ?? []), ...rows.differingSegments]);
    for (const [segment, absorbed] of Object.entries(rows.absorbed))
      this.absorbed[segment] = mergeAbsorbed([this.absorbed[segment], absorbed]);
  }
}

export async function mergePartials(
  table: Comparison,
  partials: (Iterable<PartialResult> | AsyncIterable<PartialResult>)[],
  onDifference?: (difference: Difference<Raw>) => void,
): Promise<MergedResult> {
  const merged = new MergedResult(table, onDifference);
  for (const some of partials) for await (const partial of some) merged.add(partial);
  return merged;
}

/** Two slices share a segment where they are classes of a hash. */
function mergeProducts(columns: ComparedColumn[], some: Products, others: Products): Products {
  const merged = { ...some, ...others };
  if (some.statistics && others.statistics)
    merged.statistics = mergeGroups(columns, [some.statistics, others.statistics]);
  if (some.fingerprints && others.fingerprints)
    merged.fingerprints = mergeFingerprints(some.fingerprints, others.fingerprints);
  return merged;
}
