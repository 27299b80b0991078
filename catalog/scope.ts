import { digestOf } from './digest.ts';
import type { Entry } from './entry.ts';
import { isLocated, maySpellAlike } from './identity.ts';
import { isWildcard, mayHideTables, TableLookup } from './lookup.ts';
import { groupBy } from './names.ts';
import { type ConnectionView, type Pairing, type PlannedPair, refId } from './pairing.ts';
import type { TablePattern, TableRef } from './rules.ts';
import type { KnownEntry, ScopeEntry } from './scope-entry.ts';
import { coveredBy, excludesAll, literal } from './selection.ts';
import { type Harvest, tableId } from './table.ts';

type Views = ReadonlyMap<string, ConnectionView>;

const refOf = ({ connection, schema, name }: TableRef): TableRef => ({ connection, schema, name });

/** The tables of a connection whose absence is to be reported, and whose place a view may take. */
export function expectedTables(ledger: readonly ScopeEntry[], connection: string, harvest?: Harvest): TableRef[] {
  const present = new Set(harvest?.tables.map((table) => tableId(connection, table)));
  const expected = ledger
    .filter(({ kind, source, isQuery }) => kind === 'table' && source.connection === connection && !isQuery)
    // What needs no comparison of its own may go, but is still in scope while it is there.
    .filter(({ source, exclusion, partOf }) => (!exclusion?.isAgreed && !partOf) || present.has(refId(source)));
  return [...new Map(expected.map(({ source }) => [refId(source), source])).values()];
}

/** A mart is any connection that is not only a target. */
export function isMart(connection: string, entries: readonly Entry[]): boolean {
  return (
    entries.some(({ source }) => source.connection === connection) ||
    !entries.some(({ target }) => target?.connection === connection)
  );
}

/** The entry of a line of the plan. */
export function entryOf(pair: PlannedPair, before?: ScopeEntry): ScopeEntry {
  const { id, source, target, rules, pattern, placement } = pair;
  const keepsTarget = before?.target && !isLocated(pair) && maySpellAlike(target, before.target);
  const line = {
    id,
    source: refOf(source),
    target: keepsTarget ? before.target : refOf(target),
    rules: digestOf(rules),
    placement,
  };
  if (pattern && before?.kind !== 'table') return { ...line, kind: 'pattern', pattern, listing: 'incomplete' };
  return { ...line, kind: 'table', isQuery: rules.query?.source !== undefined || undefined };
}

/** The ledger after a cycle has surveyed the connections. Every earlier entry is still in it. */
export function extendedScope(
  ledger: readonly KnownEntry[],
  plan: Pairing,
  entries: readonly Entry[],
  views: Views,
): ScopeEntry[] {
  const before = new Map(ledger.map(({ isCutOver: _, ...entry }) => [entry.id, entry]));
  const scope = new Map<string, ScopeEntry>();
  const enter = (entry: ScopeEntry): void => {
    if (!scope.has(entry.id)) scope.set(entry.id, entry);
  };
  const isUnanswered = ({ connection }: TableRef): boolean => !views.get(connection)?.harvest;

  for (const { id, isCutOver } of ledger) if (isCutOver) enter(before.get(id) as ScopeEntry);
  for (const pair of plan.pairs) {
    const entry = entryOf(pair, before.get(pair.id));
    enter(entry.pattern && isUnanswered(entry.source) ? { ...entry, listing: 'unanswered' } : entry);
  }
  for (const place of unansweredPlaces(entries, views)) {
    const { kind = place.kind, listing } = before.get(place.id) ?? {};
    // A pattern that was never listed has the same id as its connection, and asks for more.
    if (kind === place.kind || listing === 'listed' || kind === 'connection') enter(place);
  }

  const revise = reviser(plan, entries, views, new Set(ledger.flatMap(({ id, isCutOver }) => (isCutOver ? id : []))));
  for (const entry of before.values()) enter(revise(entry));
  for (const { source, reason } of plan.excludedSources.filter(({ pattern }) => !pattern))
    enter({ id: refId(source), kind: 'table', source: refOf(source), exclusion: { reason } });
  // What was hidden behind a pattern was in scope all along, even if the config has lost the pattern since.
  for (const { pattern, listing } of before.values()) {
    if (!pattern || listing === 'listed') continue;
    for (const source of tablesBehind(pattern, views)) {
      const id = refId(source);
      const { kind, target, exclusion } = scope.get(id) ?? {};
      // A pattern that is a plain name has the id of its table, which takes its place.
      if (kind !== 'table') scope.set(id, { id, kind: 'table', source, target, exclusion });
    }
  }
  return [...scope.values()].map((entry) => {
    const { id, kind, source } = entry;
    const isThereNow = kind === 'table' && source.schema === views.get(source.connection)?.harvest?.defaultSchema;
    // It is never taken back, since a wave that names the table so would lose it.
    return isThereNow || before.get(id)?.isInDefaultSchema ? { ...entry, isInDefaultSchema: true } : entry;
  });
}

