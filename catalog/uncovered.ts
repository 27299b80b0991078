import type { Entry } from './entry.ts';
import { type Pairing, refId } from './pairing.ts';
import { isMart } from './scope.ts';
import { isPartitioned } from './selection.ts';
import { type Harvest, tableId } from './table.ts';

/** The mart tables that are neither compared nor excluded. A mart that could not be read may hold anything. */
export function uncoveredTables(
  connections: readonly string[],
  entries: readonly Entry[],
  harvests: ReadonlyMap<string, Harvest>,
  { pairs, excludedSources }: Pairing,
): string[] {
  const covered = new Set([
    ...pairs.flatMap(({ source, target }) => [refId(source), refId(target)]),
    ...excludedSources.map(({ source }) => refId(source)),
  ]);
  // A parent answers for its children if it is read, is excluded with its partitions, or is itself reported here.
  const answering = new Set([
    ...pairs.flatMap(({ source, target }) => [source, target].filter(({ table }) => table).map(refId)),
    ...excludedSources.filter(({ source }) => isPartitioned(source.table)).map(({ source }) => refId(source)),
  ]);
  const answersForChildren = (id: string): boolean => answering.has(id) || !covered.has(id);
  const marts = connections.filter((name) => isMart(name, entries));
  const uncovered = marts.flatMap((name) => {
    const tables = harvests
      .get(name)
      ?.tables.filter(({ kind }) => kind === 'table')
      .filter(({ parents = [] }) => !parents.some((parent) => answersForChildren(tableId(name, parent))));
    return tables?.map((table) => tableId(name, table)).filter((id) => !covered.has(id)) ?? `${name}.*`;
  });
  return [...uncovered, ...otherFilesOfMarts(entries, harvests)];
}

/** No pattern matches these, since they are no tables. */
export function otherFilesOfMarts(entries: readonly Entry[], harvests: ReadonlyMap<string, Harvest>): string[] {
  return [...harvests]
    .filter(([connection]) => isMart(connection, entries))
    .flatMap(([connection, { otherFiles = [] }]) => otherFiles.map((file) => tableId(connection, file)));
}
