import { withAsOf } from '../as-of.ts';
import { type Harvest, type Table, tableId } from '../table.ts';
import { Calls } from './calls.ts';
import { QUERIES } from './expression.ts';
import { inputsOf, mentions } from './formulas.ts';
import type { Edge, Lineage } from './graph.ts';
import { QueryTracer } from './query.ts';
import { DOUBT, distinct, isDoubt, kindOf, type Relation, type Source } from './scope.ts';
import { Script } from './script.ts';
import { type ParseSql, statementsOf } from './statements.ts';
import { type Found, KnownTables } from './tables.ts';
import { tableSelectedBy } from './whole-table.ts';

export type { ParseSql };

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
  private readonly tables: KnownTables;
  private readonly calls: Calls;
  private readonly sessions = new Map<string, Script>();

  constructor(
    readonly lineage: Lineage,
    private readonly connection: string,
    harvest: Harvest | undefined,
    readonly dialect: string,
    private readonly parse: ParseSql,
  ) {
    this.tables = new KnownTables(connection, harvest, dialect);
    this.calls = new Calls(harvest ?? {}, dialect);
    for (const view of harvest?.tables.filter(({ kind, viewSql }) => kind === 'view' && !viewSql) ?? [])
      for (const { name } of view.columns) lineage.addUntraced(`${tableId(connection, view)}.${name}`);
  }

  /** The catalog's spelling of a table, or else the one given. */
  find(schema: string | undefined, name: string, home?: string): Found {
    return this.tables.find(schema, name, home);
  }

  /**
   * The columns of a config's `query`, in order, or undefined if it cannot be followed. It adds nothing to the lineage,
   * in which the views must be already. An item that may stand for several columns is listed once, and those after it
   * are not traced.
   */
  outputsOf(sql: string): Output[] | undefined {
    let relation: Relation;
    try {
      const [first, ...others] = statementsOf(withAsOf(sql, '2000-01-01'), this.dialect, this.parse);
      if (!first?.node || others.length > 0) return undefined;
      relation = new QueryTracer((schema, name) => this.tables.read(schema, name), this.tables).query(first.node);
    } catch {
      return undefined;
    }
    const isWhole = relation.open.length === 0 && !(this.dialect === 'mysql' && MYSQL_HIDDEN_CODE.test(sql));
    const isSure = (source: Source): boolean =>
      !isDoubt(source) && !(source.direct && this.lineage.untraced.has(`${source.table}.${source.column}`));
    const outputs = relation.columns.map(({ name, isUnnamed, sources }) => ({
      name: isUnnamed ? undefined : name,
      sources: distinct(sources).filter((source) => !isDoubt(source)),
      isTraced: isWhole && sources.every(isSure),
    }));
    return relation.open.length > 0 ? [...outputs, { name: undefined, sources: [], isTraced: false }] : outputs;
  }

  /** The id of the table of which a config's `query` gives every row and every column, as they are. */
  tableSelectedBy(sql: string): string | undefined {
    if (!this.outputsOf(sql)?.every(({ isTraced }) => isTraced)) return undefined;
    const [first] = statementsOf(sql, this.dialect, this.parse);
    return first?.node && tableSelectedBy(first.node, this.tables);
  }

  /**
   * A query whose outputs are the columns of a table: by position for a view, otherwise by name.
   * Other statements around it, such as a dbt model's hooks, are followed as a script.
   */
  traceQuery(sql: string, target: { schema?: string; name: string }, kind: Edge['kind'], origin: string): void {
    const { id, columns } = this.find(target.schema, target.name);
    const isView = kind === 'view';
    const script = new Script(this.lineage, this.tables, kind, isView ? target.schema : undefined);
    let traced: string[] = [];
    script.run(statementsOf(sql, this.dialect, this.parse), origin, (node, tracer) => {
      const isQuery = [...QUERIES, 'paren', 'subquery'].includes(kindOf(node)) && !node.select?.into;
      if (!isView && !isQuery) return false;
      const query = tracer.query(node.create_view?.query ?? node);
      const calls = isView ? [...this.calls.untrustedIn(sql, node), ...tracer.tableFunctions] : [];
      if (calls.length > 0) this.lineage.untrustedCalls.set(id, [...new Set(calls)]);
      script.connect(target, query, tracer.reads, isView ? columns : undefined);
      if (query.open.length === 0 && query.columns.length === columns?.length)
        traced = columns.filter((_, at) => !query.columns[at]?.sources.some(isDoubt));
      return true;
    });
    for (const column of isView ? (columns ?? []) : [])
      if (!traced.includes(column)) this.lineage.addUntraced(`${id}.${column}`);
  }

  /** The columns that the engine computes from the rest of their row. */
  traceFormulas(table: Table): void {
    const id = tableId(this.connection, table);
    const names = table.columns.map(({ name }) => name);
    for (const { name, formula } of table.columns) {
      if (!formula) continue;
      const [statement] = statementsOf(`select ${formula}`, this.dialect, this.parse);
      const expression = statement?.node?.select?.expressions[0];
      const traced = expression ? inputsOf(expression, names, this.tables) : [DOUBT];
      // A formula sees only its own row, so at worst it comes from each column that it mentions.
      const mentioned = traced.some(isDoubt) ? names.filter((own) => mentions(formula, own)) : [];
      const inputs = [
        ...traced.filter((input) => !isDoubt(input)),
        ...mentioned.map((column) => ({ column, direct: true })),
      ];
      for (const { column, direct } of inputs)
        this.lineage.add({ from: `${id}.${column}`, to: `${id}.${name}`, tables: [id, id], kind: 'generated', direct });
    }
  }

  /** A script of statements. Its temporary tables are its own, or are shared by the scripts of one `session`. */
  traceScript(sql: string, kind: Edge['kind'], origin: string, session?: string): void {
    const script = (session && this.sessions.get(session)) || new Script(this.lineage, this.tables, kind);
    if (session) this.sessions.set(session, script);
    script.run(statementsOf(sql, this.dialect, this.parse), origin);
  }
}
