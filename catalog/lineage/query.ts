import { ExpressionTracer, type Language, pathOf, QUERIES } from './expression.ts';
import { FromClause, type Reader } from './from.ts';
import {
  DOUBT,
  distinct,
  doubted,
  type Field,
  kindOf,
  type Node,
  nameOf,
  type Relation,
  renamed,
  Scope,
  sameName,
  UNKNOWN,
  Unresolved,
} from './scope.ts';
import { functionNameOf } from './table-functions.ts';

/** What a table's name stands for: its columns with their sources, and the tables that are read through it. */
export type ReadTable = (schema: string | undefined, name: string) => Relation & { reads: Iterable<string> };

/** DuckDB's functions that certainly give a list. `unnest` of a struct gives a column for each field. */
const LIST_MAKERS = /^(array_func|list_value|range|generate_series|(str(ing)?_)?split(_regex)?|\w+_to_array)$/;

/**
 * Follows each output of a query back to the columns of tables. The parser's own lineage function is not used:
 * it reports wrong sources for the parenthesised joins in which servers print their views.
 */
export class QueryTracer implements Reader {
  readonly reads = new Set<string>();
  readonly tableFunctions = new Set<string>();
  readonly expressions: ExpressionTracer;
  readonly dialect: string;

  constructor(
    private readonly readTable: ReadTable,
    language: Language,
  ) {
    this.dialect = language.dialect;
    this.expressions = new ExpressionTracer(language, (query, scope) => this.query(query, scope));
  }

  query(node: Node, outer = new Scope()): Relation {
    const kind = kindOf(node);
    const body = node?.[kind];
    if (kind === 'paren' || kind === 'subquery' || kind === 'annotated') {
      const inner = this.query(body.this, outer);
      this.expressions.visitSubqueries(body, outer);
      return inner;
    }
    if (!QUERIES.includes(kind)) throw new Unresolved(`a query of the kind "${kind}" is not followed`);
    this.expressions.followed.add(node);
    const scope = new Scope(this.withCtes(body.with, outer));
    const { columns, open } =
      kind === 'select'
        ? this.select(body, scope)
        : kind === 'values'
          ? this.values(body, scope)
          : this.setOperation(kind, body, scope);
    // A table that only filters, sorts or limits the rows is read all the same.
    this.expressions.visitSubqueries(body, scope);
    const relation = { open, columns: columns.map((column) => ({ ...column, sources: distinct(column.sources) })) };
    const wide = columns.findIndex(({ mayBeSeveral }) => mayBeSeveral);
    return wide < 0 ? relation : doubted(relation, wide + 1);
  }

  withCtes(clause: Node, outer: Scope): Scope {
    const scope = new Scope(outer);
    for (const [at, cte] of (clause?.ctes ?? []).entries()) {
      const define = (query: Node): number => {
        const relation = renamed(this.query(query, scope), cte.columns);
        scope.ctes.set(nameOf(cte.alias) ?? '', relation);
        return relation.columns
          .flatMap(({ sources }) => sources)
          .reduce((sum, { direct }) => sum + (direct ? 2 : 1), 0);
      };
      // PostgreSQL lets a recursive WITH name a CTE before its definition.
      if (clause.recursive && this.dialect === 'postgresql')
        for (const later of clause.ctes.slice(at)) scope.ctes.set(nameOf(later.alias) ?? '', UNKNOWN);
      const anchor = clause.recursive ? anchorOf(cte.this) : cte.this;
      let found = define(anchor);
      // Each pass can only add sources, so the passes end.
      for (let before = -1; anchor !== cte.this && found > before; found = define(cte.this)) before = found;
    }
    return scope;
  }

  table(reference: Node, scope: Scope): Relation {
    const [schema, name = ''] = [nameOf(reference.schema), nameOf(reference.name)];
    const [spelling, cte] = (schema === undefined && scope.cte(name)) || [];
    // Where case counts, a CTE in another spelling does not hide the table.
    if (cte) return spelling === name || this.readTable(schema, name).open.length > 0 ? cte : doubted(cte);
    const { reads, ...relation } = this.readTable(schema, name);
    for (const id of reads) this.reads.add(id);
    // Trino and DuckDB can reach other catalogs, of which the harvest knows nothing.
    return reference.catalog && this.dialect !== 'postgresql' ? doubted(relation) : relation;
  }

  private values(values: Node, scope: Scope): Relation {
    const rows: Node[][] = values.expressions.map((row: Node) => row.expressions);
    const columns = (rows[0] ?? []).map((_, at) => ({
      name: `column${at + 1}`,
      isUnnamed: true,
      sources: rows.flatMap((row) => this.expressions.sources(row[at], scope)),
    }));
    return { columns, open: [] };
  }

