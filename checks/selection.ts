import { mentionsAsOf } from '../catalog/as-of.ts';
import { SIDES, type SideName, type Sides } from '../catalog/rules.ts';
import type { RawResult } from '../cutover/results.ts';
import { plural } from '../cutover/wording.ts';
import type { Row, Rows, Select, Snapshot } from '../engines/engine.ts';
import { Interrupted, Unverifiable } from '../engines/errors.ts';
import { allRows } from '../engines/sql/select.ts';
import { deletedFlag } from './change-log.ts';
import { onBothAtOnce, unstableSnapshot } from './comparison.ts';
import type { OpenTable } from './opening.ts';

/** What a comparison was about. */
export interface Selection extends Pick<RawResult, 'leftOut' | 'empty'> {
  /** Why it proves nothing, where a filter hid all the rows that there are. */
  refusal?: string;
}

/** Why a side has no row to compare. */
type Emptiness = Pick<Selection, 'empty' | 'refusal'>;

const PLACES: Sides<string> = { source: 'mart', target: 'lake' };

/**
 * Counts what the filters left out, and finds out why if both sides are empty. `compared` are the numbers of rows that
 * passed the filters, where a check has counted them all. Undefined when there was no need to ask the engines.
 */
export async function selectionOf(table: OpenTable, compared?: Sides<number>): Promise<Selection | undefined> {
  const { sides, rules } = table.comparison;
  const filtered = SIDES.filter((name) => rules.where?.[name] !== undefined);
  if (filtered.length === 0 && compared && compared.source + compared.target > 0) return undefined;

  const found = await onBothAtOnce(async (name) => {
    const { snapshot, rows } = sides[name];
    if (!filtered.includes(name))
      return { leftOut: 0, hasRows: compared ? compared[name] > 0 : await hasRow(snapshot, rows) };
    const chosen = compared?.[name] ?? (await countRows(snapshot, rows));
    const all = await unlessRefused(snapshot, { ...table.unfiltered[name], columns: [snapshot.dialect.count()] });
    const leftOut = all ? Number(all[0]?.[0]) - chosen : null;
    if (leftOut !== null && leftOut < 0) throw unstableSnapshot();
    return { leftOut, hasRows: chosen > 0 };
  });
  const leftOut =
    filtered.length > 0 ? Object.fromEntries(filtered.map((name) => [name, found[name].leftOut])) : undefined;
  if (SIDES.some((name) => found[name].hasRows)) return { leftOut };

  const why = Object.values(await onBothAtOnce((name) => whyEmpty(table, name, found[name].leftOut)));
  const refusals = why.flatMap(({ refusal }) => refusal ?? []);
  if (refusals.length > 0)
    return {
      leftOut,
      refusal: `No row was compared: ${refusals.join(', and ')}. Correct the condition, or exclude the table with a reason.`,
    };
  return { leftOut, empty: why.every(({ empty }) => empty === 'tables') ? 'tables' : 'selection' };
}

async function whyEmpty(table: OpenTable, name: SideName, leftOut: number | null): Promise<Emptiness> {
  const { where, query, deleted_when } = table.comparison.rules;
  const hiddenBy = (condition: string, refusal: string): Emptiness =>
    mentionsAsOf(condition) ? { empty: 'selection' } : { refusal };
  if (leftOut !== 0) {
    const rows = leftOut === null ? 'rows, which could not be counted' : plural(leftOut, 'row');
    return hiddenBy(where?.[name] ?? '', `\`where\` selects none of the ${PLACES[name]}'s ${rows}`);
  }
  if (name === 'target' && deleted_when !== undefined && (await holdsOnlyDeletions(table)))
    return hiddenBy(deleted_when, "`deleted_when` holds for every row of the lake's change log");
  return { empty: query?.[name] === undefined ? 'tables' : 'selection' };
}

/** A log that shows rows written and then deleted is an empty table. A condition that spares no row may just be wrong. */
async function holdsOnlyDeletions({ comparison }: OpenTable): Promise<boolean> {
  const { snapshot } = comparison.sides.target;
  const [[least] = []] = await snapshot.query({
    ...allRows(snapshot.relation),
    columns: [`min(${deletedFlag(comparison)})`],
  });
  return least === '1';
}

async function countRows(snapshot: Snapshot, rows: Rows): Promise<number> {
  const [[count] = []] = await snapshot.query({ ...rows, columns: [snapshot.dialect.count()] });
  return Number(count);
}

/** A table that will not tell is not known to be empty. */
async function hasRow(snapshot: Snapshot, rows: Rows): Promise<boolean> {
  return (await unlessRefused(snapshot, { ...rows, columns: ['1'], limit: 1 }))?.length !== 0;
}

/** A filter may be there because the whole cannot be read: it takes too long, or the cluster demands a partition. */
export async function unlessRefused(snapshot: Snapshot, select: Select): Promise<Row[] | undefined> {
  try {
    return await (snapshot.tryQuery?.(select) ?? snapshot.query(select));
  } catch (error) {
    if (error instanceof Unverifiable && !(error instanceof Interrupted)) return undefined;
    throw error;
  }
}
