/** A node of the parser's tree. It has one key, which names its kind. */
// biome-ignore lint/suspicious/noExplicitAny: the tree has several hundred kinds of node, and most are only walked through.
export type Node = any;

export interface Source {
  table: string;
  column: string;
  direct: boolean;
}

/** What a table, a CTE or a subquery offers. */
export interface Relation {
  columns: { name: string; sources: Source[] }[];
  /** Tables whose columns are unknown, and which may therefore hold any name. */
  open: string[];
}

export interface Bound extends Relation {
  alias: string;
  schema?: string;
  /** Columns of USING, which `*` shows once. */
  merged?: Set<string>;
}

/** SQL that was parsed but cannot be followed. */
export class Unresolved extends Error {}

export const nameOf = (identifier: Node): string | undefined => identifier?.name?.name ?? identifier?.name;
export const sameName = (a: string | undefined, b: string | undefined): boolean =>
  a?.toLowerCase() === b?.toLowerCase();

export function sourcesIn(relation: Relation, name: string): Source[] | undefined {
  const found =
    relation.columns.find((column) => column.name === name) ??
    relation.columns.find((column) => sameName(column.name, name));
  return found?.sources;
}

export function guessedIn(relation: Relation, column: string): Source[] {
  return relation.open.map((table) => ({ table, column, direct: true }));
}

export function renamed(relation: Relation, names: Node[] | undefined): Relation {
  return {
    ...relation,
    columns: relation.columns.map((column, at) => ({ ...column, name: nameOf(names?.[at]) ?? column.name })),
  };
}

/** The names that one SELECT can see. */
export class Scope {
  readonly tables: Bound[] = [];
  readonly ctes = new Map<string, Relation>();
  /** Earlier items of the select list, and the parameters of lambdas. */
  readonly locals: Relation = { columns: [], open: [] };

  constructor(private readonly outer?: Scope) {}

  cte(name: string): Relation | undefined {
    return this.ctes.get(name.toLowerCase()) ?? this.outer?.cte(name);
  }

  table(alias: string | undefined, schema?: string): Bound | undefined {
    const named = this.tables.filter((table) => sameName(table.alias, alias));
    return (
      named.find((table) => sameName(table.schema, schema)) ??
      (schema === undefined ? named[0] : undefined) ??
      this.outer?.table(alias, schema)
    );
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
    const whole = path.length === 1 ? this.table(first)?.columns.flatMap(({ sources }) => sources) : undefined;
    return this.unqualified(first, false) ?? whole ?? this.unqualified(path.at(-1) as string, true);
  }

  private unqualified(name: string, mayGuess: boolean): Source[] | undefined {
    const known = this.tables.map((table) => sourcesIn(table, name)).filter((sources) => sources !== undefined);
    const guessed = mayGuess ? this.tables.flatMap((table) => guessedIn(table, name)) : [];
    if (known.length > 0) return known.flat();
    return sourcesIn(this.locals, name) ?? (guessed.length > 0 ? guessed : this.outer?.unqualified(name, mayGuess));
  }
}
