/** Columns and tables are named by their ids, such as `mart.public.customer.email`. */
export interface Edge {
  from: string;
  to: string;
  /** The table of `from`, and of `to`. */
  tables: [string, string];
  kind: 'view' | 'sql' | 'dbt' | 'openlineage' | 'generated' | 'foreign_key' | 'pair';
  /** The value itself flows along it, and not only a count, an order or a condition. */
  direct: boolean;
}

export interface Unparsed {
  origin: string;
  problem: string;
}

export interface Step {
  column: string;
  kind: Edge['kind'];
  depth: number;
}

function append<T>(lists: Map<string, T[]>, key: string, item: T): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

/** Where each column comes from. It may have cycles. */
export class Lineage {
  readonly edges: Edge[] = [];
  /** SQL that could not be followed. It is listed, never dropped. */
  readonly unparsed: Unparsed[] = [];
  /** For each view that has any, the functions through which it may read tables that its SQL does not name. */
  readonly untrustedCalls = new Map<string, string[]>();
  /** By the id of a comparison, the table that its mart's query selects whole. */
  readonly wholeTables = new Map<string, string>();
  private readonly into = new Map<string, Edge[]>();
  private readonly outOf = new Map<string, Edge[]>();
  /** For each table, all that it reads, if only to join or filter. */
  private readonly reads = new Map<string, string[]>();

  private readonly doubted = new Set<string>();
  private untracedSoFar?: Set<string>;

  constructor(private readonly views: ReadonlySet<string>) {}

  add(edge: Edge): void {
    this.untracedSoFar = undefined;
    const same = this.into.get(edge.to)?.find(({ from, kind }) => from === edge.from && kind === edge.kind);
    // One statement may only count what another copies.
    if (same) same.direct ||= edge.direct;
    if (same || edge.from === edge.to) return;
    this.edges.push(edge);
    append(this.into, edge.to, edge);
    append(this.outOf, edge.from, edge);
  }

  addUntraced(column: string): void {
    this.untracedSoFar = undefined;
    this.doubted.add(column);
  }

  /** The columns of views that may hold values which their edges do not show, also by way of another view. */
  get untraced(): ReadonlySet<string> {
    if (this.untracedSoFar) return this.untracedSoFar;
    const columns = new Set(this.doubted);
    for (const column of columns)
      for (const { to, kind, direct } of this.edgesOutOf(column)) if (kind === 'view' && direct) columns.add(to);
    this.untracedSoFar = columns;
    return columns;
  }

  addReads(table: string, sources: Iterable<string>): void {
    for (const source of sources) append(this.reads, table, source);
  }

  edgesInto(column: string): Edge[] {
    return this.into.get(column) ?? [];
  }

  edgesOutOf(column: string): Edge[] {
    return this.outOf.get(column) ?? [];
  }

  /** The nearest columns of base tables, through any number of views. A foreign key is a reference, not a source. */
  baseColumns(column: string): string[] {
    const steps = this.walk(
      column,
      'upstream',
      (edge) => edge.kind !== 'foreign_key',
      (edge) => this.views.has(edge.tables[0]),
    );
    return steps
      .filter(({ edge }) => !this.views.has(edge.tables[0]))
      .map(({ edge }) => edge.from)
      .sort();
  }

  /** The columns at which the chain of sources ends; the column itself if it has none. */
  origins(column: string): string[] {
    const carries = (edge: Edge): boolean => edge.direct && edge.kind !== 'foreign_key';
    const chain = [column, ...this.walk(column, 'upstream', carries).map(({ edge }) => edge.from)];
    return chain.filter((id) => !this.into.get(id)?.some(carries));
  }

  trace(column: string, direction: 'upstream' | 'downstream'): Step[] {
    return this.walk(column, direction).map(({ edge, depth }) => ({
      column: direction === 'upstream' ? edge.from : edge.to,
      kind: edge.kind,
      depth,
    }));
  }

  /** The base tables that a view reads, through other views; a table stands for itself. `kept` views are listed too. */
  baseTables(table: string, kept?: ReadonlySet<string>): string[] {
    const seen = new Set([table]);
    for (const id of seen) if (this.views.has(id)) for (const source of this.reads.get(id) ?? []) seen.add(source);
    const isUnparsed = (id: string): boolean => this.unparsed.some(({ origin }) => origin === id);
    return [...seen].filter((id) => !this.views.has(id) || kept?.has(id) || isUnparsed(id)).sort();
  }

  /** Depth first, each column once. */
  private walk(
    start: string,
    direction: 'upstream' | 'downstream',
    follows = (_: Edge) => true,
    goesOn = (_: Edge) => true,
  ): { edge: Edge; depth: number }[] {
    const [edges, far] = direction === 'upstream' ? ([this.into, 'from'] as const) : ([this.outOf, 'to'] as const);
    const seen = new Set([start]);
    const visit = (column: string, depth: number): { edge: Edge; depth: number }[] =>
      (edges.get(column) ?? []).flatMap((edge) => {
        if (!follows(edge) || seen.has(edge[far])) return [];
        seen.add(edge[far]);
        return [{ edge, depth }, ...(goesOn(edge) ? visit(edge[far], depth + 1) : [])];
      });
    return visit(start, 1);
  }
}
