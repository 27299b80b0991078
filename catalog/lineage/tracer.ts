import { withAsOf } from '../as-of.ts';
import { TableLookup } from '../lookup.ts';
import { groupBy, nameIndex } from '../names.ts';
import { type Harvest, tableId } from '../table.ts';
import type { Edge, Lineage } from './graph.ts';
import { type FindTable, QueryTracer, type ReadTable } from './query.ts';
import {
  distinct,
  doubted,
  guessedIn,
  isDoubt,
  type Node,
  nameOf,
  type Relation,
  renamed,
  Scope,
  type Source,
  sameName,
  sourcesIn,
  Unresolved,
} from './scope.ts';
import { type HasColumn, writesOf } from './writes.ts';

export type ParseSql = (sql: string, dialect: string) => { success: boolean; ast?: Node; error?: string };

/** One column of a query's result. */
export interface Output {
  /** Undefined where the engine chooses the name. */
  name: string | undefined;
  /** `table` is a table's id. */
  sources: Source[];
  /** Its values can come from nowhere but these sources. */
  isTraced: boolean;
}

/** MySQL runs what is in `/*!`, and takes `--` for a comment only before a space. The parser drops both. */
const MYSQL_HIDDEN_CODE = /\/\*M?!|--\S/;

/** Adds what the SQL of one connection says to the lineage. */
export class Tracer {
  private readonly lookup: TableLookup;
  /** The columns of tables that SQL creates and the catalog lacks. */
  private readonly created = new Map<string, string[]>();
  /** The catalog's tables, by their ids in lower case. */
  private readonly spellings: Map<string, unknown[]>;

  constructor(
    readonly lineage: Lineage,
    private readonly connection: string,
    harvest: Harvest | undefined,
    private readonly dialect: string,
    private readonly parse: ParseSql,
  ) {
    this.lookup = new TableLookup(harvest?.tables ?? [], harvest?.defaultSchema ?? '');
    this.spellings = groupBy(harvest?.tables ?? [], (table) => tableId(connection, table).toLowerCase());
    for (const view of harvest?.tables.filter(({ kind, viewSql }) => kind === 'view' && !viewSql) ?? [])
      for (const { name } of view.columns) lineage.addUntraced(`${tableId(connection, view)}.${name}`);
  }

  /** The catalog's spelling of a table, or else the one given. */
  find(schema: string | undefined, name: string, home?: string): ReturnType<FindTable> {
    const places = schema === undefined ? [home, undefined] : [schema];
    const [table] = places.flatMap((place) => this.lookup.named(place, name));
    const id = tableId(this.connection, table ?? { schema: schema ?? home ?? this.lookup.defaultSchema, name });
    return { id, columns: table?.columns.map((column) => column.name) ?? this.created.get(id) };
  }

  /**
   * The columns of a config's `query`, in order, or undefined if it cannot be followed. It adds nothing to the lineage,
   * in which the views must be already. An item that may stand for several columns is listed once, so a caller
   * should trust no position unless the result has as many columns.
   */
  outputsOf(sql: string): Output[] | undefined {
    let relation: Relation;
    try {
      const { success, ast } = this.parse(withAsOf(sql, '2000-01-01'), this.dialect);
      if (!success || ast.length !== 1) return undefined;
      relation = new QueryTracer((schema, name) => this.read(schema, name), this.dialect).query(ast[0]);
    } catch {
      return undefined;
    }
    const isWhole = relation.open.length === 0 && !(this.dialect === 'mysql' && MYSQL_HIDDEN_CODE.test(sql));
    const isSure = (source: Source): boolean =>
      !isDoubt(source) &&
      this.spellings.has(source.table.toLowerCase()) &&
      !(source.direct && this.lineage.untraced.has(`${source.table}.${source.column}`));
    const outputs = relation.columns.map(({ name, isUnnamed, sources }) => ({
      name: isUnnamed ? undefined : name,
      sources: distinct(sources).filter((source) => !isDoubt(source)),
      isTraced: isWhole && sources.every(isSure),
    }));
    return relation.open.length > 0 ? [...outputs, { name: undefined, sources: [], isTraced: false }] : outputs;
  }

