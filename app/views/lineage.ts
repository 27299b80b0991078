import type { Edge } from '../../catalog/lineage/graph.ts';
import { groupBy } from '../../catalog/names.ts';
import { labelOf, reportId } from '../../catalog/reports.ts';
import type { Readiness } from '../../cutover/readiness.ts';
import { NotFound } from '../errors.ts';
import type { MigrationContext } from '../migration-context.ts';
import { annotator, type Catalog, catalogOf } from './catalog.ts';
import { consumersOf, type Report, reportsOf } from './consumers.ts';
import { stateOf } from './table-state.ts';

export interface LineageNode {
  id: string;
  table: string;
  name: string;
  /** Absent for a column. A report reads whole tables, so they have nodes of their own beside it. */
  kind?: 'table' | 'report';
  pii: string | null;
  /** The table's latest verdict or `waived`, if it is compared. A report is `ready` or `blocked`. */
  state?: string;
}

type LineageEdge = Pick<Edge, 'from' | 'to' | 'direct'> & { kind: Edge['kind'] | 'report' };

export interface LineageView {
  nodes: LineageNode[];
  edges: LineageEdge[];
  /** There was more than could be shown. */
  truncated: boolean;
  /** Of the report or the view that was asked for. */
  readiness?: Readiness;
}

/** What is drawn: columns with their tables, and the edges between them. */
interface Drawing {
  tableOf: Map<string, string>;
  edges: LineageEdge[];
  truncated: boolean;
}

const MOST_NODES = 150;
const MOST_REPORTS = 50;

/** All that a column, or each column of a table, comes from and goes to; or all that a report reads. */
export async function lineageView(context: MigrationContext, id: string): Promise<LineageView> {
  const { file, now } = context;
  const catalog = await catalogOf(context);
  const reports = reportsOf(file.loaded, catalog);
  const report = reports.find(({ name }) => reportId(name) === id);
  const { tableOf, edges, truncated } = report ? aroundReport(report, catalog) : aroundColumns(id, catalog, reports);

  const gateStatus = await context.gateStatus();
  const consumers = await consumersOf(file.loaded, catalog, { context, gateStatus }, now);
  const readinessBy = new Map(consumers.map((own) => [own.consumer, own]));
  const reportNames = new Map(reports.map(({ name }) => [reportId(name), name]));
  const partners = new Map(catalog.tables.map((table) => [table.id, table.coverage.partner ?? '']));
  const annotated = await annotator(context);

  const nodes = [...tableOf].map(([own, table]): LineageNode => {
    const name = reportNames.get(own);
    if (name !== undefined)
      return {
        id: own,
        table,
        name,
        kind: 'report',
        pii: null,
        state: readinessBy.get(name)?.ready ? 'ready' : 'blocked',
      };
    const column = catalog.byId.get(own);
    const standing = gateStatus.tables.get(table) ?? gateStatus.tables.get(partners.get(table) ?? '');
    return {
      id: own,
      table,
      name: own.slice(table.length + 1),
      kind: own === table ? 'table' : undefined,
      pii: column ? annotated(column).pii : null,
      state: standing && stateOf(standing),
    };
  });
  return { nodes, edges, truncated, readiness: readinessBy.get(report?.name ?? id) };
}

/** Follows the columns both ways, and adds the reports that rest on where they lead. */
function aroundColumns(id: string, { edges, byId, byTable, views }: Catalog, reports: Report[]): Drawing {
  const columns = byTable.get(id) ?? [byId.get(id) ?? []].flat();
  // A report or a view may read what the catalog lacks, and that blocker can be opened too.
  const read = [...reports.map(({ reads }) => reads), ...views.values()];
  if (columns.length === 0 && !read.some((ids) => ids.includes(id)))
    throw new NotFound(`The catalog has no column ${id}.`);
  const tableOf = new Map(columns.length > 0 ? columns.map((column) => [column.id, column.table]) : [[id, id]]);
  const starts = [...tableOf.keys()];
  const fed = new Set(tableOf.values());
  const shown = new Set<Edge>();
  let truncated = false;
  for (const [near, far] of [
    ['to', 'from'],
    ['from', 'to'],
  ] as const) {
    const leading = groupBy(edges, (edge) => edge[near]);
    const reached = new Set(starts);
    for (const column of reached)
      for (const edge of leading.get(column) ?? []) {
        truncated ||= tableOf.size >= Math.max(MOST_NODES, 2 * starts.length);
        if (truncated) break;
        shown.add(edge);
        reached.add(edge[far]);
        tableOf.set(edge[far], edge.tables[far === 'from' ? 0 : 1]);
        if (far === 'to' && edge.kind !== 'foreign_key') fed.add(edge.tables[1]);
      }
  }
  const drawing = {
    tableOf,
    edges: [...shown].map(({ from, to, kind, direct }) => ({ from, to, kind, direct })),
    truncated,
  };

  const among = (ids: string[]): string[] => [...fed].filter((table) => ids.includes(labelOf(table)));
  const resting = reports.flatMap(({ name, reads, needs }) => {
    // A table that only filters a view leads to none of the view's columns.
    const tables = among(reads).length > 0 ? among(reads) : among(needs);
    return tables.length > 0 ? { name, tables } : [];
  });
  for (const { name, tables } of resting.slice(0, MOST_REPORTS))
    for (const table of tables) link(drawing, table, reportId(name), 'report');
  return { ...drawing, truncated: truncated || resting.length > MOST_REPORTS };
}

/** What the report names, and the tables behind those that are views or queries. */
function aroundReport({ name, reads }: Report, { edges, views, tables }: Catalog): Drawing {
  const id = reportId(name);
  const queries = new Set(tables.filter(({ isQuery }) => isQuery).map((query) => query.id));
  const intoQueries = groupBy(
    edges.filter((edge) => edge.kind === 'sql' && queries.has(edge.tables[1])),
    (edge) => labelOf(edge.tables[1]),
  );
  const drawing: Drawing = { tableOf: new Map([[id, id]]), edges: [], truncated: false };
  const add = (from: string, to: string, kind: LineageEdge['kind']): void => {
    drawing.truncated ||= drawing.tableOf.size >= MOST_NODES;
    if (!drawing.truncated && from !== to) link(drawing, from, to, kind);
  };
  for (const table of reads) add(table, id, 'report');
  for (const table of reads) {
    for (const source of views.get(table) ?? []) add(source, table, 'view');
    for (const source of new Set(intoQueries.get(table)?.map((edge) => edge.tables[0]))) add(source, table, 'sql');
  }
  return drawing;
}

/** Joins two whole tables, or a table and a report. */
function link({ tableOf, edges }: Drawing, from: string, to: string, kind: LineageEdge['kind']): void {
  tableOf.set(from, from).set(to, to);
  edges.push({ from, to, kind, direct: false });
}
