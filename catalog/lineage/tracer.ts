import { TableLookup } from '../lookup.ts';
import { nameIndex } from '../names.ts';
import { type Harvest, tableId } from '../table.ts';
import type { Edge, Lineage } from './graph.ts';
import { type FindTable, QueryTracer } from './query.ts';
import {
  guessedIn,
  type Node,
  nameOf,
  type Relation,
  renamed,
  Scope,
  sameName,
  sourcesIn,
  Unresolved,
} from './scope.ts';
import { type HasColumn, writesOf } from './writes.ts';

export type ParseSql = (sql: string, dialect: string) => { success: boolean; ast?: Node; error?: string };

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
