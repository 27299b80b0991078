import { Graph, layout } from '@dagrejs/dagre';
import { EyeOff } from 'lucide-react';
import { type ReactNode, useMemo } from 'react';
import { Link } from 'wouter';
import { groupBy } from '../../../../catalog/names.ts';
import type { LineageNode, LineageView } from '../../../views/lineage.ts';
import { Badge, lookOf } from '../../parts/badge.tsx';
import { Name } from '../../parts/text.tsx';
import { Visible } from '../../parts/value.tsx';
import { useUrlState } from '../../paths.ts';
import { ReportName } from './report-name.tsx';

/** In pixels. The style sheet gives a box's parts the same heights. */
const BOX = { width: 220, head: 58, row: 26 };
const EDGE_LOOKS: Record<string, string> = { pair: 'paired', foreign_key: 'referenced' };

interface Box {
  table: string;
  /** The table as a whole, or the report, if an edge ends at it. */
  head?: LineageNode;
  columns: LineageNode[];
  left: number;
  top: number;
}

/** Lays out the tables. Each edge then runs between the rows of its two columns. */
function layOut({ nodes, edges }: LineageView): { boxes: Box[]; width: number; height: number } {
  const tables = [...groupBy(nodes, ({ table }) => table)].map(([table, own]) => ({
    table,
    head: own.find(({ kind }) => kind),
    columns: own.filter(({ kind }) => !kind),
  }));
  // Numbers, since the library keeps nodes in a plain object, under their names.
  const places = new Map(tables.map(({ table }, at) => [table, `${at}`]));
  const placeOf = new Map(nodes.map(({ id, table }) => [id, places.get(table)]));
  const graph = new Graph().setGraph({ rankdir: 'LR', nodesep: 24, ranksep: 110, marginx: 20, marginy: 20 });
  for (const [at, { columns }] of tables.entries())
    graph.setNode(`${at}`, { width: BOX.width, height: BOX.head + BOX.row * columns.length });
  for (const edge of edges) {
    const [from = '', to = ''] = [placeOf.get(edge.from), placeOf.get(edge.to)];
    if (from !== to) graph.setEdge(from, to, {});
  }
  layout(graph);
  const boxes = tables.map((own, at) => {
    const { x, y, width, height } = graph.node(`${at}`);
    return { ...own, left: x - width / 2, top: y - height / 2 };
  });
  return { boxes, width: graph.graph().width, height: graph.graph().height };
}

export default function LineageGraph({ view, focus }: { view: LineageView; focus: string }): ReactNode {
  const { hrefWith } = useUrlState();
  const { boxes, width, height } = useMemo(() => layOut(view), [view]);
  const ports = new Map(
    boxes.flatMap(({ columns, left, top }) =>
      columns.map(({ id }, at) => [id, { x: left, y: top + BOX.head + BOX.row * (at + 0.5) }]),
    ),
  );
  for (const { head, left, top } of boxes) if (head) ports.set(head.id, { x: left, y: top + BOX.head / 2 });
  const curve = (from: string, to: string): string => {
    const [a = { x: 0, y: 0 }, b = a] = [ports.get(from), ports.get(to)];
    return `M${a.x + BOX.width},${a.y} C${a.x + BOX.width + 60},${a.y} ${b.x - 60},${b.y} ${b.x},${b.y}`;
  };
  const sourcesOf = groupBy(view.edges, ({ to }) => to);
  return (
    <div className="scroller lineage">
      <div style={{ width, height }}>
        <svg width={width} height={height} aria-hidden="true">
          {view.edges.map(({ from, to, kind }) => (
            <path key={`${from} ${to} ${kind}`} className={EDGE_LOOKS[kind] ?? 'derived'} d={curve(from, to)} />
          ))}
        </svg>
        {boxes.map(({ table, head, columns, left, top }) => {
          const state = (head ?? columns[0])?.state ?? 'not_compared';
          return (
            <div key={table} className={`box ${lookOf(state)[0]}`} style={{ left, top, width: BOX.width }}>
              <Link
                className="head"
                href={hrefWith({ id: table })}
                title={table}
                aria-current={table === focus || undefined}
              >
                {head?.kind === 'report' ? <ReportName name={head.name} /> : <Name id={table} />}
                <Badge state={state} />
                <span className="unseen">{sourcesOf.get(table)?.map(({ from }) => `, from ${from}`)}</span>
              </Link>
              {columns.map(({ id, name, pii }) => (
                <Link key={id} href={hrefWith({ id })} title={name} aria-current={id === focus || undefined}>
                  <Visible text={name} /> {pii && <EyeOff role="img" aria-hidden={false} aria-label="personal" />}
                  <span className="unseen">{sourcesOf.get(id)?.map(({ from }) => `, from ${from}`)}</span>
                </Link>
              ))}
            </div>
          );
        })}
      </div>
    </div>
  );
}
