import { isWildcard, mayHideTables, TableLookup } from './lookup.ts';
import { didYouMean, globMatcher, groupBy, isGlob, looseName } from './names.ts';
import type { ConnectionView, PlannedSide } from './pairing.ts';
import { CHECKS, type Entry, patternText, type TablePattern, type TableRules } from './rules.ts';
import { type TableName, tableId } from './table.ts';

/** A source table with the entries that speak of it merged. */
export interface Selected {
  source: PlannedSide;
  target?: TablePattern;
  rules: TableRules;
  problem?: string;
  placeholder?: boolean;
  unreachedColumns?: string[];
}

export interface Excluded {
  source: PlannedSide;
  target?: TablePattern;
  reason: string;
}

interface Match {
  entry: Entry;
  source: PlannedSide;
  problem?: string;
  placeholder?: boolean;
}

const idOf = (side: PlannedSide): string => tableId(side.connection, side);

/** Expands the sources of all entries into the tables to compare. */
export function selectSources(
  entries: readonly Entry[],
  views: ReadonlyMap<string, ConnectionView>,
): { selected: Selected[]; excluded: Excluded[] } {
  const matchers = new Map([...views].map(([connection, view]) => [connection, sourceMatcher(connection, view)]));
  const matches = entries.flatMap((entry) => matchers.get(entry.source.connection)?.(entry) ?? []);
  const byTable = groupBy(matches, (match) => idOf(match.source));
  const selected: Selected[] = [];
  const excluded: Excluded[] = [];
  const children: PlannedSide[] = [];
  for (const group of byTable.values()) {
    const exact = group.filter(({ entry }) => !isWildcard(entry.source));
    const wild = group.filter(({ entry }) => isWildcard(entry.source));
    const chains = exact.length > 0 ? exact.map((match) => [...wild, match]) : wildcardChains(wild);
    for (const chain of chains) {
      const choice = merge(chain);
      // An entry that names the table wins over a wildcard's exclusion.
      const reason = exclusionReason(exact.length > 0 ? chain.slice(-1) : chain);
      if (reason !== undefined) excluded.push({ source: choice.source, target: choice.target, reason });
      else if (exact.length === 0 && isReadThroughParent(choice.source, byTable)) children.push(choice.source);
      else selected.push(choice);
    }
  }
  noteUnreachedColumns(selected, children);
  if (selected.length === 0 && matches[0]) {
    const problem = 'Every table is excluded, so nothing was compared.';
    selected.push({
      ...merge([{ ...matches[0], source: literal(matches[0].entry.source) }]),
      problem,
      placeholder: true,
    });
  }
  return { selected, excluded };
}

function literal(pattern: TablePattern, defaultSchema = ''): PlannedSide {
  return { connection: pattern.connection, schema: pattern.schema ?? defaultSchema, name: pattern.name };
}

function sourceMatcher(connection: string, view: ConnectionView): (entry: Entry) => Match[] {
  const { harvest } = view;
  const defaultSchema = harvest?.defaultSchema ?? view.rememberedDefaultSchema ?? '';
  const present = new TableLookup(harvest?.tables ?? [], defaultSchema);
  const remembered = new TableLookup(view.remembered.source, defaultSchema);
  const presentIds = new Set(harvest?.tables.map((table) => tableId(connection, table)));
  const side = ({ schema, name }: TableName): PlannedSide => ({ connection, schema, name });

  return (entry) => {
    const pattern = entry.source;
    const written = literal(pattern, defaultSchema);
    if (entry.rules.query?.source !== undefined) return [{ entry, source: written, problem: view.problem }];
    const tables = present.matching(pattern).filter((table) => table.kind === 'table' || !isGlob(pattern.name));
    if (!isWildcard(pattern) && tables.length > 1) {
      const names = tables.map((table) => tableId(connection, table)).join(' and ');
      return [{ entry, source: written, problem: `The name fits ${names}. Spell one of them exactly.` }];
    }
    const found: Match[] = tables.map((table) => ({
      entry,
      source: { ...side(table), table },
      problem: table.problem,
    }));
    if (!isWildcard(pattern) && found.length > 0) return found;
    for (const gone of remembered.matching(pattern).filter((table) => !presentIds.has(tableId(connection, table)))) {
      const vanished =
        'The table has vanished since an earlier cycle. If that is intended, `exclude` it with a reason.';
      found.push({ entry, source: side(gone), problem: view.problem ?? vanished });
    }
    const hidden = harvest !== undefined && mayHideTables(harvest, pattern.schema);
    if (found.length > 0 && !hidden) return found;
    const neighbours = present.matching({ ...pattern, name: '*' }).map((table) => table.name);
    const problem = view.problem ?? unlistedProblem(pattern, hidden, neighbours);
    if (!isWildcard(pattern)) return found.length > 0 ? found : [{ entry, source: written, problem }];
    // An entry that only excludes has nothing to verify, so it may match nothing.
    if (entry.exclude.some(([glob]) => glob === '*')) return found;
    return [...found, { entry: { ...entry, exclude: [] }, source: written, problem, placeholder: true }];
  };
}

