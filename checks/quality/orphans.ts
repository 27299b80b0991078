import type { Constraint, PlannedPair } from '../../catalog/pairing.ts';
import { alwaysLooksForOrphans } from '../../catalog/relations.ts';
import type { SideName } from '../../catalog/rules.ts';
import { say, words } from '../../catalog/sentence.ts';
import type { Cause, RawFinding, RawResult, RowsLink } from '../../cutover/results.ts';
import { plural } from '../../cutover/wording.ts';
import type { Row } from '../../engines/engine.ts';
import { Unverifiable } from '../../engines/errors.ts';
import type { Workbench } from '../../tools/workbench.ts';
import type { ComparedColumn } from '../comparison.ts';
import { Keys } from '../keyed.ts';
import type { OpenTable } from '../opening.ts';
import { blame, eachRowOf } from './blame.ts';
import { type Cells, type Copy, copyRecords } from './copy.ts';
import { lossReader, lostWithParents, NO_LOSSES, originsOfOrphans, repeatedWithParents } from './related-faults.ts';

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

/** What is copied of each row, besides its key and its lost partition. */
interface RowCopy extends Pick<Copy, 'fields' | 'columns'> {
  name: string;
  record(cells: Cells): Row;
}

export interface ConstraintOutcome {
  findings: RawFinding[];
  /** The child's rows that are missing with the parent's lost partition. */
  lost: RowsLink[];
  /** The parent's double load, if the child's came with it. */
  repeated: RowsLink[];
}

/**
 * Finds the rows of the child that have no parent. The mart is read only if the lake has some, or if `own` is the
 * parent and has lost a partition, which may have taken the children along.
 */
export async function checkConstraint(
  bench: Workbench,
  own: RawResult,
  constraint: Constraint,
  visit: WithOpenTable,
): Promise<ConstraintOutcome> {
  const { child, columns, parent } = constraint;
  const has = (wanted: Cause): boolean => own.findings.some(({ cause }) => cause === wanted);
  const tracesLoss = child !== own.id && has('missing_partition');
  const orphans = await findOrphans(bench, 'target', own.id, constraint, visit);
  const repeated = parent !== own.id && has('duplicate_load') ? await repeatedWithParents(bench, constraint) : [];
  if (orphans === 0 && !tracesLoss) return { findings: [], lost: [], repeated };
  await findOrphans(bench, 'source', own.id, constraint, visit);
  const lost = tracesLoss ? await lostWithParents(bench, constraint) : [];
  if (orphans === 0) return { findings: [], lost, repeated };

  const subject = words(`\`${columns.join(', ')}\`${child === own.id ? '' : ` of ${child}`}`);
  const blamed = await blame(
    bench,
    {
      select: eachRowOf('(FROM orphans_source UNION ALL FROM orphans_target)'),
      describe: (count) => say`${subject} refers to no row of ${words(parent)} in ${plural(count, 'row')}`,
    },
    identityOfConstraint(own.id, constraint),
  );
  const follows = await originsOfOrphans(bench, constraint);
  const findings = blamed.map((finding) => ({
    ...finding,
    foreignKey: `${child} (${columns.join(', ')}) to ${parent}`,
    ...(finding.severity === 'error' && follows.length > 0 && { follows }),
  }));
  return { findings, lost, repeated };
}

/** Copies one side of both tables, and counts its orphans. */
async function findOrphans(
  bench: Workbench,
  side: SideName,
  own: string,
  constraint: Constraint,
  visit: WithOpenTable,
): Promise<number> {
  const copy = (id: string, describe: (table: OpenTable, key: ComparedColumn[]) => RowCopy): Promise<void> =>
    visit(id, async (table) => {
      const { comparison } = table;
      const key = new Keys(comparison).columns;
      const losses = side === 'source' ? await lossReader(comparison) : NO_LOSSES;
      const { name, fields, columns, record } = describe(table, key);
      await copyRecords(bench, side, comparison.sides[side], {
        table: `${name}_${side}`,
        fields: ['key', 'lost', ...fields],
        columns: [...key, ...losses.columns, ...columns],
        records: (cells) => [[cells.id(key), losses.lostPartitionOf(cells), ...record(cells)]],
      });
    });
  // A parent is loaded before its child, so it is read after it.
  await copy(constraint.child, (table, key) => {
    const columns = compared(table, constraint.columns);
    const identity = [...new Set([...key, ...columns])];
    // Another table's values would be masked as if they were this one's.
    const shown = constraint.child === own ? [...new Set([...identity.slice(0, 4), ...columns])] : undefined;
    return {
      name: 'children',
      fields: ['link', 'id', 'shown'],
      columns,
      record: (cells) =>
        columns.some((column) => cells.value(column) === null)
          ? [null, null, null]
          : [cells.id(columns), cells.id(identity), shown ? cells.shown(shown) : null],
    };
  });
  await copy(constraint.parent, (table) => {
    const columns = compared(table, constraint.parentColumns);
    return { name: 'parents', fields: ['link'], columns, record: (cells) => [cells.id(columns)] };
  });
  await bench.create(
    `orphans_${side}`,
    `SELECT '${side}' AS side, * FROM children_${side} ANTI JOIN parents_${side} USING (link) WHERE link IS NOT NULL`,
  );
  return bench.count(`orphans_${side}`);
}