/** A silent connection may have gained any table, whatever it is known to have had. */
function unansweredPlaces(entries: readonly Entry[], views: Views): ScopeEntry[] {
  const silent = [...views].filter(([connection, { harvest }]) => !harvest && isMart(connection, entries));
  return silent.flatMap(([connection, { rememberedDefaultSchema }]): ScopeEntry[] => {
    const own = entries.filter(({ source }) => source.connection === connection);
    if (own.length === 0) {
      const source = { connection, schema: '', name: '*' };
      return [{ id: refId(source), kind: 'connection', source, listing: 'unanswered' }];
    }
    return own
      .filter((entry) => isWildcard(entry.source) && !excludesAll(entry))
      .map(({ source: pattern }) => {
        const source = literal(pattern, rememberedDefaultSchema);
        return { id: refId(source), kind: 'pattern', source, pattern, listing: 'unanswered' };
      });
  });
}

/** Says what has become of an earlier entry that has no line in the plan. */
function reviser(
  plan: Pairing,
  entries: readonly Entry[],
  views: Views,
  cutOver: Set<string>,
): (entry: ScopeEntry) => ScopeEntry {
  const excluded = groupBy(plan.excludedSources, ({ source }) => refId(source));
  const compared = groupBy(plan.pairs, ({ source }) => refId(source));
  const present = new Map(
    [...views].flatMap(([connection, { harvest }]) =>
      (harvest?.tables ?? []).map((table) => [tableId(connection, table), table] as const),
    ),
  );

  const reasonFor = ({ source, target, pattern }: ScopeEntry): string | undefined => {
    const id = refId(source);
    // A table that goes to two lakes may be excluded from one of them.
    const own = excluded.get(id)?.find((one) => !compared.has(id) || one.target?.connection === target?.connection);
    const whole = pattern && entries.find((one) => excludesAll(one) && digestOf(one.source) === digestOf(pattern));
    return own?.reason ?? whole?.exclude.find(([glob]) => glob === '*')?.[1];
  };
  // The catalog tells who the parents are, since the config may no longer speak of the table.
  const readerOf = ({ source, partOf }: ScopeEntry): string | undefined => {
    if (compared.has(refId(source))) return undefined;
    const child = present.get(refId(source));
    // A partition that has been dropped since is as rows that have been deleted.
    if (!child) return partOf;
    const readsChild = ({ id, source: { table }, rules }: PlannedPair): boolean =>
      table !== undefined && rules.where?.source === undefined && (id === partOf || !cutOver.has(id));
    const above = (child.parents ?? []).map((parent) => tableId(source.connection, parent));
    return compared.get(above.findLast((id) => compared.has(id)) ?? '')?.find(readsChild)?.id;
  };
  const isListed = ({ source, pattern }: ScopeEntry): boolean => {
    const harvest = views.get(source.connection)?.harvest;
    return harvest !== undefined && !(pattern && isWildcard(pattern) && mayHideTables(harvest, pattern.schema));
  };

  return (entry) => {
    const reason = reasonFor(entry);
    const agreed = entry.exclusion?.isAgreed ? entry.exclusion : undefined;
    const exclusion = reason === undefined ? agreed : { ...agreed, reason };
    if (entry.kind === 'table') return { ...entry, exclusion, partOf: readerOf(entry) };
    return { ...entry, exclusion, listing: isListed(entry) ? 'listed' : entry.listing };
  };
}

function tablesBehind(pattern: TablePattern, views: Views): TableRef[] {
  const { connection } = pattern;
  const { tables = [], defaultSchema = '' } = views.get(connection)?.harvest ?? {};
  return coveredBy(pattern, new TableLookup(tables, defaultSchema))
    .filter(({ parents }) => !parents?.length)
    .map(({ schema, name }) => ({ connection, schema, name }));
}
