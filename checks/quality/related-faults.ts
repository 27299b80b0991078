import type { Constraint } from '../../catalog/pairing.ts';
import type { RowsLink } from '../../cutover/results.ts';
import type { Workbench } from '../../tools/workbench.ts';
import type { ComparedColumn, Comparison } from '../comparison.ts';
import { dayColumn, partitionColumns } from '../rows/locator.ts';
import { partitionTest } from '../rows/strays.ts';
import type { Cells } from './copy.ts';

/*
 * Traces faults along a foreign key. It reads the copies that orphans.ts has made of both sides: `children_` and
 * `parents_` with the side's name, each with a row's `key`, its `link`, and in the mart its `cause`.
 */

/** Gives the cause that a mart row has if it is missing. */
export interface CauseReader {
  columns: ComparedColumn[];
  causeOf(cells: Cells): string | null;
}

export const NO_CAUSES: CauseReader = { columns: [], causeOf: () => null };

export async function causeReader(comparison: Comparison): Promise<CauseReader> {
  if (!comparison.sides.target.snapshot.partitions) return NO_CAUSES;
  const lacksPartition = await partitionTest(comparison);
  const dated = dayColumn(comparison);
  const columns = [...partitionColumns(comparison), ...(dated ? [dated] : [])];
  return {
    columns,
    causeOf(cells) {
      const row = comparison.columns.map((column) => (columns.includes(column) ? cells.text(column) : null));
      return lacksPartition(row) ? 'missing_partition' : null;
    },
  };
}

const MISSING_PARENTS =
  '(SELECT link, min(cause) AS cause FROM parents_source ANTI JOIN parents_target USING (key) GROUP BY link)';

const causeIn = (text: string | null | undefined): RowsLink['cause'] => (text ? 'missing_partition' : undefined);

/** An orphan follows from its parent's being a missing row, or else from its own being an extra one. */
export async function originsOfOrphans(bench: Workbench, { child, parent }: Constraint): Promise<RowsLink[]> {
  const byParents = await bench.session.rows(
    `SELECT parents.cause, count(*) FROM orphans_target JOIN ${MISSING_PARENTS} parents USING (link) GROUP BY 1 ORDER BY 1`,
  );
  const extra = await bench.count(
    `orphans_target ANTI JOIN ${MISSING_PARENTS} USING (link) ANTI JOIN children_source USING (key)`,
  );
  return [
    ...byParents.map(([cause, rows]) => ({
      table: parent,
      kind: 'missing',
      cause: causeIn(cause),
      count: Number(rows),
    })),
    ...(extra > 0 ? [{ table: child, kind: 'extra', count: extra }] : []),
  ];
}

/** The child's missing rows whose parents are in a lost partition. */
export async function lostWithParents(bench: Workbench, { child }: Constraint): Promise<RowsLink[]> {
  const found = await bench.session.rows(
    `SELECT children.cause, count(*)
     FROM (FROM children_source ANTI JOIN children_target USING (key)) children JOIN ${MISSING_PARENTS} parents USING (link)
     WHERE parents.cause IS NOT NULL GROUP BY 1 ORDER BY 1`,
  );
  return found.map(([cause, rows]) => ({ table: child, kind: 'missing', cause: causeIn(cause), count: Number(rows) }));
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
