import type { ResolvedOptions } from './column-options.ts';
import { resolveColumns } from './column-pairs.ts';
import type { PlannedPair } from './pairing.ts';
import type { ColumnOptions } from './rules.ts';

/**
 * An `ignore` for many tables may be written for a loader's columns, and also fit a column of some mart. It is taken to
 * be the loader's if it fits a column that only the lake has in any table.
 */
export function withIgnoredNamesakes(pairs: PlannedPair[]): PlannedPair[] {
  const shared = new Set(
    pairs
      .flatMap(({ rules }) => rules.layers.filter((layer) => !layer.forOneTable))
      .flatMap((layer) => layer.columns.filter(([, { ignore }]) => ignore))
      .map(([, options]) => options),
  );
  if (shared.size === 0) return pairs;

  const tables = pairs.map((pair) => {
    const { source, target, rules } = pair;
    const targets = (source.table && target.table?.columns) ?? [];
    return { pair, ...resolveColumns(source.table?.columns ?? [], targets, rules) };
  });
  const loaders = new Set(tables.flatMap(({ lakeOnly }) => [...lakeOnly.values()].map(ignoredBy)));
  return tables.map(({ pair, resolved }) => {
    const ignoredNamesakes = [...resolved].flatMap(([{ name }, entry]) => {
      const written = ignoredBy(entry);
      return written && shared.has(written) && loaders.has(written) ? name : [];
    });
    return ignoredNamesakes.length > 0 ? { ...pair, ignoredNamesakes } : pair;
  });
}

function ignoredBy({ written }: ResolvedOptions): ColumnOptions | undefined {
  return written.findLast(({ ignore }) => ignore !== undefined);
}
