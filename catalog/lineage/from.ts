import { type ExpressionTracer, QUERIES } from './expression.ts';
import {
  doubted,
  type Field,
  kindOf,
  type Node,
  nameOf,
  type Relation,
  renamed,
  Scope,
  sameName,
  Unresolved,
} from './scope.ts';
import { functionNameOf, isPlainTableFunction, tableCallOf, tableOf } from './table-functions.ts';

/** What a FROM clause needs of the query around it. */
export interface Reader {
  dialect: string;
  expressions: ExpressionTracer;
  /** Gathers the functions in FROM that are not known to read only their arguments. */
  tableFunctions: Set<string>;
  query(node: Node, scope: Scope): Relation;
  /** A CTE or a table, by the parser's reference to it. */
  table(reference: Node, scope: Scope): Relation;
}

/** Puts the tables of a SELECT into its scope, and works out what `*` stands for. */
export class FromClause {
  constructor(
    private readonly reader: Reader,
    private readonly scope: Scope,
  ) {}

  bindAll({ from, joins, lateral_views }: Node): void {
    const views = (lateral_views ?? []).map((view: Node) => ({ lateral: { ...view, alias: view.table_alias } }));
    const items: Field[][] = (from?.expressions ?? []).map((item: Node) => this.bind(item));
    // A join binds more tightly than a comma.
    const joined = this.join(items.pop() ?? [], joins);
    this.scope.star = [...items.flat(), ...joined, ...views.flatMap((view: Node) => this.bind(view))];
  }

  /** Returns the item's columns, in the order of `*`. */
  private bind(item: Node): Field[] {
    const { reader, scope } = this;
    const kind = kindOf(item);
    const body = item[kind];
    const inner = kindOf(body.this);
    const alias = nameOf(body.alias);
    if (/pivot|match_recognize/.test(kind)) throw new Unresolved('a pivot is not followed');
    if (kind === 'table') {
      const relation = renamed(reader.table(body, scope), body.column_aliases);
      return this.add(relation, alias ?? nameOf(body.name), nameOf(body.schema));
    }
    const isWrapper = /^(paren|subquery|alias)$/.test(kind);
    if (kind === 'joined_table' || (isWrapper && /^(joined_table|paren|table)$/.test(inner))) {
      const first = scope.tables.length;
      const columns = this.join(this.bind(body.left ?? body.this), body.joins);
      if (alias === undefined) return columns;
      const open = scope.tables.splice(first).flatMap((table) => table.open);
      return this.add(renamed({ columns, open }, body.column_aliases), alias);
    }
    if (kind === 'subquery' || QUERIES.includes(kind) || QUERIES.includes(inner) || inner === 'subquery') {
      const seesNeighbours = body.lateral || kind === 'lateral' || reader.dialect === 'duckdb';
      const sight = seesNeighbours ? scope : (scope.outer ?? new Scope());
      const relation = reader.query(QUERIES.includes(kind) ? item : body.this, sight);
      return this.add(renamed(relation, body.column_aliases), alias);
    }
    const call = tableCallOf(item);
    const name = functionNameOf(call.call);
    if (!isPlainTableFunction(name, reader.dialect))
      reader.tableFunctions.add(nameOf(call.call.method_call?.method) ?? name);
    const relation = tableOf(call, reader.dialect, (node) => reader.expressions.sources(node, scope));
    return this.add(relation, call.alias ?? name);
  }

  private add(relation: Relation, alias = '', schema?: string): Field[] {
    this.scope.tables.push({ ...relation, alias, schema });
    return relation.columns;
  }

  private join(first: Field[], joins: Node[] | undefined): Field[] {
    const beforeComma: Field[] = [];
    let left = first;
    for (const join of joins ?? []) {
      const right = this.bind(join.this);
      this.reader.expressions.visitSubqueries(join.on, this.scope);
      if (join.kind === 'Implicit') {
        beforeComma.push(...left);
        left = right;
      } else if (!/Semi|Anti/.test(join.kind)) left = this.joined(left, right, join);
    }
    const columns = [...beforeComma, ...left];
    // In `a JOIN b JOIN c USING (x) USING (y)` the parser does not tell which columns are merged.
    const isNested = joins?.some((join) => join.deferred_condition) && joins.some((join) => join.using?.length > 0);
    return isNested ? doubted({ columns, open: [] }).columns : columns;
  }

  /** The columns of USING appear once, and engines differ in where. */
  private joined(left: Field[], right: Field[], { kind, using }: Node): Field[] {
    const { dialect } = this.reader;
    const named = (side: Field[], name: string): Field[] => side.filter((column) => sameName(column.name, name));
    const listed: string[] = (using ?? []).map(nameOf);
    const isShared = ({ name }: Field): boolean =>
      String(kind).startsWith('Natural')
        ? named(left, name).length > 0 && named(right, name).length > 0
        : listed.some((own) => sameName(own, name));
    const merged = (column: Field): Field => {
      const sides = /Full|Outer/.test(kind) ? [...left, ...right] : /Right/.test(kind) ? right : left;
      return { ...column, sources: named(sides, column.name).flatMap(({ sources }) => sources) };
    };
    const own = (side: Field[]): Field[] => side.filter((column) => !isShared(column));
    if (!left.some(isShared)) return [...left, ...right];
    if (dialect === 'duckdb')
      return [...left.map((column) => (isShared(column) ? merged(column) : column)), ...own(right)];
    const [first, second] = dialect === 'mysql' && /Right/.test(kind) ? [right, left] : [left, right];
    const shared =
      dialect === 'mysql' || listed.length === 0
        ? first.filter(isShared)
        : listed.flatMap((name) => named(first, name));
    return [...shared.map(merged), ...own(first), ...own(second)];
  }
}
