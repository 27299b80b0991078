import { allRows, oneIf } from '../../engines/sql/select.ts';
import { type Comparison, narrowed, type Side } from '../comparison.ts';
import type { OpenTable } from '../opening.ts';

/** The table as a plan's queries see it: a change log with all its versions and deletions. */
export function asStored({ comparison }: OpenTable): Comparison {
  const { rules, sides } = comparison;
  if (!rules.latest_by && !rules.deleted_when) return comparison;
  const { target } = sides;
  // `where` is the last filter. After `latest_by` it chooses keys, and would pick the wrong versions of them.
  const filters = rules.where?.target === undefined || rules.latest_by ? [] : target.rows.filters.slice(-1);
  return {
    ...comparison,
    sides: { ...sides, target: { ...target, rows: { ...allRows(target.snapshot.relation), filters } } },
  };
}

/** The latest rows of a log's keys that `where` leaves out. A plan reloads none of them, so it must remove none. */
export function keysOutsideWhere({ comparison: { rules, sides }, unfiltered }: OpenTable): Side | undefined {
  if (!rules.latest_by || rules.where?.target === undefined) return undefined;
  const where = sides.target.rows.filters.at(-1) as string;
  return narrowed({ ...sides.target, rows: unfiltered.target }, `${oneIf(where)} = 0`);
}
