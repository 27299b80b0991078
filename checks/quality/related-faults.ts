import type { Constraint } from '../../catalog/pairing.ts';
import type { RowsLink } from '../../cutover/results.ts';
import type { Workbench } from '../../tools/workbench.ts';
import type { ComparedColumn, Comparison } from '../comparison.ts';
import { derivedPartitions } from '../rows/derived-partitions.ts';
import { partnerInLake } from '../rows/locator.ts';
import { dateColumns } from '../rows/row-days.ts';
import { partitionTest } from '../rows/strays.ts';
import type { Cells } from './copy.ts';

/*
 * Traces faults along a foreign key. It reads the copies that orphans.ts has made of both sides: `children_` and
 * `parents_` with the side's name, each with a row's `key`, its `link`, and in the mart the partition that is `lost`.
 */

/** Names the partition of a mart row if the lake lacks it. */
export interface LossReader {
  columns: ComparedColumn[];
  lostPartitionOf(cells: Cells): string | null;
}

export const NO_LOSSES: LossReader = { columns: [], lostPartitionOf: () => null };

export async function lossReader(comparison: Comparison): Promise<LossReader> {
  const { partitions } = comparison.sides.target.snapshot;
  if (!partitions) return NO_LOSSES;
  const lacksPartition = await partitionTest(comparison);
  const derivedOf = await derivedPartitions(comparison);
  const compared = partitions.columns.flatMap((name) => partnerInLake(comparison, name) ?? []);
  const columns = [...compared, ...dateColumns(comparison)];
  return {
    columns,
    lostPartitionOf(cells) {
      const row = comparison.columns.map((column) => (columns.includes(column) ? cells.text(column) : null));
      return lacksPartition(row) ? (derivedOf?.(row, 'source')?.name ?? cells.id(compared)) : null;
    },
  };
}

const MISSING_PARENTS =
  '(SELECT link, min(lost) AS lost FROM parents_source ANTI JOIN parents_target USING (key) GROUP BY link)';

const causeOf = (isLost: number | undefined): RowsLink['cause'] => (isLost ? 'missing_partition' : undefined);

/** An orphan follows from its parent's being a missing row, or else from its own being an extra one. */
export async function originsOfOrphans(bench: Workbench, { child, parent }: Constraint): Promise<RowsLink[]> {
  const byParents = await bench.numbers(
    `SELECT (parents.lost IS NOT NULL)::INTEGER, count(*)
     FROM orphans_target JOIN ${MISSING_PARENTS} parents USING (link) GROUP BY 1 ORDER BY 1 DESC`,
  );
  const extra = await bench.count(
    `orphans_target ANTI JOIN ${MISSING_PARENTS} USING (link) ANTI JOIN children_source USING (key)`,
  );
  return [
    ...byParents.map(([isLost, count]) => ({ table: parent, kind: 'missing', cause: causeOf(isLost), count })),
    ...(extra > 0 ? [{ table: child, kind: 'extra', count: extra }] : []),
  ];
}

/** The child's missing rows whose parents are in a lost partition, unless other children of that partition did arrive. */
export async function lostWithParents(bench: Workbench, { child }: Constraint): Promise<RowsLink[]> {
  const found = await bench.numbers(
    `SELECT (children.lost IS NOT NULL)::INTEGER, count(*)
     FROM (FROM children_source ANTI JOIN children_target USING (key)) children JOIN ${MISSING_PARENTS} parents USING (link)
     ANTI JOIN (SELECT parents.lost FROM orphans_target JOIN ${MISSING_PARENTS} parents USING (link)) arrived
       ON arrived.lost = parents.lost
     WHERE parents.lost IS NOT NULL GROUP BY 1 ORDER BY 1 DESC`,
  );
  return found.map(([isLost, count]) => ({ table: child, kind: 'missing', cause: causeOf(isLost), count }));
}

/** The child's surplus copies, if the rows that the lake has again are just those whose parents it has again. */
export async function repeatedWithParents(bench: Workbench, { parent }: Constraint): Promise<RowsLink[]> {
  const [[count = 0, unlike] = []] = await bench.numbers(
    `SELECT sum(children.copies - 1), count(*) FILTER (children.copies <> coalesce(parents.copies, 1))
     FROM (SELECT link, count(*) AS copies FROM children_target GROUP BY key, link) children
     LEFT JOIN (SELECT link, count(*) AS copies FROM parents_target GROUP BY link) parents USING (link)`,
  );
  return count > 0 && unlike === 0 ? [{ table: parent, kind: 'extra', cause: 'duplicate_load', count }] : [];
}
