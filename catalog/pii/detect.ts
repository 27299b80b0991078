import type { ColumnSample } from '../survey.ts';
import type { Table } from '../table.ts';
import { evidenceOfName } from './by-name.ts';
import { type Flag, type OwnCategory, weigh } from './signs.ts';

/** The personal columns of a table, by name. Columns without a sample are judged by their names alone. */
export function detectColumns(
  table: Table,
  samples: ReadonlyMap<string, ColumnSample>,
  own: OwnCategory[],
): Map<string, Flag> {
  const flags = new Map<string, Flag>();
  for (const { name, type } of table.columns) {
    const signs = [evidenceOfName(table.name, name, type, own), samples.get(name)?.evidence];
    const flag = weigh(signs.filter((sign) => sign !== undefined));
    if (flag) flags.set(name, flag);
  }
  return flags;
}
