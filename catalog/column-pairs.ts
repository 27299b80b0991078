import { type ResolvedOptions, resolveColumnOptions } from './column-options.ts';
import type { TableRules } from './entry.ts';
import { isMarkedBeside, looseName, nameIndex, pairNames } from './names.ts';
import type { PlannedPair } from './pairing.ts';
import { type ColumnOptions, type OptionLayer, otherSide, type SideName } from './rules.ts';
import type { Column, ExpectedColumn, Reading } from './table.ts';
import { familyOf, isUntyped } from './types.ts';

export interface Partners {
  partners: Map<Column, Column>;
  /** Columns that are to be compared, each with the names that compete. */
  ambiguous: [string, string[]][];
}

/** Pairs columns by their `target` option, and the rest by name. */
export function findPartners(resolved: Map<Column, ResolvedOptions>, targets: Column[]): Partners {
  const find = nameIndex(targets, (column) => column.name);
  const { partners, ambiguous }: Partners = { partners: new Map(), ambiguous: [] };
  for (const [column, { options }] of resolved) {
    const found = options.target === undefined ? [] : find(options.target);
    if (found.length > 1) ambiguous.push([column.name, found.map(({ name }) => name)]);
    else if (found[0]) partners.set(column, found[0]);
  }
  const named = new Set(partners.values());
  const open = [...resolved].filter(([, { options }]) => options.target === undefined);
  const free = new Map(targets.filter((column) => !named.has(column)).map((column) => [column.name, column]));
  const pairing = pairNames(
    open.map(([column]) => column.name),
    [...free.keys()],
  );
  for (const [column, { options }] of open) {
    const rivals = pairing.ambiguous.get(column.name);
    if (rivals && !options.ignore) ambiguous.push([column.name, rivals]);
    const partner = pairing.partners.get(column.name);
    if (partner !== undefined) partners.set(column, free.get(partner) as Column);
  }
  return { partners, ambiguous };
}

export interface ResolvedColumns extends Partners {
  resolved: Map<Column, ResolvedOptions>;
  /** The lake's columns that have no partner, with the options that their names are given. */
  lakeOnly: Map<Column, ResolvedOptions>;
  /** Names in the table's own entry that are neither the mart's nor the lake's alone. */
  unknown: string[];
}

/** Pairs the columns of two tables, and gives each its options. */
export function resolveColumns(
  sources: readonly Column[],
  targets: Column[],
  { layers, latest_by = [] }: Pick<TableRules, 'layers' | 'latest_by'>,
): ResolvedColumns {
  const first = resolveColumnOptions(sources, layers, (name, _, column) => !isMarkedBeside(name, column.name));
  const { partners } = findPartners(first.resolved, targets);
  const taken = new Set(partners.values());
  const spare = targets.filter((column) => !taken.has(column));

  // `LoadedAt` would also find the mart's `loaded_at`. The side that spells the name more exactly has it.
  const find = nameIndex([...sources, ...spare], ({ name }) => name);
  const isLakes = (name: string): boolean => find(name).length > 0 && find(name).every((own) => spare.includes(own));
  const ordersLog = (name: string): boolean => latest_by.some((own) => find(own)[0] === find(name)[0]);
  const forMart = keeping(layers, (name, { ignore }) => !(isLakes(name) && (ignore !== undefined || ordersLog(name))));
  const { resolved, unknown } = resolveColumnOptions(sources, forMart, (name, { target, ignore }, column) => {
    // `_id` is the mart's `id` only if that is how the lake spells its partner. Even then, an `ignore` is the loader's.
    const partner = partners.get(column)?.name ?? '';
    const isPartner = [name, target ?? name].every(
      (own) => looseName(own) === looseName(partner) && !isMarkedBeside(own, partner),
    );
    return (isPartner && !ignore) || !isMarkedBeside(name, column.name);
  });
  const forLake = keeping(layers, (name) => isLakes(name) || find(name).length === 0);
  // They come first, so that an `ignore: false` takes one back.
  const expected = layers.map(
    ({ lakeColumns = [] }): OptionLayer => ({
      types: [],
      columns: lakeColumns.map(([name, ignore]) => [name, { ignore }]),
      forOneTable: false,
    }),
  );
  return {
    partners,
    ambiguous: findPartners(resolved, targets).ambiguous,
    resolved,
    lakeOnly: resolveColumnOptions(spare, [...expected, ...forLake.map((layer) => ({ ...layer, types: [] }))]).resolved,
    unknown: unknown.filter((name) => !isLakes(name)),
  };
}