  /** A query whose outputs are the columns of a table: by position for a view, otherwise by name. */
  traceQuery(sql: string, target: { schema?: string; name: string }, kind: Edge['kind'], origin: string): void {
    const { id, columns } = this.find(target.schema, target.name);
    const isView = kind === 'view';
    let traced: string[] = [];
    const follow = (statement: Node, tracer: QueryTracer): void => {
      const query = tracer.query(statement.create_view?.query ?? statement);
      this.connect(tracer, query, id, columns, isView ? columns : undefined, kind);
      if (query.open.length === 0 && query.columns.length === columns?.length)
        traced = columns.filter((_, at) => !query.columns[at]?.sources.some(isDoubt));
    };
    this.each(sql, origin, follow, isView ? target.schema : undefined);
    for (const column of isView ? (columns ?? []) : [])
      if (!traced.includes(column)) this.lineage.addUntraced(`${id}.${column}`);
  }

  /** A script of statements, of which `writes.ts` picks those that move data. */
  traceScript(sql: string, kind: Edge['kind'], origin: string): void {
    const find = (table: Node): ReturnType<FindTable> => this.find(nameOf(table.schema), nameOf(table.name) ?? '');
    const hasColumn: HasColumn = (table, column) => find(table).columns?.some((own) => sameName(own, column)) ?? false;
    const isWhole = this.parse(sql, this.dialect).success;
    // One statement that cannot be parsed should not hide the others.
    for (const piece of isWhole ? [sql] : sql.split(/;[ \t]*\n/).filter((text) => text.trim() !== '')) {
      this.each(piece, origin, (statement, tracer) => {
        for (const { table, query, ctes, into } of writesOf(statement, hasColumn)) {
          const { id, columns } = find(table);
          const positions = into === 'name' ? undefined : into === 'position' ? columns : into;
          this.connect(tracer, tracer.query(query, tracer.withCtes(ctes, new Scope())), id, columns, positions, kind);
        }
      });
    }
  }

  private read(schema: string | undefined, name: string, home?: string): ReturnType<ReadTable> {
    const { id, columns } = this.find(schema, name, home);
    const relation = {
      columns: (columns ?? []).map((column) => ({ name: column, sources: [{ table: id, column, direct: true }] })),
      open: columns ? [] : [id],
    };
    // The look-up forgives underscores, and picks one of two tables that differ only in case.
    const written = [schema ?? [], name].flat().join('.');
    const isGuess =
      !id.toLowerCase().endsWith(`.${written.toLowerCase()}`) ||
      (this.spellings.get(id.toLowerCase())?.length ?? 0) > 1;
    return { ...(isGuess ? doubted(relation) : relation), reads: [id] };
  }

  private each(
    sql: string,
    origin: string,
    follow: (statement: Node, tracer: QueryTracer) => void,
    home?: string,
  ): void {
    const { success, ast, error } = this.parse(sql, this.dialect);
    if (!success) this.lineage.unparsed.push({ origin, problem: error ?? 'it cannot be parsed' });
    for (const statement of success ? ast : []) {
      const tracer = new QueryTracer((schema, name) => this.read(schema, name, home), this.dialect);
      try {
        follow(statement.annotated?.this ?? statement, tracer);
        const { unknown } = tracer.expressions;
        if (unknown.size > 0) throw new Unresolved(`no table in scope has ${[...unknown].join(', ')}`);
      } catch (failure) {
        this.lineage.unparsed.push({
          origin,
          problem: failure instanceof Unresolved ? failure.message : 'it has a form that is not followed',
        });
      }
    }
  }

  private connect(
    tracer: QueryTracer,
    query: Relation,
    table: string,
    known: string[] | undefined,
    positions: string[] | undefined,
    kind: Edge['kind'],
  ): void {
    this.lineage.addReads(table, tracer.reads);
    const isOpen = query.open.length > 0;
    const relation = isOpen
      ? query
      : renamed(
          query,
          positions?.map((name) => ({ name })),
        );
    const names = isOpen
      ? (positions ?? known ?? relation.columns.map(({ name }) => name))
      : relation.columns.map(({ name }) => name);
    const spelled = nameIndex(known ?? [], (name) => name);
    for (const name of names) {
      const sources = distinct(sourcesIn(relation, name) ?? guessedIn(relation, name));
      for (const { table: from, column, direct } of sources.filter((source) => !isDoubt(source))) {
        this.lineage.add({
          from: `${from}.${column}`,
          to: `${table}.${spelled(name)[0] ?? name}`,
          tables: [from, table],
          kind,
          direct,
        });
      }
    }
    if (!known && !isOpen) this.created.set(table, names);
    if (!known && isOpen && !positions)
      throw new Unresolved(
        `* stands for the unknown columns of ${query.open.map((id) => id || 'a function').join(', ')}`,
      );
  }
}
