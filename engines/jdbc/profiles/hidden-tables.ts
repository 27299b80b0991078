import type { Harvest } from '../../../catalog/table.ts';
import type { Row } from '../../engine.ts';

/**
 * `Harvest.partlyVisible`, from a catalog that gives the schema and name of every table, whatever the grants on it.
 * Where the account may not read that catalog, any table may be hidden.
 */
export function partlyVisible(
  { tables }: Harvest,
  everyTable: Row[] | undefined,
  isWanted: (schema: string) => boolean,
): string[] {
  if (!everyTable) return ['*', ...new Set(tables.map(({ schema }) => schema))];
  const shown = new Set(tables.map(({ schema, name }) => JSON.stringify([schema, name])));
  const hidden = everyTable.filter(([schema, name]) => !shown.has(JSON.stringify([schema, name])));
  return [...new Set(hidden.map(([schema]) => schema ?? ''))].filter(isWanted);
}
