import { onBothSides, SIDES, type Sides } from '../../catalog/rules.ts';
import type { Difference, Method, TableResult } from '../../cutover/results.ts';
import { type Comparison, type Side, unstableSnapshot } from '../comparison.ts';
import type { DifferingKeys } from '../live/differing.ts';
import type { Segment } from '../reuse/memory.ts';
import type { Segments } from '../reuse/segments.ts';
import { Absorption } from './absorption.ts';
import { spoolRest } from './cancel.ts';
import { narrowByFingerprints } from './fingerprint.ts';
import type { Files } from './partitions.ts';
import { planRows } from './planner.ts';
import { readRows } from './reader.ts';
import { type Judged, judgeRows } from './verdicts.ts';

export type RowsOutcome = Judged & Pick<TableResult, 'absorbed'> & { method: Method };

export interface Size {
  bytes: number;
  rows: number;
}

export interface RowsRequest {
  size: Size;
  segments?: Segments;
  /** Collects the keys that differ. */
  differing?: DifferingKeys;
  onDifference?(difference: Difference): void;
}

export async function checkRows(comparison: Comparison, request: RowsRequest): Promise<RowsOutcome> {
  const { segments, onDifference } = request;
  const { files, lake, totals, method } = await fetchRowsInDoubt(comparison, request);
  const differing = new Set<Segment>();
  const absorptions = new Map<Segment, Absorption>();
  const judged = await judgeRows(comparison, files, {
    totals,
    onDifference,
    onDiffering: (side, row) => {
      if (segments) differing.add(segments.ofRow(row()));
      request.differing?.add(side, row);
    },
    onTolerated: (mart, cells) => {
      const segment = segments?.ofRow(mart) ?? '';
      if (!absorptions.has(segment)) absorptions.set(segment, new Absorption());
      for (const cell of cells) absorptions.get(segment)?.addCell(cell);
    },
    lake: (visit) => {
      const side = segments && method.strategy === 'stream' ? segments.side('target', [...differing]) : lake;
      return readRows(comparison.columns, 'target', side).eachLine(visit);
    },
  });

  // Every row that is not a stray has one partner. This fails if a row was lost on its way here.
  if (totals.source - judged.rows.missing !== totals.target - judged.rows.extra) throw unstableSnapshot();
  const absorbed = new Absorption();
  for (const absorption of absorptions.values()) absorbed.addAll(absorption.amounts());
  for (const segment of segments?.settled ?? []) absorbed.addAll(segments?.next.clean[segment]?.absorbed);
  segments?.settleAllBut(differing, new Map([...absorptions].map(([segment, own]) => [segment, own.amounts()])));
  return { ...judged, absorbed: absorbed.amounts(), method };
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
  const readers = onBothSides((name) =>
    readRows(comparison.columns, name, sides?.[name], sides && { ...sides[name].rows, orderBy: orderBy?.[name] }),
  );
  const files = await spoolRest(readers, comparison);
  await segments?.marked;
  if (!narrowing) for (const name of SIDES) segments?.noteRead(name, unsettled);
  if (narrowing && SIDES.some((name) => readers[name].rows !== narrowing.rowsInDoubt[name])) throw unstableSnapshot();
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
