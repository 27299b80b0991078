import type { Entry, TableRules } from './entry.ts';
import { isWildcard, mayHideTables, TableLookup } from './lookup.ts';
import { didYouMean, globMatcher, groupBy, isGlob, looseName } from './names.ts';
import type { Child, ConnectionView, Excluded, PlannedSide } from './pairing.ts';
import { CHECKS, patternText, type TablePattern } from './rules.ts';
import { type Table, type TableName, tableId } from './table.ts';

/** A source table with the entries that speak of it merged. */
export interface Selected {
  source: PlannedSide;
  target?: TablePattern;
  rules: TableRules;
  problem?: string;
  placeholder?: boolean;
  pattern?: TablePattern;
  unreachedColumns?: string[];
  ownKeys?: string[];
}

interface Match extends Pick<Selected, 'source' | 'problem' | 'placeholder' | 'pattern'> {
  entry: Entry;
}

interface Candidate {
  choice: Selected;
  isNamed: boolean;
}

const idOf = (side: PlannedSide): string => tableId(side.connection, side);

/** Expands the sources of all entries into the tables to compare. */
export function selectSources(
  entries: readonly Entry[],
  views: ReadonlyMap<string, ConnectionView>,
): { selected: Selected[]; excluded: Excluded[]; children: Child[] } {
  const matchers = new Map([...views].map(([connection, view]) => [connection, sourceMatcher(connection, view)]));
  const matches = entries.flatMap((entry) => matchers.get(entry.source.connection)?.(entry) ?? []);
  const candidates: Candidate[] = [];
  const excluded: Excluded[] = [];
  for (const group of groupBy(matches, (match) => idOf(match.source)).values()) {
    const exact = group.filter(({ entry }) => !isWildcard(entry.source));
    const wild = group.filter(({ entry }) => isWildcard(entry.source));
    const isNamed = exact.length > 0;
    for (const chain of isNamed ? exact.map((match) => [...wild, match]) : wildcardChains(wild)) {
      const choice = merge(chain);
      // An entry that names the table wins over a wildcard's exclusion.
      const reason = exclusionReason(isNamed ? chain.slice(-1) : chain);
      if (reason === undefined) candidates.push({ choice, isNamed });
      else excluded.push({ source: choice.source, target: choice.target, pattern: choice.pattern, reason });
    }
  }
  const { selected, children, partitions } = sortOutChildren(candidates, excluded);
  noteUnreachedColumns(selected, children);
  if (selected.length === 0 && matches[0]) {
    const pattern = matches[0].entry.source;
    const problem = 'Every table is excluded, so nothing was compared.';
    selected.push({ ...merge([{ ...matches[0], source: literal(pattern) }]), pattern, problem, placeholder: true });
  }
  return { selected, excluded: [...excluded, ...partitions], children };
}

export function literal(pattern: TablePattern, defaultSchema = ''): PlannedSide {
  return { connection: pattern.connection, schema: pattern.schema ?? defaultSchema, name: pattern.name };
}

export function excludesAll({ exclude }: Entry): boolean {
  return exclude.some(([glob]) => glob === '*');
}

/** A glob over names passes views by, except one that has taken the place of a table. */
export function coveredBy(
  pattern: TablePattern,
  present: TableLookup,
  wasCompared: (view: Table) => boolean = () => false,
): Table[] {
  return present
    .matching(pattern)
    .filter((table) => table.kind === 'table' || !isGlob(pattern.name) || wasCompared(table));
}

/** Partitions are only where their table keeps its rows, while the children of inheritance are tables of their own. */
export function isPartitioned(table: Table | undefined): boolean {
  return table?.partitioning !== undefined && table.partitioning.by !== 'inheritance';
}

