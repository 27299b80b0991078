import type { Constraint, PlannedPair } from '../../catalog/pairing.ts';
import { alwaysLooksForOrphans } from '../../catalog/relations.ts';
import type { SideName } from '../../catalog/rules.ts';
import { say, words } from '../../catalog/sentence.ts';
import type { RawFinding, RawResult } from '../../cutover/results.ts';
import { plural } from '../../cutover/wording.ts';
import { Unverifiable } from '../../engines/errors.ts';
import type { Workbench } from '../../tools/workbench.ts';
import type { ComparedColumn } from '../comparison.ts';
import { Keys } from '../keyed.ts';
import type { OpenTable } from '../opening.ts';
import { blame, eachRowOf } from './blame.ts';
import { type Copy, copyRecords } from './copy.ts';

/** Pins a pair for as long as `use` runs. */
export type WithOpenTable = (id: string, use: (table: OpenTable) => Promise<void>) => Promise<void>;

/**
 * Between equal tables a foreign key holds as it does in the mart. A child can break it only by a new row or a changed
 * reference, and a parent only by a lost row or a changed key; each looks for what it may have broken itself.
 */
export function constraintsInDoubt(pair: PlannedPair, result: RawResult): Constraint[] {
  const { verdict, rows, changedCells = {}, reading } = result;
  if (verdict === 'unverified' || reading?.scope === 'sample') return [];
  const changed = (columns: string[]): boolean => columns.some((name) => Object.hasOwn(changedCells, name));
  const always = alwaysLooksForOrphans(pair);
  return (pair.constraints ?? []).filter(
    ({ child, columns, parent, parentColumns }) =>
      (child === pair.id && (always || rows?.extra || changed(columns))) ||
      (parent === pair.id && ((always && !rows) || rows?.missing || changed(parentColumns))),
  );
}

export function identityOfConstraint(own: string, constraint: Constraint): Pick<RawFinding, 'kind' | 'column'> {
  const { child, columns, parent, parentColumns } = constraint;
  return child === own
    ? { kind: `foreign_key_to_${parent}`, column: columns.join(', ') }
    : { kind: `foreign_key_from_${child}.${columns.join('+')}`, column: parentColumns.join(', ') };
}

function compared({ comparison, plan }: OpenTable, names: string[]): ComparedColumn[] {
  return names.map((name) => {
    const found = comparison.columns.find((column) => column.name === name);
    if (!found) throw new Unverifiable(say`${words(plan.id)}.${words(name)} is not compared as it stands`);
    return found;
  });
}

/** Finds the rows of the child that have no parent. The mart is read only if the lake has some. */
export async function checkConstraint(
  bench: Workbench,
  own: string,
  constraint: Constraint,
  visit: WithOpenTable,
): Promise<RawFinding[]> {
  const { child, parent } = constraint;
  const findOrphans = async (side: SideName): Promise<number> => {
    const copy = (id: string, describe: (table: OpenTable) => Copy): Promise<void> =>
      visit(id, (table) => copyRecords(bench, side, table.comparison.sides[side], describe(table)));
    // A parent is loaded before its child, so it is read after it.
    await copy(child, (table) => {
      const columns = compared(table, constraint.columns);
      const identity = [...new Set([...new Keys(table.comparison).columns, ...columns])];
      // Another table's values would be masked as if they were this one's.
      const shown = child === own ? [...new Set([...identity.slice(0, 4), ...columns])] : undefined;
      return {
        table: 'children',
        fields: ['link', 'id', 'shown'],
        columns: identity,
        records: (cells) =>
          columns.some((column) => cells.value(column) === null)
            ? []
            : [[cells.id(columns), cells.id(identity), shown ? cells.shown(shown) : null]],
      };
    });
    await copy(parent, (table) => {
      const columns = compared(table, constraint.parentColumns);
      return { table: 'parents', fields: ['link'], columns, records: (cells) => [[cells.id(columns)]] };
    });
    await bench.create(`orphans_${side}`, `SELECT '${side}' AS side, * FROM children ANTI JOIN parents USING (link)`);
    return bench.count(`orphans_${side}`);
  };
  if ((await findOrphans('target')) === 0) return [];
  await findOrphans('source');
  const subject = words(`\`${constraint.columns.join(', ')}\`${child === own ? '' : ` of ${child}`}`);
  return blame(
    bench,
    {
      select: eachRowOf('(FROM orphans_source UNION ALL FROM orphans_target)'),
      describe: (count) => say`${subject} refers to no row of ${words(parent)} in ${plural(count, 'row')}`,
    },
    identityOfConstraint(own, constraint),
  );
}
