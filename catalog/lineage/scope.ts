/** A node of the parser's tree. It has one key, which names its kind. */
// biome-ignore lint/suspicious/noExplicitAny: the tree has several hundred kinds of node, and most are only walked through.
export type Node = any;

export interface Source {
  table: string;
  column: string;
  direct: boolean;
}

/** Stands among a value's sources when they may be wrong, or not all. So it travels wherever the value does. */
export const DOUBT: Source = { table: '', column: '', direct: true };

export const isDoubt = ({ table }: Source): boolean => table === DOUBT.table;
export const indirect = (sources: Source[]): Source[] => sources.map((source) => ({ ...source, direct: false }));

/** Each column once, as direct if it ever is. */
export function distinct(sources: Source[]): Source[] {
  const found = new Map<string, Source>();
  for (const source of sources) {
    const key = JSON.stringify([source.table, source.column]);
    if (!found.get(key)?.direct) found.set(key, source);
  }
  return [...found.values()];
}

export interface Field {
  name: string;
  sources: Source[];
  /** The SQL gives it no name, so that `name` is what PostgreSQL would be likely to call it. */
  isUnnamed?: boolean;
  /** It may stand for several columns, so the positions of those after it are in doubt. */
  mayBeSeveral?: boolean;
}

/** What a table, a CTE or a subquery offers. */
export interface Relation {
  columns: Field[];
  /** Tables whose columns are unknown, and which may therefore hold any name. */
  open: string[];
}

/** Nothing is known of it, not even a table's name. */
export const UNKNOWN: Relation = { columns: [], open: [DOUBT.table] };

export interface Bound extends Relation {
  alias: string;
  schema?: string;
}

/** SQL that was parsed but cannot be followed. The message is stored, so it quotes no constant. */
export class Unresolved extends Error {}

export const kindOf = (node: Node): string => Object.keys(node ?? {})[0] ?? '';
export const nameOf = (identifier: Node): string | undefined =>
  typeof identifier === 'string' ? identifier : (identifier?.name?.name ?? identifier?.name);
export const sameName = (a: string | undefined, b: string | undefined): boolean =>
  a?.toLowerCase() === b?.toLowerCase();

/** Engines differ in when case counts, so a name with two spellings in sight may mean either. */
const doubtOver = (spellings: string[], name: string): Source[] =>
  new Set(spellings.filter((spelling) => sameName(spelling, name))).size > 1 ? [DOUBT] : [];

export function sourcesIn(relation: Relation, name: string): Source[] | undefined {
  const alike = relation.columns.filter((column) => sameName(column.name, name));
  const found = alike.find((column) => column.name === name) ?? alike[0];
  return alike.length > 1 ? [...(found as Field).sources, DOUBT] : found?.sources;
}

export function guessedIn(relation: Relation, column: string): Source[] {
  return relation.open.flatMap((table) => [{ table, column, direct: true }, DOUBT]);
}

export function renamed(relation: Relation, names: Node[] | undefined): Relation {
  const rename = (column: Field, name: string | undefined): Field =>
    name === undefined ? column : { ...column, name, isUnnamed: false };
  return { ...relation, columns: relation.columns.map((column, at) => rename(column, nameOf(names?.[at]))) };
}

/** Puts the columns in doubt, from the position `first` on. */
export function doubted(relation: Relation, first = 0): Relation {
  return {
    ...relation,
    columns: relation.columns.map((column, at) =>
      at < first ? column : { ...column, sources: [...column.sources, DOUBT] },
    ),
  };
}

/** A row as one value holds every column, also those added since the harvest. */
export const wholeRow = (relation: Relation): Source[] => [
  ...relation.columns.flatMap(({ sources }) => sources),
  DOUBT,
];

/** The names that one SELECT can see. */
export class Scope {
  readonly tables: Bound[] = [];
  readonly ctes = new Map<string, Relation>();
  /** What a bare `*` stands for. */
  star: Field[] = [];
  /** Earlier items of the select list, and the parameters of lambdas. */
  readonly locals: Relation = { columns: [], open: [] };
  /** The definitions of the WINDOW clause. */
  windows: Node[] = [];

  constructor(readonly outer?: Scope) {}

  /** The nearest CTE of a name, with the name as it was defined. */
  cte(name: string): [string, Relation] | undefined {
    const alike = [...this.ctes].filter(([own]) => sameName(own, name));
    return alike.find(([own]) => own === name) ?? alike[0] ?? this.outer?.cte(name);
  }

  table(alias: string | undefined, schema?: string): Bound | undefined {
    const named = this.tables.filter(
      (table) => sameName(table.alias, alias) && (schema === undefined || sameName(table.schema ?? schema, schema)),
    );
    const found = named.find((table) => table.alias === alias) ?? named[0] ?? this.outer?.table(alias, schema);
    const aliases = this.tablesInSight().map((table) => table.alias);
    const isAmbiguous = named.length > 1 || doubtOver(aliases, alias ?? '').length > 0;
    return found && isAmbiguous ? { ...found, ...doubted(found) } : found;
  }

  /** `path` is schema.table.column, table.column or column, and may go on into the fields of a struct. */
  resolve(path: string[]): Source[] | undefined {
    const [first = '', second, third] = path;
    for (const [table, column] of [
      [third && this.table(second, first), third],
      [second && this.table(first), second],
    ] as const) {
      if (table && column)
        return sourcesIn(table, column) ?? (table.open.length > 0 ? guessedIn(table, column) : undefined);
    }
    const row = path.length === 1 ? this.table(first) : undefined;
    const known = this.unqualified(first, false);
    if (!known) return row ? wholeRow(row) : this.unqualified(path.at(-1) as string, true)?.concat(DOUBT);
    const spellings = this.tablesInSight().flatMap(({ columns }) => columns.map(({ name }) => name));
    // A table's alias may win over an item of the select list.
    const rival = row && !spellings.some((name) => sameName(name, first)) ? wholeRow(row) : [];
    return [...known, ...rival, ...doubtOver(spellings, first)];
  }

  private tablesInSight(): Bound[] {
    return [...this.tables, ...(this.outer?.tablesInSight() ?? [])];
  }

  private unqualified(name: string, mayGuess: boolean): Source[] | undefined {
    const known = this.tables.map((table) => sourcesIn(table, name)).filter((sources) => sources !== undefined);
    const guessed = mayGuess ? this.tables.flatMap((table) => guessedIn(table, name)) : [];
    if (known.length > 0) return known.flat();
    if (guessed.length > 0) return guessed;
    // Engines differ in whether a local name hides an outer one, so both count.
    const local = sourcesIn(this.locals, name);
    const outer = this.outer?.unqualified(name, mayGuess);
    return local ? [...local, ...(outer ?? [])] : outer;
  }
}
