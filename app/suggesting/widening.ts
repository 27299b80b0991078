import { type PlannedColumn, plannedColumns } from '../../catalog/column-pairs.ts';
import { groupBy, isGlob, looseName } from '../../catalog/names.ts';
import type { PlannedPair } from '../../catalog/pairing.ts';
import { type ColumnOptions, TYPE_GROUPS } from '../../catalog/rules.ts';
import { fitOptions } from '../../checks/values/options.ts';
import type { Setting } from '../../config/edit.ts';
import { columnOptions } from '../../config/schema.ts';
import { plural } from '../../cutover/wording.ts';
import { type Change, optionsText, type Proposal, pathsOf } from './proposal.ts';
import { hasBothSides, type Stage } from './stage.ts';

/* One rule takes the place of many only if it reaches the very columns that they do. */

interface Placed extends PlannedColumn {
  pair: PlannedPair;
}

const SHOWN_EVIDENCE = 3;

const changeOf = ({ changes }: Proposal): Change => changes[0] as Change;
const tablesIn = (proposals: Proposal[]): number => new Set(proposals.map((own) => changeOf(own).pair)).size;

function merged(proposals: Proposal[], title: string, rules?: Setting[], shown = SHOWN_EVIDENCE): Proposal {
  const lineOf = (own: Proposal): string => {
    const { pair, column, options } = changeOf(own);
    const place = tablesIn(proposals) > 1 ? [pair.id, column].filter(Boolean).join('.') : column;
    return `${place}${options.target ? ` → ${options.target}` : ''}: ${own.evidence.join('; ')}`;
  };
  const more = proposals.length > shown ? [`and so on, ${proposals.length} in all`] : [];
  const evidence = [...proposals.slice(0, shown).map(lineOf), ...more];
  return {
    ...(proposals[0] as Proposal),
    title,
    evidence,
    changes: proposals.flatMap(({ changes }) => changes),
    rules,
  };
}

/** Joins proposals that say the same of many tables, and the pairs of columns of one table. */
export function widened(
  stage: Stage,
  proposals: Proposal[],
  isEmpty: (pair: PlannedPair, column: string) => boolean,
): Proposal[] {
  const isSingle = (own: Proposal): boolean =>
    own.kind !== 'question' && own.subject !== 'tables' && own.changes.length === 1;
  const widener = new Widener(stage, isEmpty);
  const alike = groupBy(proposals.filter(isSingle), (own) =>
    JSON.stringify([own.kind, own.subject, changeOf(own).options]),
  );
  const wide = [...alike.values()].flatMap((own) => (tablesIn(own) > 1 ? widener.widen(own) : own));
  const isRename = (own: Proposal): boolean => own.subject === 'columns' && own.kind === 'spelling' && !own.rules;
  const renames = [...groupBy(wide.filter(isRename), (own) => changeOf(own).pair)].flatMap(([{ id }, own]) =>
    own.length > 1 ? merged(own, `Pair ${plural(own.length, 'column')} of ${id}`, undefined, own.length) : own,
  );
  return [...wide.filter((own) => !isRename(own)), ...renames, ...proposals.filter((own) => !isSingle(own))];
}

class Widener {
  private readonly columns: Placed[];
  private readonly byName: Map<string, Placed[]>;
  /** Of every table of the marts, compared or not. */
  private readonly martNames: Set<string>;
  /** The catalog does not have a query's columns, so a rule might reach them unseen. */
  private readonly hasQueries: boolean;

  constructor(
    private readonly stage: Stage,
    private readonly isEmpty: (pair: PlannedPair, column: string) => boolean,
  ) {
    const { allPairs, plan } = stage;
    this.columns = allPairs.flatMap((pair) => plannedColumns(pair).map((column) => ({ ...column, pair })));
    this.byName = groupBy(this.columns, ({ column }) => looseName(column.name));
    const marts = [...new Set(allPairs.map(({ source }) => source.connection))];
    const tables = marts.flatMap((name) => plan.harvests.get(name)?.tables ?? []);
    this.martNames = new Set(tables.flatMap(({ columns }) => columns.map(({ name }) => looseName(name))));
    this.hasQueries = allPairs.some(({ rules }) => rules.query);
  }

  /** The proposals have the same options. */
  widen(proposals: Proposal[]): Proposal[] {
    const { column, options } = changeOf(proposals[0] as Proposal);
    if (column === undefined) return 'csv' in options ? this.forWildcards(proposals) : proposals;
    if (this.hasQueries) return proposals;
    const isOption = proposals[0]?.subject === 'option';
    const byType = isOption ? [...groupBy(proposals, (own) => this.placed(changeOf(own))?.column.type.kind)] : [];
    const ofTypes = byType.flatMap(([type, own]) => this.forType(type, own) ?? []);
    const covered = new Set(ofTypes.flatMap(({ changes }) => changes));
    const rest = proposals.filter((own) => !covered.has(changeOf(own)));
    const byName = [...groupBy(rest, (own) => looseName(changeOf(own).column as string)).values()];
    return [...ofTypes, ...byName.flatMap((own) => this.forName(own) ?? own)];
  }

