import {
  type Bound,
  type Node,
  nameOf,
  type Relation,
  renamed,
  Scope,
  type Source,
  sameName,
  Unresolved,
} from './scope.ts';

/** Finds a table of the catalog. One that it does not know has no columns. */
export type FindTable = (schema: string | undefined, name: string) => { id: string; columns?: string[] };

const SET_OPERATIONS = ['union', 'intersect', 'except'];
const QUERIES = ['select', 'values', ...SET_OPERATIONS];
/** Nodes and fields through which a column decides something, while its value goes no further. */
const INDIRECT = new Set(
  'count count_if exists in like i_like between eq neq lt lte gt gte is is_null length over order_by filter condition'.split(
    ' ',
  ),
);
const WORDS_FOR_THE_CLOCK = /^(current_\w+|local(time(stamp)?)?|session_user|user|true|false|default)$/i;
const RECURSION_PASSES = 3;

const kindOf = (node: Node): string => Object.keys(node ?? {})[0] ?? '';

/**
 * Follows each output of a query back to the columns of tables. The parser's own lineage function is not used:
 * it reports wrong sources for the parenthesised joins in which servers print their views.
 */
export class QueryTracer {
  readonly reads = new Set<string>();
  /** Names that no table in scope has. */
  readonly unknown = new Set<string>();

  constructor(private readonly findTable: FindTable) {}

  query(node: Node, outer = new Scope()): Relation {
    const kind = kindOf(node);
    const body = node?.[kind];
    if (kind === 'paren' || kind === 'subquery' || kind === 'annotated') return this.query(body.this, outer);
    const scope = this.withCtes(body?.with, outer);
    if (kind === 'select') return this.select(body, scope);
    if (kind === 'values') {
      const rows: Node[][] = body.expressions.map((row: Node) => row.expressions);
      return {
        columns: (rows[0] ?? []).map((_, at) => ({
          name: `column${at + 1}`,
          sources: this.sources(
            rows.map((row) => row[at]),
            scope,
          ),
        })),
        open: [],
      };
    }
    if (!SET_OPERATIONS.includes(kind)) throw new Unresolved(`a query of the kind "${kind}" is not followed`);
    const left = this.query(body.left, scope);
    const right = this.query(body.right, scope);
    if (kind === 'except') return left;
    const partner = (name: string, at: number): Source[] =>
      (body.by_name ? right.columns.find((other) => sameName(other.name, name)) : right.columns[at])?.sources ?? [];
    const onlyRight = body.by_name
      ? right.columns.filter(({ name }) => !left.columns.some((own) => sameName(own.name, name)))
      : [];
    return {
      columns: [
        ...left.columns.map(({ name, sources }, at) => ({ name, sources: [...sources, ...partner(name, at)] })),
        ...onlyRight,
      ],
      open: [...left.open, ...right.open],
    };
  }

  withCtes(clause: Node, outer: Scope): Scope {
    const scope = new Scope(outer);
    for (const cte of clause?.ctes ?? []) {
      const define = (query: Node): unknown =>
        scope.ctes.set(nameOf(cte.alias)?.toLowerCase() ?? '', renamed(this.query(query, scope), cte.columns));
      const anchor = clause.recursive ? cte.this.union?.left : undefined;
      if (anchor) define(anchor);
      for (let pass = 0; pass < (anchor ? RECURSION_PASSES : 1); pass++) define(cte.this);
    }
    return scope;
  }

  private select(select: Node, scope: Scope): Relation {
    for (const item of select.from?.expressions ?? []) this.bind(item, scope);
    this.join(select.joins, scope);
    // A table that only filters the rows is read all the same.
    this.sources([select.where_clause, select.having, select.qualify], scope, false, true);
    const output: Relation = { columns: [], open: [] };
    for (const written of select.expressions) {
      const item = written.annotated?.this ?? written;
      if (item.star) this.expand(item.star, scope, output);
      else {
        const column = { name: outputName(item), sources: this.sources(item.alias?.this ?? item, scope) };
        output.columns.push(column);
        scope.locals.columns.push(column);
      }
    }
    return output;
  }

  private expand(star: Node, scope: Scope, output: Relation): void {
    const tables = star.table ? [scope.table(nameOf(star.table)?.split('.').at(-1))] : scope.tables;
    for (const table of tables) {
      if (!table) throw new Unresolved(`${nameOf(star.table)}.* names no table`);
      output.open.push(...table.open);
      for (const column of table.columns) {
        const isNamed = (identifier: Node): boolean => sameName(nameOf(identifier), column.name);
        if (star.except?.some(isNamed) || (!star.table && table.merged?.has(column.name.toLowerCase()))) continue;
        const replacement = star.replace?.find(({ alias }: Node) => isNamed(alias));
        output.columns.push(
          replacement ? { name: column.name, sources: this.sources(replacement.this, scope) } : column,
        );
      }
    }
  }

