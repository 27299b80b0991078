import { groupBy, isGlob, looseName } from '../../catalog/names.ts';
import type { PlannedPair } from '../../catalog/pairing.ts';
import { TYPE_GROUPS } from '../../catalog/rules.ts';
import type { Setting } from '../../config/edit.ts';
import { plural } from '../../cutover/wording.ts';
import { type Change, optionsText, type Proposal, pathsOf } from './proposal.ts';
import { type IsIdle, Reach } from './reach.ts';
import type { Stage } from './stage.ts';

/* One rule takes the place of many only if it reaches the very columns that they do. */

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
export function widened(stage: Stage, proposals: Proposal[], isIdle: IsIdle): Proposal[] {
  const isSingle = (own: Proposal): boolean => own.subject !== 'tables' && own.changes.length === 1;
  const widener = new Widener(stage, isIdle);
  const alike = groupBy(proposals.filter(isSingle), (own) =>
    JSON.stringify([own.kind, own.subject, changeOf(own).options, own.kind === 'question' && own.evidence.at(-1)]),
  );
  const wide = [...alike.values()].flatMap((own) => (tablesIn(own) > 1 ? widener.widen(own) : own));
  const isRename = (own: Proposal): boolean => own.subject === 'columns' && own.kind === 'spelling' && !own.rules;
  const renames = [...groupBy(wide.filter(isRename), (own) => changeOf(own).pair)].flatMap(([{ id }, own]) =>
    own.length > 1 ? merged(own, `Pair ${plural(own.length, 'column')} of ${id}`, undefined, own.length) : own,
  );
  return [...wide.filter((own) => !isRename(own)), ...renames, ...proposals.filter((own) => !isSingle(own))];
}

class Widener {
  /** By the place of a wildcard in the config's entries. The top level has none. */
  private readonly reaches = new Map<number | undefined, Reach>();

  constructor(
    private readonly stage: Stage,
    private readonly isIdle: IsIdle,
  ) {}

  /** The proposals have the same options. */
  widen(proposals: Proposal[]): Proposal[] {
    const { column, options } = changeOf(proposals[0] as Proposal);
    const { draft, allPairs } = this.stage;
    // A rule for columns that only the lake has can do no harm where it reaches unseen.
    const isBlind = (pairs: PlannedPair[]): boolean =>
      !options.lake_columns && pairs.some((pair) => this.isUnseen(pair));
    const isForAll = column !== undefined && !isBlind(allPairs);
    const byEntry = groupBy(proposals, (own) => (isForAll ? undefined : draft.entriesOf(changeOf(own).pair)[0]));
    return [...byEntry].flatMap(([entry, own]) => {
      const place = entry === undefined ? draft.top : draft.placeOf(entry);
      if (!place || tablesIn(own) < 2) return own;
      const pairs = allPairs.filter((pair) => entry === undefined || draft.entriesOf(pair).includes(entry));
      if (column === undefined) return ('csv' in options && this.forTextFiles(own, pairs, place, entry)) || own;
      if (isBlind(pairs)) return own;
      const reach = this.reaches.get(entry) ?? new Reach(place, pairs, this.isIdle);
      this.reaches.set(entry, reach);
      return this.forColumns(reach, own);
    });
  }

  /** The catalog does not have the columns of a query, or of a table that could not be read. */
  private isUnseen({ source, target, rules }: PlannedPair): boolean {
    const isLakeRead = this.stage.harvestOf(target.connection) !== undefined && target.table?.columns.length !== 0;
    return rules.query !== undefined || !source.table?.columns.length || !isLakeRead;
  }

  private forColumns(reach: Reach, proposals: Proposal[]): Proposal[] {
    const options = proposals.filter(({ subject }) => subject === 'option');
    const byType = groupBy(options, (own) => reach.columnOf(changeOf(own))?.column.type.kind);
    const ofTypes = [...byType].flatMap(([type, own]) => this.forType(reach, type, own) ?? []);
    const covered = new Set(ofTypes.flatMap(({ changes }) => changes));
    const rest = proposals.filter((own) => !covered.has(changeOf(own)));
    const byName = groupBy(rest, (own) => looseName(changeOf(own).column as string));
    return [...ofTypes, ...[...byName.values()].flatMap((own) => this.forName(reach, own) ?? own)];
  }

  private forType(reach: Reach, kind: string | undefined, proposals: Proposal[]): Proposal | undefined {
    const type = TYPE_GROUPS.find((group) => group === kind);
    const changes = proposals.map(changeOf);
    const [{ options }] = changes as [Change];
    // A recode, a formula or a stand-in is about what a column means, whatever its type.
    const isOfType = !['map', 'expression', 'default'].some((key) => key in options);
    const isForMany = tablesIn(proposals) > 1 && new Set(changes.map(({ column }) => column)).size > 1;
    if (!type || !isOfType || !isForMany || !reach.isExact(reach.ofType(type), changes)) return undefined;
    const rules = pathsOf({ options }).map(({ path, value }) => ({
      ...reach.place,
      path: ['types', type, ...path],
      value,
    }));
    return merged(proposals, `Set ${optionsText(options)} for every ${type}`, rules);
  }

  private forName(reach: Reach, proposals: Proposal[]): Proposal | undefined {
    const [first] = proposals as [Proposal];
    const { column = '', options } = changeOf(first);
    if (tablesIn(proposals) < 2 || isGlob(column)) return undefined;
    const rules = pathsOf({ column, options }).map((setting) => ({ ...reach.place, ...setting }));
    const where = `in ${plural(proposals.length, 'table')}`;
    if (first.subject === 'lake_columns') {
      // Another table's column of that name may mark deleted rows, and is to keep its warning.
      if (reach.lakeOnly(column) > proposals.length) return undefined;
      return { ...merged(proposals, `Expect the lake's ${column} ${where}`, rules), evidence: first.evidence };
    }
    if (!reach.isExact(reach.named(column), proposals.map(changeOf))) return undefined;
    const title = options.target
      ? `Pair ${column} with ${options.target}`
      : `Set ${optionsText(options)} for ${column}`;
    return merged(proposals, `${title} ${where}`, rules);
  }

  /** Options of text files go to a wildcard, if all its tables that are text need them. */
  private forTextFiles(
    proposals: Proposal[],
    pairs: PlannedPair[],
    place: Reach['place'],
    entry?: number,
  ): Proposal | undefined {
    const { draft } = this.stage;
    const { options } = changeOf(proposals[0] as Proposal);
    const members = new Set(proposals.map((own) => changeOf(own).pair));
    const ofText = pairs.filter(
      ({ source, target, rules }) => !source.table || source.table.reading || target.table?.reading || rules.query,
    );
    // A later entry's `csv` replaces an earlier one's as a whole.
    const hasOwn = (pair: PlannedPair): boolean =>
      draft.entriesOf(pair).some((at) => at !== entry && draft.config.entries[at]?.rules.csv);
    if (!ofText.every((pair) => members.has(pair) && !hasOwn(pair))) return undefined;
    const rules = pathsOf({ options }).map((setting) => ({ ...place, ...setting }));
    return merged(proposals, `Set ${optionsText(options)} for ${plural(proposals.length, 'table')}`, rules);
  }
}
