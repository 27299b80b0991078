import type { Entry } from './entry.ts';
import { TableLookup } from './lookup.ts';
import { groupBy } from './names.ts';
import { patternText, type TablePattern } from './rules.ts';
import { literal } from './selection.ts';
import { type Harvest, type TableName, tableId } from './table.ts';

/** The tables and views of one connection, by name alone. */
export interface Listing {
  defaultSchema: string;
  tables: TableName[];
}

/** The ids that a pattern stands for. One that matches nothing stands for itself, and is never compared. */
export type Resolve = (pattern: TablePattern) => string[];

/** Partitions are left out, since they are read through their table. */
export function listingsOf(harvests: ReadonlyMap<string, Harvest>): Map<string, Listing> {
  const listingOf = ({ defaultSchema, tables }: Harvest): Listing => ({
    defaultSchema,
    tables: tables.filter(({ parents }) => !parents?.length).map(({ schema, name }) => ({ schema, name })),
  });
  return new Map([...harvests].map(([connection, harvest]) => [connection, listingOf(harvest)]));
}

/** A pattern names tables, views, and the entries that compare a query, by their `source`. */
export function resolverOf(entries: readonly Entry[], listings: ReadonlyMap<string, Listing>): Resolve {
  const queries = groupBy(
    entries.filter(({ rules }) => rules.query?.source !== undefined),
    ({ source }) => source.connection,
  );
  const lookups = new Map<string, TableLookup<TableName>[]>();
  for (const connection of new Set([...listings.keys(), ...queries.keys()])) {
    const { defaultSchema = '', tables = [] } = listings.get(connection) ?? {};
    const labels = (queries.get(connection) ?? []).map(({ source }) => literal(source, defaultSchema));
    // Apart, so that a table whose name is spelled exactly does not hide a query's label in another case.
    lookups.set(connection, [new TableLookup(tables, defaultSchema), new TableLookup(labels, defaultSchema)]);
  }
  return (pattern) => {
    const found = (lookups.get(pattern.connection) ?? []).flatMap((lookup) => lookup.matching(pattern));
    return found.length > 0 ? found.map((table) => tableId(pattern.connection, table)) : [patternText(pattern)];
  };
}

/** The catalog adds a suffix to a query whose label a table has too. A report knows it by the label. */
export function labelOf(table: string): string {
  return table.replace(/#query\d*$/, '');
}

/** A report's id in the lineage graph. */
export function reportId(name: string): string {
  return `report:${name}`;
}
