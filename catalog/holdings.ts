import { type PlannedColumn, plannedAndComputedColumns } from './column-pairs.ts';
import type { Edge } from './lineage/graph.ts';
import { groupBy, looseName } from './names.ts';
import { operandOf } from './operands.ts';
import { type PlannedPair, refId } from './pairing.ts';
import { catalogued } from './queries.ts';
import type { ColumnRef, Survey } from './survey.ts';

/** Where the target stores the values of one compared column. */
export interface Holding {
  /** The target's connection. */
  connection: string;
  /** The source's columns whose values are compared. */
  originals: ColumnRef[];
  /** The same, behind any view or query. */
  storedOriginals: ColumnRef[];
  /** The target's column of that name or `target`. It may belong to a view or a query. */
  partner?: ColumnRef;
  /** An expression is compared in the partner's place. */
  isComputed: boolean;
  /** The stored columns of the target from which the compared value comes. */
  holders: ColumnRef[];
  /** The holders are all that it comes from. */
  isTraced: boolean;
  /** The source's value is compared as it is, and so not hashed or otherwise masked. */
  isAsItIs: boolean;
}

const nameOf = ({ table, id }: ColumnRef): string => looseName(id.slice(table.length + 1));

/** Follows each compared column through the target's expression, query, views and generated columns, to where it is stored. */
export function holdingsOf(survey: Survey): Holding[] {
  const flows = survey.lineage.edges.filter(({ direct, kind }) => direct && kind !== 'pair' && kind !== 'foreign_key');
  const into = groupBy(flows, ({ to }) => to);
  const stored = (columns: ColumnRef[]): ColumnRef[] => {
    const isView = (id: string): boolean => survey.columns.get(id)?.table.kind === 'view';
    const reached = new Map(columns.map((column) => [column.id, column]));
    for (const id of reached.keys())
      for (const { from, tables } of isView(id) ? (into.get(id) ?? []) : [])
        reached.set(from, { table: tables[0], id: from });
    return [...reached.values()].filter(({ id }) => !isView(id));
  };
  const isGenerated = ({ kind }: Edge): boolean => kind === 'generated';
  const inputs = (columns: ColumnRef[]): ColumnRef[] => {
    const formulaOf = (id: string): Edge[] => into.get(id)?.filter(isGenerated) ?? [];
    const reached = new Map(columns.map((column) => [column.id, column]));
    for (const id of reached.keys())
      for (const { from, tables } of formulaOf(id)) reached.set(from, { table: tables[0], id: from });
    return [...reached.values()].filter(({ id }) => formulaOf(id).length === 0);
  };
  // Unlike a view's column, a generated one holds the value too, and so stays among the holders.
  const holdingsIn = (pair: PlannedPair): Holding[] => {
    const holdings = plannedAndComputedColumns(pair).map((planned) => holdingOf(pair, planned));
    const behind = withoutBystanders(holdings.map((holding) => ({ ...holding, holders: inputs(holding.holders) })));
    return withoutBystanders(holdings).map((holding, at) => {
      const holders = [...holding.holders, ...(behind[at] as Holding).holders];
      return { ...holding, holders: [...new Map(holders.map((holder) => [holder.id, holder])).values()] };
    });
  };
  const holdingOf = (pair: PlannedPair, planned: PlannedColumn): Holding => {
    const { partner, options } = planned;
    const table = refId(pair.target);
    const originals = operandOf(survey, pair, planned, 'source').columns;
    const { columns, isTraced } = operandOf(survey, pair, planned, 'target');
    return {
      connection: pair.target.connection,
      originals,
      storedOriginals: stored(originals),
      partner: partner && { table, id: `${table}.${partner.name}` },
      isComputed: options.expression?.target !== undefined,
      holders: stored(columns),
      isTraced: isTraced && columns.every(({ id }) => survey.columns.get(id)?.isTraced !== false),
      isAsItIs: !options.ignore && !options.map && !options.expression?.source && !pair.source.table?.isQuery,
    };
  };
  return survey.plan.pairs
    .map((pair) => catalogued(survey, pair))
    .filter(({ target }) => target.table)
    .flatMap(holdingsIn);
}

/** A column that is compared in its own right, such as a key, holds nothing else because an expression reads it too. */
function withoutBystanders(holdings: Holding[]): Holding[] {
  const isSole = ({ holders, isTraced }: Holding): boolean => holders.length === 1 && isTraced;
  const isPlain = (holding: Holding): boolean => {
    const {
      holders: [holder],
      partner,
      originals,
    } = holding;
    return (
      isSole(holding) && (holder?.id === partner?.id || originals.map(nameOf).includes(nameOf(holder as ColumnRef)))
    );
  };
  const idsIn = (some: Holding[]): Set<string> => new Set(some.flatMap(({ holders }) => holders.map(({ id }) => id)));
  const plain = idsIn(holdings.filter(isPlain));
  const sole = idsIn(holdings.filter(isSole));
  return holdings.map((holding) => {
    if (isPlain(holding)) return holding;
    const taken = isSole(holding) ? plain : sole;
    return { ...holding, holders: holding.holders.filter(({ id }) => !taken.has(id)) };
  });
}

/** Adds the flows from source to target that the pairs' own edges do not show, so that flags follow them. */
export function linkHoldings(survey: Survey): void {
  const { lineage } = survey;
  for (const edge of holdingsOf(survey).flatMap(edgesOf))
    if (!lineage.edgesOutOf(edge.from).some(({ to, direct }) => direct && to === edge.to)) lineage.add(edge);
}

/** Where both sides compute from columns of one name, those pair. */
function edgesOf({ originals, storedOriginals, partner, holders }: Holding): Edge[] {
  return holders.flatMap((holder) => {
    const namesakes = storedOriginals.filter((original) => nameOf(original) === nameOf(holder));
    const isPartner = holder.id === partner?.id;
    return (namesakes.length > 0 && !isPartner ? namesakes : originals).map(
      (original): Edge => ({
        from: original.id,
        to: holder.id,
        tables: [original.table, holder.table],
        kind: 'sql',
        direct: true,
      }),
    );
  });
}
