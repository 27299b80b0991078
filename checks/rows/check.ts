import { onBothSides, SIDES, type Sides } from '../../catalog/rules.ts';
import type { Difference, Finding, Method, TableResult } from '../../cutover/results.ts';
import type { Row } from '../../engines/engine.ts';
import { parseLine } from '../../engines/lines.ts';
import { type Comparison, changedUnderfoot, type Side } from '../comparison.ts';
import type { Segment } from '../reuse/memory.ts';
import type { Segments } from '../reuse/segments.ts';
import { Absorption } from './absorption.ts';
import { spoolRest } from './cancel.ts';
import { Changes } from './changes.ts';
import { Examples } from './examples.ts';
import { narrowByFingerprints } from './fingerprint.ts';
import { Judge } from './judge.ts';
import type { Files } from './partitions.ts';
import { planRows } from './planner.ts';
import { readRows } from './reader.ts';
import { Strays } from './strays.ts';

export type RowsOutcome = Required<Pick<TableResult, 'rows' | 'changedCells' | 'method' | 'findings'>> &
  Pick<TableResult, 'absorbed' | 'examples'>;

export interface Size {
  bytes: number;
  rows: number;
}

export interface RowsRequest {
  size: Size;
  segments?: Segments;
  onDifference?(difference: Difference): void;
}

export async function checkRows(comparison: Comparison, request: RowsRequest): Promise<RowsOutcome> {
  const { columns, key } = comparison;
  const { segments, onDifference } = request;
  const { files, lake, totals, method } = await fetchRowsInDoubt(comparison, request);

  const examples = new Examples();
  const report = (difference: Difference): void => {
    examples.offer(difference);
    onDifference?.(difference);
  };
  const identifying = (key.length > 0 ? key : columns).map((column) => ({
    name: column.name,
    at: columns.indexOf(column),
  }));
  const keyOf = (row: Row): Difference['key'] =>
    Object.fromEntries(identifying.map(({ name, at }) => [name, row[at] ?? null]));
  const changes = new Changes(report);
  const strays = new Strays(comparison, keyOf, report);
  const differing = new Set<Segment>();
  const absorptions = new Map<Segment, Absorption>();
  const judge = new Judge(comparison, {
    paired: (mart, cells, tolerated) => {
      const segment = segments?.ofRow(mart) ?? '';
      if (tolerated.length > 0 && !absorptions.has(segment)) absorptions.set(segment, new Absorption());
      for (const cell of tolerated) absorptions.get(segment)?.addCell(cell);
      if (cells.length === 0) return;
      differing.add(segment);
      changes.addRow(keyOf(mart), cells);
    },
    unpaired: (side, line) => {
      if (segments) differing.add(segments.ofRow(parseLine(line, columns.length)));
      strays.add(side, line);
    },
  });
  await judge.run(files);
  changes.flush();
  await strays.explain(segments && method.strategy === 'stream' ? segments.side('target', [...differing]) : lake);

  // Every row that is not a stray has one partner. This fails if a row was lost on its way here.
  const paired = totals.source - strays.rows.source;
  if (paired !== totals.target - strays.rows.target) throw changedUnderfoot();
  const absorbed = new Absorption();
  for (const absorption of absorptions.values()) absorbed.addAll(absorption.amounts());
  for (const segment of segments?.settled ?? []) absorbed.addAll(segments?.next.clean[segment]?.absorbed);
  segments?.settleAllBut(differing, new Map([...absorptions].map(([segment, own]) => [segment, own.amounts()])));
  const changed = changes.findings(columns, paired);
  return {
    rows: { ...totals, missing: strays.rows.source, extra: strays.rows.target, changed: changes.rows },
    changedCells: cellsPerColumn(changed),
    findings: [...strays.findings(totals), ...changed],
    absorbed: absorbed.amounts(),
    examples: examples.list,
    method,
  };
}

/** Spools the rows that neither an earlier cycle nor a fingerprint has proved equal, and counts all rows. */
async function fetchRowsInDoubt(
  comparison: Comparison,
  { size, segments }: RowsRequest,
): Promise<{ files: Files; lake: Side; totals: Sides<number>; method: Method }> {
  const unsettled = segments?.unsettled;
  const settledRows = segments?.rowsIn('source', segments.settled) ?? 0;
  const share = unsettled ? 1 - settledRows / (segments?.rowsIn('source', undefined) ?? 1) : 1;
  const { orderBy, ...plan } = await planRows(comparison, size.bytes * share);
  const narrowing =
    plan.strategy === 'fingerprint' ? await narrowByFingerprints(comparison, size.rows, segments) : undefined;
  const inScope =
    unsettled?.length === 0
      ? undefined
      : onBothSides((name) => segments?.side(name, unsettled) ?? comparison.sides[name]);
  const sides = narrowing ? narrowing.sides : inScope;
  if (!narrowing) for (const name of SIDES) segments?.noteRead(name, unsettled);
  const readers = onBothSides((name) =>
    readRows(comparison.columns, name, sides?.[name], sides && { ...sides[name].rows, orderBy: orderBy?.[name] }),
  );
  const files = await spoolRest(readers, comparison);
  if (narrowing && SIDES.some((name) => readers[name].rows !== narrowing.rowsInDoubt[name])) throw changedUnderfoot();
  const transferredBytes = onBothSides((name) =>
    comparison.sides[name].local ? 0 : readers[name].bytes + (narrowing?.transferredBytes[name] ?? 0),
  );
  return {
    files,
    lake: sides?.target ?? comparison.sides.target,
    totals: onBothSides((name) => settledRows + (narrowing?.rows[name] ?? readers[name].rows)),
    method: { ...plan, transferredBytes },
  };
}

function cellsPerColumn(findings: Finding[]): Record<string, number> {
  const cells = new Map<string, number>();
  for (const { column = '', count = 0 } of findings) cells.set(column, (cells.get(column) ?? 0) + count);
  return Object.fromEntries(cells);
}