/** How writers of text spell NULL. Any other of a text column's `null_values` may be stored on both sides alike. */
const WRITTEN_FOR_NULL = ['\\N', 'null'];

/** The options of a column that say which texts are NULL. */
export function nullOptionsOf({ null_values, empty_is_null }: ColumnOptions): ColumnOptions {
  return { ...(null_values && { null_values }), ...(empty_is_null && { empty_is_null }) };
}

/** The texts that those options name. */
export function nullTextsOf({ null_values = [], empty_is_null }: ColumnOptions): string[] {
  return empty_is_null ? [...null_values, ''] : null_values;
}

function nullTextsAgainst(own: Column, { type: peer }: Column, options: ColumnOptions): string[] {
  const texts = nullTextsOf(options);
  if (familyOf(peer) !== 'text') return texts;
  // A partner of text may hold the same text, which its own side's condition takes for a value.
  const markers = isUntyped(own.type) ? WRITTEN_FOR_NULL : ['\\N'];
  return texts.filter((text) => markers.includes(text));
}

/** For each column of either side, the texts that stand where the other side has a true NULL. */
export function nullMarkersOf({
  resolved,
  partners,
  lakeOnly,
}: Pick<ResolvedColumns, 'resolved' | 'partners' | 'lakeOnly'>): Map<Column, string[]> {
  const markers = new Map([...lakeOnly].map(([column, { options }]) => [column, nullTextsOf(options)]));
  for (const [source, { options }] of resolved) {
    const target = partners.get(source);
    if (!target) continue;
    markers.set(source, nullTextsAgainst(source, target, options));
    markers.set(target, nullTextsAgainst(target, source, options));
  }
  return markers;
}

function keeping(layers: OptionLayer[], keeps: (name: string, options: ColumnOptions) => boolean): OptionLayer[] {
  return layers.map((layer) => ({ ...layer, columns: layer.columns.filter((named) => keeps(...named)) }));
}

/** How one side's text files are read. It names their columns, which `findPartners` then pairs. */
export function readingOf(pair: PlannedPair, side: SideName): Reading {
  const partners = pair[otherSide(side)].table?.columns ?? [];
  const { resolved } = resolveColumns(partners, (side === 'target' && pair.target.table?.columns) || [], pair.rules);
  const expectedColumns = partners.map((column): ExpectedColumn => {
    const { target, expression, map, ignore } = resolved.get(column)?.options ?? {};
    return {
      name: (side === 'target' && target) || column.name,
      nullable: column.nullable,
      ...(familyOf(column.type) !== 'text' && !expression && !map && { type: column.type }),
      ...(expression?.[side] && { isComputed: true }),
      ...(ignore && { isIgnored: true }),
    };
  });
  return { expectedColumns, csv: pair.rules.csv, ...(side === 'source' && { isMart: true }) };
}

/** A name under `columns` that the table lacks, but that has a source expression, is one more column to compare. */
export function computedColumns(columns: Column[], { layers }: TableRules): Column[] {
  const find = nameIndex(columns, (column) => column.name);
  const written = layers.filter((layer) => layer.forOneTable).flatMap((layer) => layer.columns);
  const names = written.filter(
    ([name, options]) => options.expression?.source && !/[*?]/.test(name) && find(name).length === 0,
  );
  return [...new Set(names.map(([name]) => name))].map((name) => ({
    name,
    nativeType: 'expression',
    type: { kind: 'other' },
  }));
}

export interface PlannedColumn {
  column: Column;
  partner?: Column;
  options: ColumnOptions;
}

/** The columns of a pair as the catalogs have them. A query has none until it is `catalogued`. */
export function plannedColumns({ source, target, rules }: PlannedPair): PlannedColumn[] {
  const { resolved, partners } = resolveColumns(source.table?.columns ?? [], target.table?.columns ?? [], rules);
  return [...resolved].map(([column, { options }]) => ({ column, partner: partners.get(column), options }));
}

/** With the columns that only the config has, which an expression computes. */
export function plannedAndComputedColumns(pair: PlannedPair): PlannedColumn[] {
  const { source, target, rules } = pair;
  if (!source.table) return [];
  const own = [...source.table.columns, ...computedColumns(source.table.columns, rules)];
  const { unknown } = resolveColumns(own, target.table?.columns ?? [], rules);
  const unfound = [...new Set(unknown)].map((name): Column => ({ name, nativeType: '', type: { kind: 'other' } }));
  const table = { ...source.table, columns: [...own, ...unfound] };
  return plannedColumns({ ...pair, source: { ...source, table } });
}