  private join(joins: Node[] | undefined, scope: Scope): void {
    for (const join of joins ?? []) {
      const earlier = scope.tables.flatMap(({ columns }) => columns.map(({ name }) => name));
      this.bind(join.this, scope);
      const shared: string[] = String(join.kind).startsWith('Natural') ? earlier : (join.using ?? []).map(nameOf);
      (scope.tables.at(-1) as Bound).merged = new Set(shared.map((name) => name.toLowerCase()));
      this.sources(join.on, scope, false, true);
    }
  }

  private bind(item: Node, scope: Scope): void {
    const kind = kindOf(item);
    const body = item[kind];
    const inner = kindOf(body.this);
    if (
      kind === 'joined_table' ||
      ((kind === 'paren' || kind === 'subquery') && /^(joined_table|paren|table)$/.test(inner) && !body.alias)
    ) {
      this.bind(body.left ?? body.this, scope);
      this.join(body.joins, scope);
    } else if (kind === 'table') {
      const [schema, name = ''] = [nameOf(body.schema), nameOf(body.name)];
      const relation = (schema === undefined && scope.cte(name)) || this.table(schema, name);
      scope.tables.push({ ...renamed(relation, body.column_aliases), alias: nameOf(body.alias) ?? name, schema });
    } else if (kind === 'subquery' || QUERIES.includes(kind) || QUERIES.includes(inner)) {
      scope.tables.push({
        ...renamed(this.query(QUERIES.includes(kind) ? item : body.this, scope), body.column_aliases),
        alias: nameOf(body.alias) ?? '',
      });
    } else if (/pivot/.test(kind)) {
      throw new Unresolved('a pivot is not followed');
    } else {
      // Each output of a table function may come from any of its arguments.
      const alias = nameOf(body.alias) ?? '';
      const sources = this.sources(item, scope);
      const names: string[] =
        body.column_aliases?.length > 0 ? body.column_aliases.map(nameOf) : [alias, 'key', 'value', 'unnest'];
      scope.tables.push({ alias, columns: names.map((name) => ({ name, sources })), open: [] });
    }
  }

  private table(schema: string | undefined, name: string): Relation {
    const { id, columns } = this.findTable(schema, name);
    this.reads.add(id);
    return {
      columns: (columns ?? []).map((column) => ({ name: column, sources: [{ table: id, column, direct: true }] })),
      open: columns ? [] : [id],
    };
  }

  /** Every column under a node. With `onlyQueries`, plain names are passed over and only subqueries are followed. */
  sources(node: Node, scope: Scope, direct = true, onlyQueries = false): Source[] {
    if (node === null || typeof node !== 'object') return [];
    const marked = (found: Source[]): Source[] => (direct ? found : found.map((source) => ({ ...source, direct })));
    const kind = Array.isArray(node) || Object.keys(node).length > 1 ? '' : kindOf(node);
    const path = pathOf(node);
    if (path) {
      const found = onlyQueries ? [] : scope.resolve(path);
      if (!found && !WORDS_FOR_THE_CLOCK.test(path.join())) this.unknown.add(path.join('.'));
      return marked(found ?? []);
    }
    if (kind !== 'values' && QUERIES.includes(kind))
      return marked(this.query(node, scope).columns.flatMap(({ sources }) => sources));
    if (kind === 'star') return marked(scope.resolve([nameOf(node.star.table) ?? '']) ?? []);
    if (kind === 'lambda')
      scope.locals.columns.push(
        ...node.lambda.parameters.map((parameter: Node) => ({ name: nameOf(parameter), sources: [] })),
      );
    return Object.entries<Node>(node).flatMap(([key, child]) => {
      if (key !== 'whens') return this.sources(child, scope, direct && !INDIRECT.has(key), onlyQueries);
      return child.flatMap(([condition, result]: Node[]) => [
        ...this.sources(condition, scope, false, onlyQueries),
        ...this.sources(result, scope, direct, onlyQueries),
      ]);
    });
  }
}

function pathOf(node: Node): string[] | undefined {
  if (node?.column?.name)
    return [nameOf(node.column.table), nameOf(node.column.name)].filter((part) => part !== undefined);
  const start = node?.dot && pathOf(node.dot.this);
  return start && [...start, nameOf(node.dot.field)];
}

function outputName(item: Node): string {
  return nameOf(item.alias?.alias) ?? pathOf(item.cast?.this ?? item)?.at(-1) ?? kindOf(item);
}
