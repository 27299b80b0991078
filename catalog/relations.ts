import { groupBy } from './names.ts';
import type { Constraint, Reference } from './pairing.ts';
import { type PlannedPair, refId } from './pairing.ts';
import { referencesInKey, withReferences } from './references.ts';
import { tableId } from './table.ts';

/**
 * Gives each pair its references and constraints, and a copy of every other pair that they need: a table's activity
 * may run anywhere, before or after theirs.
 */
export function relate(planned: PlannedPair[], locationOf: (connection: string) => string | undefined): PlannedPair[] {
  const pairs = withReferences(planned);
  const byId = new Map(pairs.map((pair) => [pair.id, pair]));
  const bySource = groupBy(pairs, ({ source }) => refId(source));
  const constraints = pairs.flatMap((pair) => constraintsOf(pair, bySource));
  const outgoing = groupBy(constraints, ({ child }) => child);
  const incoming = groupBy(
    constraints.filter(({ child, parent, obstacle }) => !obstacle && child !== parent),
    ({ parent }) => parent,
  );
  return pairs.map((pair) => {
    if (pair.settled) return pair;
    const own = [
      ...(outgoing.get(pair.id) ?? []),
      ...(pair.rules.foreign_keys === false ? [] : (incoming.get(pair.id) ?? [])).filter(
        ({ child }) => !alwaysLooksForOrphans(byId.get(child) as PlannedPair),
      ),
    ];
    const ids = new Set([pair.id, ...own.flatMap(({ child, parent, obstacle }) => (obstacle ? [] : [child, parent]))]);
    for (const id of ids) for (const { dimension } of byId.get(id)?.references ?? []) ids.add(dimension);
    ids.delete(pair.id);
    if (own.length + ids.size === 0) return pair;
    const related = [...ids].map((id) => {
      const other = byId.get(id) as PlannedPair;
      const locations = { source: locationOf(other.source.connection), target: locationOf(other.target.connection) };
      return { pair: other, locations };
    });
    return { ...pair, constraints: own, related };
  });
}

/** Where no rows are compared, nothing else shows that a foreign key still holds. */
export function alwaysLooksForOrphans({ rules: { foreign_keys, checks } }: PlannedPair): boolean {
  return foreign_keys ?? (checks.includes('statistics') && !checks.includes('rows'));
}

function constraintsOf(child: PlannedPair, bySource: Map<string, PlannedPair[]>): Constraint[] {
  if (child.settled || child.rules.foreign_keys === false) return [];
  const isMapped = (name: string): boolean => child.references?.some(({ column }) => column === name) === true;
  // A key map already requires each reference to have its row.
  const keys = (child.source.table?.foreignKeys ?? []).filter(({ columns }) => !columns.every(isMapped));
  const distinct = groupBy(keys, ({ columns, references }) => JSON.stringify([columns, references]));
  return [...distinct.values()].flatMap((alike) =>
    alike.slice(0, 1).map(({ columns, references }) => {
      const table = tableId(child.source.connection, references);
      const parents = (bySource.get(table) ?? []).filter(({ target }) => target.connection === child.target.connection);
      const parent = parents.find((candidate) => !obstacleBetween(child, candidate)) ?? parents[0];
      const obstacle = parent ? obstacleBetween(child, parent) : 'that table is not compared with this lake';
      return { child: child.id, columns, parent: parent?.id ?? table, parentColumns: references.columns, obstacle };
    }),
  );
}

function obstacleBetween(child: PlannedPair, parent: PlannedPair): string | undefined {
  if (parent.settled) return 'that table could not be compared';
  if (parent.rules.where || parent.rules.query) return 'that table is filtered';
  const mayTrail = ({ rules }: PlannedPair): unknown => rules.lag || rules.statistics_tolerance?.rows;
  return [child, parent].some(mayTrail) ? 'the lake may trail the mart' : undefined;
}

/** The other pairs whose key maps the table needs, directly or for the key of one of them. */
export function dimensionsOf({ id, references = [], related = [] }: PlannedPair): PlannedPair[] {
  const byId = new Map(related.map(({ pair }) => [pair.id, pair]));
  const others = (some: Reference[]): PlannedPair[] =>
    some.flatMap(({ dimension }) => (dimension !== id && byId.get(dimension)) || []);
  const found = new Set(others(references));
  for (const dimension of found) for (const next of others(referencesInKey(dimension))) found.add(next);
  return [...found];
}
