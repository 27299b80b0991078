import { bare, isBuiltIn, isBuiltInKind, KEYWORDS, SYNTAX, TESTS } from './builtins.ts';
import {
  DOUBT,
  indirect,
  kindOf,
  type Node,
  nameOf,
  type Relation,
  Scope,
  type Source,
  sameName,
  wholeRow,
} from './scope.ts';

export const QUERIES = ['select', 'values', 'union', 'intersect', 'except'];

/** Fields of a node through which a column decides something, while its value goes no further. */
const DECIDING_FIELDS = new Set(['over', 'order_by', 'filter', 'condition']);
/** Objects with one of these as their only key are parts of a node, and no nodes themselves. */
const PARTS = /^(this|expressions|args|Preceding|Following|Value|Custom)$/;
const COUNTING_FUNCTIONS = /^(count(_?if|_star)?|approx_(count_)?distinct|grouping|char(acter)?_length)$/i;
/** MySQL's functions with a keyword for an argument, and its position. */
const KEYWORD_ARGUMENTS: Record<string, number> = { timestampdiff: 0, timestampadd: 0, convert: 1 };
/** The schemas by which an engine may qualify a built-in function when it prints a view. */
const SYSTEM_SCHEMAS: Record<string, string> = { postgresql: 'pg_catalog', duckdb: 'main' };

/** The SQL that one database speaks. */
export interface Language {
  dialect: string;
  /** The built-in functions of which the database has a version of its own, in lower case and without underscores. */
  overloaded: ReadonlySet<string>;
}

export function pathOf(node: Node): string[] | undefined {
  if (node?.column?.name)
    return [nameOf(node.column.table), nameOf(node.column.name)].filter((part) => part !== undefined);
  const start = node?.dot && pathOf(node.dot.this);
  return start && [...start, nameOf(node.dot.field)];
}

/** Finds the columns that an expression is made from. What it does not understand puts the result in doubt. */
export class ExpressionTracer {
  /** Names that no table in scope has. */
  readonly unknown = new Set<string>();
  /** The queries whose tables are known to be read. */
  readonly followed = new WeakSet<Node>();

  private readonly dialect: string;

  constructor(
    private readonly language: Language,
    private readonly subquery: (query: Node, scope: Scope) => Relation,
  ) {
    this.dialect = language.dialect;
  }

  sources(node: Node, scope: Scope): Source[] {
    if (node === null || typeof node !== 'object') return [];
    const found = this.ownSources(node, scope);
    return this.mayBeOverloaded(node) ? [...found, DOUBT] : found;
  }

  /** The arguments' types decide which function of a name is called, and they are not known here. */
  private mayBeOverloaded(node: Node): boolean {
    const { overloaded } = this.language;
    if (overloaded.size === 0) return false;
    const kind = kindOf(node);
    const body = node[kind];
    const called = /^(aggregate_)?function$/.test(kind) ? body.name : nameOf(body?.method);
    const names = [kind.replace(/_func$/, ''), body?.original_name, called];
    return names.some((name) => typeof name === 'string' && overloaded.has(bare(name)));
  }

