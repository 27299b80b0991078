import { globMatcher, looseName } from '../../catalog/names.ts';
import type { TablePattern } from '../../catalog/rules.ts';
import type { TableName } from '../../catalog/table.ts';
import type { Access } from './access.ts';
import type { Listing } from './listing.ts';
import type { ManagedTable, WantedState } from './managed/table.ts';

/** A table, and the names in its schema's folder that claim to be it. In a catalog, the levels of its namespace. */
export interface Place extends TableName {
  entries: string[];
  /** It is no table, but a file in no known format. */
  isOtherFile?: boolean;
}

/** Where tables are found: in folders, or in a catalog. */
export interface Lake {
  /** Where a name without a schema is looked up. */
  defaultSchema: string;
  places(access: Access, named: TablePattern[]): Promise<Place[]>;
  contents(access: Access, place: Place, wanted: WantedState): Promise<Listing | ManagedTable>;
}

export function fitsName(pattern: string, name: string): boolean {
  return globMatcher(pattern)(name) || looseName(pattern) === looseName(name);
}

/** The key of `versions` that names a table. */
export function versionKey(
  versions: Record<string, string>,
  { schema, name }: TableName,
  defaultSchema: string,
): string | undefined {
  const names = [...(schema ? [`${schema}.${name}`] : []), ...(schema === defaultSchema ? [name] : [])];
  const keys = Object.keys(versions);
  return keys.find((key) => names.includes(key)) ?? keys.find((key) => names.map(looseName).includes(looseName(key)));
}
