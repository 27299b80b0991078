import { globMatcher, isGlob, nameIndex } from './names.ts';
import type { ColumnOptions, OptionLayer, TypeGroup } from './rules.ts';
import type { Column } from './table.ts';
import { familyOf, type LogicalType } from './types.ts';

export interface ResolvedOptions {
  options: ColumnOptions;
  /** Options set for this very column. They must fit its type, while the others are dropped where they do not. */
  named: Set<keyof ColumnOptions>;
  /** What the config says under each type, glob and name that fits the column. The last to set an option counts. */
  written: ColumnOptions[];
}

function inGroup(type: LogicalType, group: TypeGroup): boolean {
  if (group === 'number') return familyOf(type) === 'number' && type.kind !== 'boolean';
  if (group === 'char') return type.kind === 'text' && type.padded === true;
  return type.kind === group;
}

/**
 * Within a layer, types apply first, then globs, then exact names. `unknown` lists names that match no column.
 * `reaches` may keep a name from a column that it fits.
 */
export function resolveColumnOptions(
  columns: readonly Column[],
  layers: readonly OptionLayer[],
  reaches: (name: string, options: ColumnOptions, column: Column) => boolean = () => true,
): { resolved: Map<Column, ResolvedOptions>; unknown: string[] } {
  const resolved = new Map<Column, ResolvedOptions>(
    columns.map((column) => [column, { options: {}, named: new Set(), written: [] }]),
  );
  const find = nameIndex(columns, (column) => column.name);
  const unknown: string[] = [];
  const apply = (chosen: readonly Column[], options: ColumnOptions, named: boolean): void => {
    for (const entry of chosen.flatMap((column) => resolved.get(column) ?? [])) {
      Object.assign(entry.options, options);
      entry.written.push(options);
      for (const key of Object.keys(options) as (keyof ColumnOptions)[]) {
        if (named) entry.named.add(key);
        else entry.named.delete(key);
      }
    }
  };
  for (const layer of layers) {
    for (const [group, options] of layer.types) {
      const members = columns.filter((column) => inGroup(column.type, group));
      apply(members, options, false);
    }
    const isPattern = (name: string): boolean => isGlob(name) && find(name).length === 0;
    for (const [pattern, options] of layer.columns.filter(([name]) => isPattern(name))) {
      const matches = globMatcher(pattern);
      const members = columns.filter((column) => matches(column.name));
      apply(members, options, false);
    }
    for (const [name, options] of layer.columns.filter(([name]) => !isPattern(name))) {
      const found = find(name).filter((column) => reaches(name, options, column));
      if (found.length === 1) apply(found, options, layer.forOneTable);
      else if (layer.forOneTable) unknown.push(name);
    }
  }
  return { resolved, unknown };
}