  private placed({ pair, column }: Change): Placed | undefined {
    return this.byName.get(looseName(column as string))?.find((own) => own.pair === pair && own.column.name === column);
  }

  /** Whether a rule for these columns would take effect on those of the proposals, and on no other that holds a value. */
  private reachesOnly(columns: Placed[], proposals: Proposal[]): boolean {
    const options = columnOptions.parse(changeOf(proposals[0] as Proposal).options) as ColumnOptions;
    const keys = Object.keys(options) as (keyof ColumnOptions)[];
    const members = new Set(proposals.map((own) => this.placed(changeOf(own))));
    const takesIt = ({ pair, column, partner, options: present }: Placed): boolean => {
      if (keys.some((key) => present[key] !== undefined) || present.ignore) return false;
      // A table that is loaded later must not lose a column to a rule that was never tried on it.
      if (!partner || 'target' in options || 'ignore' in options) return hasBothSides(pair) || !('target' in options);
      const types = { source: column.type, target: partner.type };
      const fitted = fitOptions(column.name, types, { options: { ...present, ...options }, named: new Set() });
      return keys.every((key) => key in fitted.options);
    };
    const isOption = proposals[0]?.subject === 'option';
    const isHarmless = (own: Placed): boolean => isOption && (!own.partner || this.isEmpty(own.pair, own.column.name));
    return columns.every((own) => (members.has(own) ? takesIt(own) : !takesIt(own) || isHarmless(own)));
  }

  private forType(kind: string | undefined, proposals: Proposal[]): Proposal | undefined {
    const type = TYPE_GROUPS.find((group) => group === kind);
    const { options } = changeOf(proposals[0] as Proposal);
    const names = new Set(proposals.map((own) => changeOf(own).column));
    // A recode, a formula or a stand-in is about what a column means, whatever its type.
    const isOfType = !['map', 'expression', 'default'].some((key) => key in options);
    const columns = this.columns.filter(({ column }) => column.type.kind === type);
    if (!type || !isOfType || tablesIn(proposals) < 2 || names.size < 2 || !this.reachesOnly(columns, proposals))
      return undefined;
    const rules = pathsOf({ options }).map(({ path, value }) => ({
      ...this.stage.draft.top,
      path: ['types', type, ...path],
      value,
    }));
    return merged(proposals, `Set ${optionsText(options)} for every ${type}`, rules);
  }

  private forName(proposals: Proposal[]): Proposal | undefined {
    const [first] = proposals as [Proposal];
    const { column = '', options } = changeOf(first);
    const isLakes = first.subject === 'lake_columns';
    // An `ignore` for the lake's column would also leave out a mart's column of that name.
    const isSafe = isLakes
      ? !this.martNames.has(looseName(column))
      : this.reachesOnly(this.byName.get(looseName(column)) ?? [], proposals);
    if (tablesIn(proposals) < 2 || isGlob(column) || !isSafe) return undefined;
    const rules = pathsOf({ column, options }).map((setting) => ({ ...this.stage.draft.top, ...setting }));
    const where = `in ${plural(proposals.length, 'table')}`;
    if (isLakes)
      return { ...merged(proposals, `Expect the lake's ${column} ${where}`, rules), evidence: first.evidence };
    const title = options.target
      ? `Pair ${column} with ${options.target}`
      : `Set ${optionsText(options)} for ${column}`;
    return merged(proposals, `${title} ${where}`, rules);
  }

  /** Options of text files go to a wildcard, if all its tables that are text need them. */
  private forWildcards(proposals: Proposal[]): Proposal[] {
    const { draft, allPairs } = this.stage;
    const { options } = changeOf(proposals[0] as Proposal);
    return [...groupBy(proposals, (own) => draft.entriesOf(changeOf(own).pair)[0] as number)].flatMap(
      ([entry, own]) => {
        const members = new Set(own.map((one) => changeOf(one).pair));
        const isText = (pair: PlannedPair): boolean =>
          Boolean(pair.source.table?.reading || pair.target.table?.reading || pair.rules.query);
        const covered = allPairs.filter((pair) => draft.entriesOf(pair).includes(entry) && isText(pair));
        // A later entry's `csv` replaces an earlier one's as a whole.
        const hasOwn = (pair: PlannedPair): boolean =>
          draft.entriesOf(pair).some((at) => at !== entry && draft.config.entries[at]?.rules.csv);
        const place = draft.placeOf(entry);
        if (!place || own.length < 2 || !covered.every((pair) => members.has(pair) && !hasOwn(pair))) return own;
        const rules = pathsOf({ options }).map((setting) => ({ ...place, ...setting }));
        return merged(own, `Set ${optionsText(options)} for ${plural(own.length, 'table')}`, rules);
      },
    );
  }
}
