import { type ResolvedOptions, resolveColumnOptions } from './column-options.ts';
import { nameIndex, pairNames } from './names.ts';
import type { PlannedPair } from './pairing.ts';
import { type ColumnOptions, otherSide, type SideName } from './rules.ts';
import type { Column, Reading } from './table.ts';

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

/** How one side's text files are read. It names their columns, which `findPartners` then pairs. */
export function readingOf(pair: PlannedPair, side: SideName): Reading {
  const partners = pair[otherSide(side)].table?.columns ?? [];
  const { resolved } = resolveColumnOptions(side === 'target' ? partners : [], pair.rules.layers);
  const expectedColumns = partners.map((column) => ({
    name: resolved.get(column)?.options.target ?? column.name,
    nullable: column.nullable,
  }));
  return { expectedColumns, csv: pair.rules.csv };
}

export interface PlannedColumn {
  column: Column;
  partner?: Column;
  options: ColumnOptions;
}

/** The columns of a pair as the catalogs have them. A query has none until it is `catalogued`. */
export function plannedColumns({ source, target, rules }: PlannedPair): PlannedColumn[] {
  const { resolved } = resolveColumnOptions(source.table?.columns ?? [], rules.layers);
  const { partners } = findPartners(resolved, target.table?.columns ?? []);
  return [...resolved].map(([column, { options }]) => ({ column, partner: partners.get(column), options }));
}

/** With the columns that only the config has, which an expression computes. */
export function plannedAndComputedColumns(pair: PlannedPair): PlannedColumn[] {
  const { source, rules } = pair;
  if (!source.table) return [];
  const { unknown } = resolveColumnOptions(source.table.columns, rules.layers);
  const computed = [...new Set(unknown)].map((name): Column => ({ name, nativeType: '', type: { kind: 'other' } }));
  const table = { ...source.table, columns: [...source.table.columns, ...computed] };
  return plannedColumns({ ...pair, source: { ...source, table } });
}