function sourceMatcher(connection: string, view: ConnectionView): (entry: Entry) => Match[] {
  const { harvest } = view;
  const defaultSchema = harvest?.defaultSchema ?? view.rememberedDefaultSchema ?? '';
  const present = new TableLookup(harvest?.tables ?? [], defaultSchema);
  const remembered = new TableLookup(view.remembered.source, defaultSchema);
  const presentIds = new Set(harvest?.tables.map((table) => tableId(connection, table)));
  const rememberedIds = new Set(view.remembered.source.map((table) => tableId(connection, table)));
  const side = ({ schema, name }: TableName): PlannedSide => ({ connection, schema, name });

  return (entry) => {
    const pattern = entry.source;
    const written = literal(pattern, defaultSchema);
    if (entry.rules.query?.source !== undefined) {
      const hasId = (pattern.schema ?? harvest?.defaultSchema ?? view.rememberedDefaultSchema) !== undefined;
      return [{ entry, source: written, problem: view.problem, pattern: hasId ? undefined : pattern }];
    }
    const tables = coveredBy(pattern, present, (table) => rememberedIds.has(tableId(connection, table)));
    if (!isWildcard(pattern) && tables.length > 1) {
      const names = tables.map((table) => tableId(connection, table)).join(' and ');
      return [{ entry, source: written, pattern, problem: `The name fits ${names}. Spell one of them exactly.` }];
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
    if (!isWildcard(pattern)) return found.length > 0 ? found : [{ entry, source: written, pattern, problem }];
    // An entry that only excludes has nothing to verify, so it may match nothing.
    if (excludesAll(entry)) return found;
    return [...found, { entry: { ...entry, exclude: [] }, source: written, pattern, problem, placeholder: true }];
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
  const { source, problem, placeholder, pattern, entry: last } = chain.at(-1) as Match;
  const rules: TableRules = { checks: [...CHECKS], layers: [] };
  for (const { entry } of chain) {
    const sided = (key: 'where' | 'query'): TableRules['where'] =>
      rules[key] && entry.rules[key] ? { ...rules[key], ...entry.rules[key] } : (entry.rules[key] ?? rules[key]);
    const layers = [...rules.layers, ...(entry.rules.layers ?? [])];
    Object.assign(rules, entry.rules, { layers, where: sided('where'), query: sided('query') });
  }
  const target = chain.findLast(({ entry }) => entry.target)?.entry.target;
  const written = [...Object.keys(last.rules), ...(last.exclude.length > 0 ? ['exclude'] : [])];
  const ownKeys = isWildcard(last.source) ? undefined : written;
  return { source, target, rules, problem, placeholder, pattern, ownKeys };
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

/**
 * A partition or inheritance child that only a wildcard covers counts once: through its parent, if that is read.
 * Otherwise a partition is excluded with its table, and a child is compared by itself.
 */
function sortOutChildren(
  candidates: Candidate[],
  excluded: Excluded[],
): { selected: Selected[]; children: Child[]; partitions: Excluded[] } {
  const read = new Set(candidates.flatMap(({ choice: { source } }) => (source.table ? idOf(source) : [])));
  const reasons = new Map(
    excluded.filter(({ source }) => isPartitioned(source.table)).map(({ source, reason }) => [idOf(source), reason]),
  );
  const ancestorsOf = ({ connection, table }: PlannedSide): string[] =>
    (table?.parents ?? []).map((parent) => tableId(connection, parent));
  const reasonFor = (side: PlannedSide): string | undefined =>
    ancestorsOf(side)
      .map((id) => reasons.get(id))
      .find((reason) => reason !== undefined);
  // A partition that has partitions of its own is not read if its table is excluded.
  for (const { choice, isNamed } of candidates)
    if (!isNamed && reasonFor(choice.source) !== undefined) read.delete(idOf(choice.source));

  const sorted = { selected: [] as Selected[], children: [] as Child[], partitions: [] as Excluded[] };
  for (const { choice, isNamed } of candidates) {
    const { source, target } = choice;
    const parent = isNamed ? undefined : ancestorsOf(source).findLast((id) => read.has(id));
    const reason = isNamed ? undefined : reasonFor(source);
    if (parent !== undefined) sorted.children.push({ child: source, parent });
    else if (reason !== undefined) sorted.partitions.push({ source, target, reason });
    else sorted.selected.push(choice);
  }
  return sorted;
}

function noteUnreachedColumns(selected: Selected[], children: Child[]): void {
  const byId = groupBy(selected, (choice) => idOf(choice.source));
  for (const { connection, table, name } of children.map(({ child }) => child)) {
    for (const parent of (table?.parents ?? []).flatMap((above) => byId.get(tableId(connection, above)) ?? [])) {
      const reached = new Set(parent.source.table?.columns.map((column) => column.name));
      const own = (table?.columns ?? []).filter((column) => !reached.has(column.name));
      if (own.length === 0) continue;
      parent.unreachedColumns = [...(parent.unreachedColumns ?? []), ...own.map((column) => `${name}.${column.name}`)];
    }
  }
}
