import { type Harvest, type Table, tableId } from './table.ts';

export interface CatalogChange {
  /** A table, or a column. */
  id: string;
  table: string;
  change: 'added' | 'dropped' | 'retyped';
  before?: string;
  after?: string;
}

/**
 * What differs between two sets of harvests. A connection that either lacks says nothing, and neither does a partition
 * or a child, unless it is among those that are `compared` by themselves.
 */
export function catalogChanges(
  before: Map<string, Harvest>,
  after: Map<string, Harvest>,
  compared: ReadonlySet<string> = new Set(),
): CatalogChange[] {
  return [...after].flatMap(([connection, harvest]) => {
    const earlier = before.get(connection);
    if (!earlier) return [];
    const tablesIn = ({ tables }: Harvest): Tables =>
      new Map(
        tables
          .map((table) => [tableId(connection, table), table] as const)
          .filter(([id, { parents }]) => !parents?.length || compared.has(id)),
      );
    const was = tablesIn(earlier);
    const is = tablesIn(harvest);
    return [...new Set([...is.keys(), ...was.keys()])].flatMap((id): CatalogChange[] => {
      const old = was.get(id);
      const now = is.get(id);
      if (!old || !now) return [{ id, table: id, change: now ? 'added' : 'dropped' }];
      // A table that could not be read has not lost its columns.
      if (old.columns.length === 0 || now.columns.length === 0) return [];
      // Names that were guessed at may be a row of data, and have not been dropped.
      if (now.reading && readingKind(old) !== readingKind(now)) return [];
      const from = typesOf(old);
      const to = typesOf(now);
      return [...new Set([...to.keys(), ...from.keys()])]
        .filter((name) => from.get(name) !== to.get(name))
        .map((name) => ({
          id: `${id}.${name}`,
          table: id,
          change: from.has(name) ? (to.has(name) ? 'retyped' : 'dropped') : 'added',
          before: from.get(name),
          after: to.get(name),
        }));
    });
  });
}

type Tables = Map<string, Harvest['tables'][number]>;
type Types = Map<string, string>;

export function changeText({ id, change, before, after }: CatalogChange): string {
  return `${id} was ${change}${change === 'retyped' ? ` from ${before} to ${after}` : ''}`;
}

function readingKind({ reading }: Table): string {
  return JSON.stringify([Boolean(reading?.expectedColumns.length), reading?.csv]);
}

function typesOf({ columns }: Table): Types {
  return new Map(columns.map(({ name, nativeType }) => [name, nativeType]));
}
