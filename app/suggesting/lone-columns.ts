import { groupBy, looseName } from '../../catalog/names.ts';
import type { PlannedPair } from '../../catalog/pairing.ts';
import { deletionMarkOf, isLoadersName } from '../../catalog/suggest/conventions.ts';
import type { Column } from '../../catalog/table.ts';
import { deletionIn } from '../../checks/suggest/deletions.ts';
import { resolved } from './column-candidates.ts';
import type { Proposal } from './proposal.ts';
import type { Stage } from './stage.ts';

/* Columns that only one side has. */

/** A column that so many tables have gained, and at least half of all, is the loader's whatever its name. */
const FEWEST_TABLES = 3;

export function loneColumnsOf(pair: PlannedPair): { mart: Column[]; lake: Column[] } {
  const { source, target, rules } = pair;
  if (!source.table || !target.table?.columns.length || pair.settled || rules.query) return { mart: [], lake: [] };
  const { missing, lakeOnly } = resolved(pair, source.table.columns, target.table.columns);
  const lake = [...lakeOnly].filter(
    ([{ name }, { options }]) => options.ignore === undefined && !rules.latest_by?.includes(name),
  );
  return { mart: missing, lake: lake.map(([column]) => column) };
}

/** `isAskedAbout` says that a column may yet be paired. */
export async function proposeLakeColumns(
  stage: Stage,
  isAskedAbout: (pair: PlannedPair, column: string) => boolean,
): Promise<Proposal[]> {
  const lone = stage.allPairs.flatMap((pair) => loneColumnsOf(pair).lake.map((column) => ({ pair, column })));
  const namesakes = groupBy(lone, ({ column }) => looseName(column.name));
  const paired = stage.allPairs.filter(({ target }) => target.table).length;
  const isCommon = (own: typeof lone): boolean =>
    own.length >= Math.max(FEWEST_TABLES, paired / 2) && own.some(({ pair }) => loneColumnsOf(pair).mart.length === 0);
  const common = new Set([...namesakes].flatMap(([name, own]) => (isCommon(own) ? name : [])));
  const wanted = new Set(stage.pairs);
  const open = lone.filter(({ pair, column }) => wanted.has(pair) && !isAskedAbout(pair, column.name));
  const found = await stage.each(
    "Looking at the lake's own columns",
    open,
    async ({ pair, column }): Promise<Proposal[]> => {
      const { name } = column;
      const isLoaders = isLoadersName(name) || common.has(looseName(name));
      // Any other may be a renamed column of the mart, if that has one without a partner.
      if (!isLoaders && loneColumnsOf(pair).mart.length > 0) return [];
      // Its warning may be the only sign that rows which compare as equal are marked as deleted.
      const mayMarkDeletions = deletionMarkOf(name) && pair.rules.deleted_when === undefined;
      if (mayMarkDeletions && (await stage.samplerOf(pair, 'target').look((snapshot) => deletionIn(snapshot, column))))
        return [];
      return [
        {
          kind: isLoaders ? 'spelling' : 'meaning',
          subject: 'lake_columns',
          title: `Expect ${name} in the lake's copy of ${pair.id}`,
          evidence: [`only the lake has it${isLoadersName(name) ? ", and it is named as a loader's columns are" : ''}`],
          changes: [
            {
              pair,
              column: name,
              options: { lake_columns: isLoaders ? 'added by the loader' : 'only in the lake' },
              clears: [{ kind: 'extra_column', column: name }],
            },
          ],
        },
      ];
    },
  );
  return found.flat();
}

export function proposeLostColumns(
  stage: Stage,
  isAskedAbout: (pair: PlannedPair, column: string) => boolean,
): Proposal[] {
  return stage.pairs.flatMap((pair) =>
    loneColumnsOf(pair)
      .mart.filter(({ name }) => !isAskedAbout(pair, name))
      .map(
        ({ name }): Proposal => ({
          kind: 'meaning',
          subject: 'columns',
          title: `Do without ${pair.id}.${name}`,
          evidence: ['its values were found in no column of the lake, so they would be lost with the mart'],
          changes: [
            {
              pair,
              column: name,
              options: { ignore: 'not in the lake' },
              clears: [{ kind: 'missing_column', column: name }],
            },
          ],
        }),
      ),
  );
}
