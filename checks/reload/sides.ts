import type { SideName, Sides } from '../../catalog/rules.ts';
import { holdsData } from '../../engines/sql/data.ts';
import { enclose } from '../../engines/sql/values.ts';
import { dated } from '../comparison.ts';
import type { OpenTable } from '../opening.ts';

/** One side of a table, as people would query it without Lakeproof. */
export interface ReloadSide {
  from: string;
  dialect: string;
  filters: string[];
  /** Its `where` was run with the help of a private table, so it is given as it was written. */
  isAsWritten: boolean;
}

export function describeSide({ plan, comparison }: OpenTable, side: SideName): ReloadSide {
  const { snapshot, rows } = comparison.sides[side];
  const { dialect } = snapshot;
  const { schema = '', name = '' } = plan[side].table ?? {};
  const query = plan.rules.query?.[side];
  const names = [schema, name].filter((part) => part !== '').map((part) => dialect.quote(part));
  const from = query === undefined ? names.join('.') : `${enclose(dated(query, plan.asOf))} q`;
  const written = plan.rules.where?.[side];
  // Every version of a key is replaced, whichever of them `where` holds for.
  const isVersioned = side === 'target' && Boolean(plan.rules.latest_by);
  if (written === undefined || isVersioned) return { from, dialect: dialect.name, filters: [], isAsWritten: false };
  // `where` is the last filter. As it was run, it gives the columns of text files their types.
  const run = rows.filters.at(-1) as string;
  const isAsWritten = holdsData(run) || (/lakeproof_/.test(run) && !/lakeproof_/.test(written));
  const filter = isAsWritten ? dialect.userSql(dated(written, plan.asOf)) : run;
  // The line break guards only against a comment.
  const tidy = /--|#|\/\//.test(filter) ? filter : filter.replace(/\n\)$/, ')');
  return { from, dialect: dialect.name, filters: [tidy], isAsWritten };
}

/** What those who carry out a plan should know. */
export function notesOn(
  { plan: { rules }, comparison, pairing }: OpenTable,
  sides: Sides<ReloadSide>,
  { by, isMasked, onlyAppends }: { by: string; isMasked: boolean; onlyAppends: boolean },
): string[] {
  const isPartitioned = comparison.sides.target.snapshot.partitions !== undefined;
  const isLog = Boolean(rules.latest_by || rules.deleted_when);
  const isZoned = comparison.columns.some(({ sides: own }) =>
    Object.values(own).some(({ value: { column } }) => column.type.kind === 'timestamp' && column.type.zoned),
  );
  return [
    isMasked &&
      'Masked values cannot stand in a plan, so it selects by what may be shown, and may reload more than it must. `lakeproof check --reveal --differences FILE` lists the keys themselves.',
    by === 'table' && 'No narrower predicates could be shown to select the same rows on both sides.',
    isPartitioned &&
      !isLog &&
      (by === 'ranges' || by === 'keys') &&
      'The lake is partitioned, but no predicate on the mart was found that selects the same rows as its partitions.',
    onlyAppends &&
      'The lake is a change log, and no predicate was found that spares its keys outside `where`. Remove nothing: append the mart’s rows as later versions, and a deletion for each key that the mart lacks.',
    isLog &&
      !onlyAppends &&
      'The lake is a change log, and all its versions are counted. Replace every version of the keys that are selected; or append the mart’s rows as later versions, and a deletion for each key that the mart lacks.',
    (pairing.surrogate || comparison.columns.some(({ references }) => references)) &&
      'The lake has surrogate keys of its own. The load must give each row the keys that the lake uses for it.',
    rules.where?.source !== undefined &&
      'Mart rows outside `where` are not loaded. An extra row may be a stale copy of one of them.',
    rules.where?.target !== undefined &&
      !rules.latest_by &&
      'Lake rows outside `where` are not compared. A missing row may be among them, and loading it would double its key.',
    rules.query?.target !== undefined && 'The lake’s side is a query. Reload the tables behind the rows that it gives.',
    sides.source.isAsWritten || sides.target.isAsWritten
      ? '`where` is given as it is written. Lakeproof compared the text in its columns as numbers or times, and your engine must too.'
      : undefined,
    by !== 'table' && isZoned && 'Times are in UTC, so set the time zone of both sessions to UTC.',
  ].filter((note) => typeof note === 'string');
}