  private ownSources(node: Node, scope: Scope): Source[] {
    const kind = kindOf(node);
    if (Array.isArray(node) || Object.keys(node).length !== 1 || PARTS.test(kind)) return this.fields(node, scope);
    const body = node[kind];
    const path = pathOf(node);
    if (path) return this.column(path, scope);
    if (QUERIES.includes(kind)) {
      const { columns, open } = this.subquery(node, scope);
      return [...columns.flatMap(({ sources }) => sources), ...open.map(() => DOUBT)];
    }
    if (TESTS.has(kind)) {
      // `count(t.*)` counts rows, whatever they hold.
      return indirect(this.fields(kind === 'count' && body.this?.star ? { ...body, this: null } : body, scope));
    }
    switch (kind) {
      case 'star': {
        const table = body.table ? scope.table(nameOf(body.table)?.split('.').at(-1)) : undefined;
        return wholeRow(table ?? { columns: scope.star, open: [] });
      }
      case 'dot': {
        // In PostgreSQL `(a).f` may call a function f, unless a is known to have such a field.
        const isField = /^jsonb?_each(_text)?\.(key|value)$/i.test(
          `${body.this.paren?.this.function?.name}.${nameOf(body.field)}`,
        );
        return [...this.sources(body.this, scope), ...(this.dialect === 'postgresql' && !isField ? [DOUBT] : [])];
      }
      case 'case':
        return [
          ...this.sources([body.operand, body.else_], scope),
          ...body.whens.flatMap(([condition, result]: Node[]) => [
            ...indirect(this.sources(condition, scope)),
            ...this.sources(result, scope),
          ]),
        ];
      case 'within_group': {
        // A percentile or a mode is one of the values that it sorts.
        const sorted = this.sources(body.order_by, scope);
        const onlySorts = body.this.list_agg ?? body.this.string_agg;
        return [...this.sources(body.this, scope), ...(onlySorts ? indirect(sorted) : sorted)];
      }
      case 'window_function':
        return [...this.fields(body, scope), ...indirect(this.namedWindow(body.over, scope.windows, scope))];
      case 'lambda':
        return this.lambda(body.parameters.map(nameOf), body.body, scope);
      case 'introducer':
        // MySQL prints a constant with its character set, as `_utf8mb4'a'`.
        return this.sources(body.expression, scope);
      case 'cast':
      case 'try_cast':
        return this.fields({ ...body, to: null }, scope);
      case 'function':
      case 'aggregate_function':
        return this.call(body.name, body, scope);
      case 'method_call':
        return this.qualifiedCall(body, scope);
      default: {
        const written = body?.original_name ?? body?.name;
        const isKnown =
          SYNTAX.has(kind) ||
          (typeof written === 'string' ? isBuiltIn(written, this.dialect) : isBuiltInKind(kind, this.dialect));
        return [...this.fields(body, scope), ...(isKnown ? [] : [DOUBT])];
      }
    }
  }

  /** Follows the subqueries that are not followed yet, for the tables that they read. */
  visitSubqueries(node: Node, scope: Scope): void {
    if (node === null || typeof node !== 'object') return;
    const isQuery = QUERIES.includes(kindOf(node)) && Object.keys(node).length === 1;
    if (!isQuery) for (const child of Object.values(node)) this.visitSubqueries(child, scope);
    else if (!this.followed.has(node)) this.subquery(node, scope);
  }

  private fields(body: Node, scope: Scope): Source[] {
    if (body === null || typeof body !== 'object') return [];
    return Object.entries<Node>(body).flatMap(([field, child]) => {
      const found = this.sources(child, scope);
      return DECIDING_FIELDS.has(field) ? indirect(found) : found;
    });
  }

  private column(path: string[], scope: Scope): Source[] {
    const found = scope.resolve(path);
    if (found) return found;
    if (KEYWORDS.has(path.join().toLowerCase())) return [];
    this.unknown.add(path.join('.'));
    return [DOUBT];
  }

  private call(name: string, body: Node, scope: Scope): Source[] {
    const keywordAt = this.dialect === 'mysql' ? KEYWORD_ARGUMENTS[name.toLowerCase()] : undefined;
    const args = body.args.filter((argument: Node, at: number) => at !== keywordAt || !argument.column);
    const found = this.fields({ ...body, args }, scope);
    if (!isBuiltIn(name, this.dialect)) return [...found, DOUBT];
    return COUNTING_FUNCTIONS.test(name) ? indirect(found) : found;
  }

  /** `a.f(b)` calls a function of the schema a, or in DuckDB perhaps `f(a, b)`. */
  private qualifiedCall({ this: qualifier, method, args }: Node, scope: Scope): Source[] {
    const path = pathOf(qualifier);
    const receiver = path ? scope.resolve(path) : this.sources(qualifier, scope);
    const isSystem = path !== undefined && path.join() === SYSTEM_SCHEMAS[this.dialect];
    const isChained = this.dialect === 'duckdb' && receiver !== undefined;
    const found = [...(receiver ?? []), ...this.call(nameOf(method) ?? '', { args }, scope)];
    return isSystem || isChained ? found : [...found, DOUBT];
  }

  private lambda(parameters: string[], body: Node, outer: Scope): Source[] {
    const scope = new Scope(outer);
    scope.locals.columns.push(...parameters.map((name) => ({ name, sources: [] })));
    // `doc -> 'key'` looks like a lambda, so a parameter may be a column.
    const columns = parameters.flatMap((name) => outer.resolve([name]) ?? []);
    return [...columns, ...this.sources(body, scope)];
  }

  private namedWindow(over: Node, windows: Node[], scope: Scope): Source[] {
    const window = windows.find(({ name }) => sameName(nameOf(name), nameOf(over?.window_name)));
    if (!window) return [];
    const others = windows.filter((other) => other !== window);
    return [...this.sources(window.spec, scope), ...this.namedWindow(window.spec, others, scope)];
  }
}
