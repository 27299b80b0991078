import { digestOf } from '../digest.ts';
import type { Edge } from '../lineage/graph.ts';
import type { Flag } from './signs.ts';

/** What is known about one column. It holds no values. */
export interface ColumnFacts {
  /** Its own flags, one for each category. The first is the one that counts. */
  flags?: Flag[];
  /** The categories for which its values spoke. */
  evidence?: string[];
  /** It was seen to hold the values of another, personal column. */
  misplaced?: Flag;
  /** Its values have been sampled. */
  isExamined?: true;
  /** The columns whose values flow into it. */
  sources?: string[];
  /** The mart columns that it is compared with. Flags flow both ways between them. */
  copyOf?: string[];
  /** The names of the columns that vanished from its table in the survey in which it appeared. */
  replaces?: string[];
  /** By the digest of each expression that has ever stood in its place, the columns that it read. */
  expressions?: Record<string, string[]>;

  // The rest describes the present, and is replaced by each survey that can tell.

  /** The catalog has it. */
  isListed?: boolean;
  /** For a column of a view or a query: whether all its sources are known. */
  isTraced?: boolean;
  /** The columns that the config makes a comparison read in its place. */
  computedFrom?: string[];
}

export interface TableFacts {
  columns: Map<string, ColumnFacts>;
  /** For a query, the digest of its text. */
  query?: string;
  /** For a view, the tables that it reads. A name that ends in a dot stands for all that begin so. */
  reads?: string[];
  /** By the id of a target: the tables and queries that the comparison has read, and whether it still does. */
  comparisons?: Record<string, Record<string, boolean>>;
}

/** By the id of the table. */
export type PiiFacts = ReadonlyMap<string, TableFacts>;

/** Gathers what one survey has learnt. */
export class Lessons {
  readonly tables = new Map<string, TableFacts>();

  table(id: string): TableFacts {
    const facts = this.tables.get(id) ?? { columns: new Map() };
    this.tables.set(id, facts);
    return facts;
  }

  column(table: string, id: string): ColumnFacts {
    const { columns } = this.table(table);
    const name = id.slice(table.length + 1);
    const facts = columns.get(name) ?? {};
    columns.set(name, facts);
    return facts;
  }

  link(table: string, id: string, how: 'sources' | 'copyOf', from: string): void {
    const facts = this.column(table, id);
    facts[how] = united(facts[how], [from]);
  }

  /** The config's expression `sql` reads the column `from` in place of this one. */
  linkExpression(table: string, id: string, sql: string, from: string): void {
    const facts = this.column(table, id);
    facts.computedFrom = united(facts.computedFrom, [from]);
    facts.expressions = unitedByKey(facts.expressions, { [digestOf(sql)]: [from] });
  }

  linkAll(edges: readonly Edge[]): void {
    for (const { from, to, tables, kind, direct } of edges)
      if (direct) this.link(tables[1], to, kind === 'pair' ? 'copyOf' : 'sources', from);
  }
}

function united(known: string[] = [], learnt: string[] = []): string[] | undefined {
  return known.length + learnt.length > 0 ? [...new Set([...known, ...learnt])] : undefined;
}

function unitedByKey(
  known: ColumnFacts['expressions'],
  learnt: ColumnFacts['expressions'],
): ColumnFacts['expressions'] {
  if (!known || !learnt) return known ?? learnt;
  const merged = Object.entries(learnt).map(([key, ids]) => [key, united(known[key], ids)]);
  return { ...known, ...Object.fromEntries(merged) };
}

/** Adds what was learnt to what was known. No flag and no flow is lost. */
export function mergeTable(known: TableFacts | undefined, learnt: TableFacts): TableFacts {
  const listsColumns = [...learnt.columns.values()].some(({ isListed }) => isListed);
  const vanished = [...(known?.columns ?? [])].filter(
    ([name, { isListed }]) => isListed && !learnt.columns.get(name)?.isListed,
  );
  const columns = new Map<string, ColumnFacts>();
  for (const name of new Set([...(known?.columns.keys() ?? []), ...learnt.columns.keys()])) {
    const before = known?.columns.get(name) ?? {};
    const own = { isListed: listsColumns ? false : undefined, ...learnt.columns.get(name) };
    const replaced = own.isListed && !before.isListed ? vanished.filter(([, old]) => mayBeRenamed(old, own)) : [];
    columns.set(name, mergeColumn(before, { ...own, replaces: replaced.map(([old]) => old) }));
  }
  const comparisons = { ...known?.comparisons };
  for (const [target, tables] of Object.entries(learnt.comparisons ?? {})) {
    const earlier = Object.keys(comparisons[target] ?? {}).map((id) => [id, false]);
    comparisons[target] = { ...Object.fromEntries(earlier), ...tables };
  }
  return {
    columns,
    query: listsColumns ? learnt.query : known?.query,
    reads: learnt.reads ?? known?.reads,
    comparisons: Object.keys(comparisons).length > 0 ? comparisons : undefined,
  };
}

/** Where the new column's sources are known, they tell. */
function mayBeRenamed(old: ColumnFacts, { isTraced, sources = [] }: ColumnFacts): boolean {
  return !isTraced || (old.sources?.every((source) => sources.includes(source)) ?? false);
}

function mergeColumn(known: ColumnFacts, learnt: ColumnFacts): ColumnFacts {
  // A judgement by the name alone does not displace one that saw the values.
  const ranked = learnt.isExamined || !known.isExamined ? [learnt.flags, known.flags] : [known.flags, learnt.flags];
  const flags = ranked
    .flatMap((some) => some ?? [])
    .filter(({ category }, at, all) => all.findIndex((other) => other.category === category) === at);
  const computedFrom = learnt.computedFrom ?? known.computedFrom;
  return {
    flags: flags.length > 0 ? flags : undefined,
    evidence: united(known.evidence, learnt.evidence),
    misplaced: known.misplaced ?? learnt.misplaced,
    isExamined: known.isExamined ?? learnt.isExamined,
    sources: united(known.sources, learnt.sources),
    copyOf: united(known.copyOf, learnt.copyOf),
    replaces: united(known.replaces, learnt.replaces),
    expressions: unitedByKey(known.expressions, learnt.expressions),
    isListed: learnt.isListed ?? known.isListed,
    isTraced: learnt.isTraced ?? known.isTraced,
    computedFrom: computedFrom?.length ? computedFrom : undefined,
  };
}

/** Without the flags of other categories than these. It is the same object if it has none. */
export function withinCategories(table: TableFacts, categories: ReadonlySet<string>): TableFacts {
  const isKept = ({ category }: Flag): boolean => categories.has(category);
  const isWithin = ({ flags = [], misplaced }: ColumnFacts): boolean =>
    flags.every(isKept) && (!misplaced || isKept(misplaced));
  if ([...table.columns.values()].every(isWithin)) return table;
  const columns = [...table.columns].map(([name, facts]): [string, ColumnFacts] => [
    name,
    {
      ...facts,
      flags: facts.flags?.filter(isKept),
      evidence: facts.evidence?.filter((category) => categories.has(category)),
      misplaced: facts.misplaced && isKept(facts.misplaced) ? facts.misplaced : undefined,
    },
  ]);
  return { ...table, columns: new Map(columns) };
}