function unlistedProblem(pattern: TablePattern, hidden: boolean, neighbours: string[]): string {
  const name = patternText(pattern);
  if (!isWildcard(pattern)) {
    const doubt = hidden ? ', or the account has no SELECT grant on it' : '';
    return `${name} does not exist${doubt}.${didYouMean(pattern.name, neighbours)}`;
  }
  return hidden
    ? `${name} may cover tables that the account is not shown. Grant SELECT on the whole database, or name each table.`
    : `${name} matches no table.`;
}

/** Wildcards refine one another, unless they send the table to different connections. */
function wildcardChains(matches: Match[]): Match[][] {
  const connections = [...new Set(matches.flatMap(({ entry }) => entry.target?.connection ?? []))];
  if (connections.length < 2) return [matches];
  return connections.map((name) => matches.filter(({ entry }) => (entry.target?.connection ?? name) === name));
}

function merge(chain: Match[]): Selected {
  const { source, problem, placeholder } = chain.at(-1) as Match;
  const rules: TableRules = { checks: [...CHECKS], layers: [] };
  for (const { entry } of chain) {
    const sided = (key: 'where' | 'query'): TableRules['where'] =>
      rules[key] && entry.rules[key] ? { ...rules[key], ...entry.rules[key] } : (entry.rules[key] ?? rules[key]);
    const layers = [...rules.layers, ...(entry.rules.layers ?? [])];
    Object.assign(rules, entry.rules, { layers, where: sided('where'), query: sided('query') });
  }
  return { source, target: chain.findLast(({ entry }) => entry.target)?.entry.target, rules, problem, placeholder };
}

function exclusionReason(chain: Match[]): string | undefined {
  for (const { entry, source } of chain) {
    const names = [source.name, `${source.schema}.${source.name}`, idOf(source)];
    const hit = entry.exclude.find(
      ([glob]) => names.some(globMatcher(glob)) || looseName(glob) === looseName(source.name),
    );
    if (hit) return hit[1];
  }
  return undefined;
}

/** A partition or inheritance child counts once: through its parent, if that is compared. */
function isReadThroughParent(side: PlannedSide, byTable: Map<string, Match[]>): boolean {
  return (side.table?.parents ?? []).some((parent) => byTable.has(tableId(side.connection, parent)));
}

function noteUnreachedColumns(selected: Selected[], children: PlannedSide[]): void {
  const byId = groupBy(selected, (choice) => idOf(choice.source));
  for (const { connection, table, name } of children) {
    for (const parent of (table?.parents ?? []).flatMap((above) => byId.get(tableId(connection, above)) ?? [])) {
      const reached = new Set(parent.source.table?.columns.map((column) => column.name));
      const own = (table?.columns ?? []).filter((column) => !reached.has(column.name));
      if (own.length === 0) continue;
      parent.unreachedColumns = [...(parent.unreachedColumns ?? []), ...own.map((column) => `${name}.${column.name}`)];
    }
  }
}
