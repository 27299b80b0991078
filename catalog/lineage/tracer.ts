import { TableLookup } from '../lookup.ts';
import { nameIndex } from '../names.ts';
import { type Harvest, tableId } from '../table.ts';
import type { Edge, Lineage } from './graph.ts';
import { type FindTable, QueryTracer } from './query.ts';
import { guessedIn, type Node, nameOf, type Relation, renamed, Scope, sourcesIn, Unresolved } from './scope.ts';

export type ParseSql = (sql: string, dialect: string) => { success: boolean; ast?: Node; error?: string };

/** Statements that write rows in a way that is not followed. Others, such as GRANT, move no data. */
const UNFOLLOWED = /^(update|merge|copy|command|raw|create_(function|procedure|trigger)|execute|call)$/;

/** Adds what the SQL of one connection says to the lineage. */
export class Tracer {
  private readonly lookup: TableLookup;
  /** The columns of tables that SQL creates and the catalog lacks. */
  private readonly created = new Map<string, string[]>();

  constructor(
    readonly lineage: Lineage,
    private readonly connection: string,
    harvest: Harvest | undefined,
    private readonly dialect: string,
    private readonly parse: ParseSql,
  ) {
    this.lookup = new TableLookup(harvest?.tables ?? [], harvest?.defaultSchema ?? '');
  }

  /** The catalog's spelling of a table, or else the one given. */
  find(schema: string | undefined, name: string, home?: string): ReturnType<FindTable> {
    const places = schema === undefined ? [home, undefined] : [schema];
    const [table] = places.flatMap((place) => this.lookup.named(place, name));
    const id = tableId(this.connection, table ?? { schema: schema ?? home ?? this.lookup.defaultSchema, name });
    return { id, columns: table?.columns.map((column) => column.name) ?? this.created.get(id) };
  }

  /** A query whose outputs are the columns of a table: by position for a view, otherwise by name. */
  traceQuery(sql: string, target: { schema?: string; name: string }, kind: Edge['kind'], origin: string): void {
    this.each(
      sql,
      origin,
      (statement, tracer) => {
        const { id, columns } = this.find(target.schema, target.name);
        this.connect(
          tracer,
          tracer.query(statement.create_view?.query ?? statement),
          id,
          columns,
          kind === 'view' ? columns : undefined,
          kind,
        );
      },
      kind === 'view' ? target.schema : undefined,
    );
  }

  /** A script of INSERT … SELECT, CREATE TABLE AS and CREATE VIEW statements. */
  traceScript(sql: string, kind: Edge['kind'], origin: string): void {
    const isWhole = this.parse(sql, this.dialect).success;
    // One statement that cannot be parsed should not hide the others.
    for (const piece of isWhole ? [sql] : sql.split(/;[ \t]*\n/).filter((text) => text.trim() !== '')) {
      this.each(piece, origin, (statement, tracer) => {
        const [verb = ''] = Object.keys(statement);
        const body = statement[verb];
        const query = body?.query ?? body?.as_select;
        if (UNFOLLOWED.test(verb)) throw new Unresolved(`a statement of the kind "${verb}" is not followed`);
        if (!query || !/^(insert|create_table|create_view)$/.test(verb)) return;
        const name = body.table ?? body.name;
        const { id, columns } = this.find(nameOf(name.schema), nameOf(name.name) ?? '');
        const listed: string[] | undefined = body.columns?.length > 0 ? body.columns.map(nameOf) : undefined;
        const relation = tracer.query(query, tracer.withCtes(body.with ?? body.with_cte, new Scope()));
        this.connect(
          tracer,
          relation,
          id,
          columns,
          listed ?? (verb === 'insert' && !body.by_name ? columns : undefined),
          kind,
        );
      });
    }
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
      const tracer = new QueryTracer((schema, name) => this.find(schema, name, home));
      try {
        follow(statement.annotated?.this ?? statement, tracer);
        if (tracer.unknown.size > 0) throw new Unresolved(`no table in scope has ${[...tracer.unknown].join(', ')}`);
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
      const sources = sourcesIn(relation, name) ?? guessedIn(relation, name);
      for (const { table: from, column, direct } of sources.toSorted((a, b) => Number(b.direct) - Number(a.direct))) {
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
      throw new Unresolved(`* stands for the unknown columns of ${query.open.join(', ')}`);
  }
}