  private setOperation(kind: string, body: Node, scope: Scope): Relation {
    const left = this.query(body.left, scope);
    const right = this.query(body.right, scope);
    if (kind === 'except') return left;
    const columns = left.columns.map((column, at) => {
      const partner = body.by_name ? right.columns.find(({ name }) => sameName(name, column.name)) : right.columns[at];
      const mayBeSeveral = column.mayBeSeveral || partner?.mayBeSeveral;
      return { ...column, mayBeSeveral, sources: [...column.sources, ...(partner?.sources ?? [])] };
    });
    const onlyRight = right.columns.filter(({ name }) => !left.columns.some((own) => sameName(own.name, name)));
    const relation = {
      columns: body.by_name ? [...columns, ...onlyRight] : columns,
      open: [...left.open, ...right.open],
    };
    const arePaired = body.by_name
      ? ![...left.columns, ...right.columns].some(({ isUnnamed, mayBeSeveral }) => isUnnamed || mayBeSeveral)
      : left.columns.length === right.columns.length && !body.corresponding;
    return arePaired && relation.open.length === 0 ? relation : doubted(relation);
  }

  private select(select: Node, scope: Scope): Relation {
    new FromClause(this, scope).bindAll(select);
    scope.windows = select.windows ?? [];
    const output: Relation = { columns: [], open: [] };
    for (const written of select.expressions) {
      const item = written.annotated?.this ?? written;
      if (item.star) this.expand(item.star, scope, output);
      else {
        const column = this.output(item, scope);
        output.columns.push(column);
        if (item.alias) scope.locals.columns.push(column);
      }
    }
    // A table with unknown columns may hold any of the names.
    return scope.tables.some(({ open }) => open.length > 0) ? doubted(output) : output;
  }

  private output(item: Node, scope: Scope): Field {
    const value = item.alias?.this ?? item;
    const name = nameOf(item.alias?.alias) ?? pathOf(value)?.at(-1);
    return {
      name: name ?? pathOf(value.cast?.this)?.at(-1) ?? functionNameOf(value),
      isUnnamed: name === undefined,
      sources: this.expressions.sources(value, scope),
      mayBeSeveral: this.mayBeSeveral(value),
    };
  }

  private mayBeSeveral(node: Node): boolean {
    if (node === null || typeof node !== 'object') return false;
    if (nameOf(node.dot?.field) === '*') return true;
    const name = this.dialect === 'duckdb' ? functionNameOf(node) : '';
    if (name === 'columns') return true;
    if (name !== 'unnest') return Object.values(node).some((child) => this.mayBeSeveral(child));
    const [list, ...options] = node.function?.args ?? [node.unnest.this, ...(node.unnest.expressions ?? [])];
    return options.length > 0 || !LIST_MAKERS.test(functionNameOf(list));
  }

  private expand(star: Node, scope: Scope, output: Relation): void {
    const qualifier = nameOf(star.table)?.split('.');
    const table = qualifier && scope.table(qualifier.at(-1), qualifier.at(-2));
    if (qualifier && !table) {
      const struct = scope.resolve(qualifier);
      if (!struct) throw new Unresolved(`${qualifier.join('.')}.* names no table`);
      output.columns.push({ name: '*', isUnnamed: true, mayBeSeveral: true, sources: [...struct, DOUBT] });
      return;
    }
    output.open.push(...(table ? [table] : scope.tables).flatMap(({ open }) => open));
    const first = output.columns.length;
    const columns = table?.columns ?? scope.star;
    for (const column of columns) {
      const isNamed = (identifier: Node): boolean => sameName(nameOf(identifier), column.name);
      if (star.except?.some(isNamed)) continue;
      const replacement = star.replace?.find(({ alias }: Node) => isNamed(alias));
      output.columns.push({
        ...column,
        name: nameOf(star.rename?.find(([old]: Node[]) => isNamed(old))?.[1]) ?? column.name,
        sources: replacement ? this.expressions.sources(replacement.this, scope) : column.sources,
      });
    }
    // `EXCLUDE (t.a)` drops one of two columns of a name, and the parser does not tell which.
    const dropped = columns.length - (output.columns.length - first);
    if (dropped !== (star.except?.length ?? 0))
      output.columns.splice(first, 0, { name: '*', isUnnamed: true, mayBeSeveral: true, sources: [DOUBT] });
  }
}

/** The part of a recursive query that does not name the query itself. */
function anchorOf(query: Node): Node {
  const wrapped = (query.paren ?? query.subquery ?? query.annotated)?.this;
  if (wrapped) return anchorOf(wrapped);
  return query.union ? { subquery: { this: { union: { ...query.union, right: query.union.left } } } } : query;
}
