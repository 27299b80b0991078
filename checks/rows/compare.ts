import type { Raw } from '../../catalog/raw.ts';
import { onBothSides, SIDES, type Sides } from '../../catalog/rules.ts';
import type { Difference } from '../../cutover/results.ts';
import { type Comparison, type Side, unstableSnapshot } from '../comparison.ts';
import { DifferingKeys } from '../live/differing.ts';
import type { SliceProducts } from '../reuse/products.ts';
import type { Segment } from '../reuse/segments.ts';
import type { PartialRows, RowsTask } from '../slices/slice.ts';
import { Absorption } from './absorption.ts';
import { spoolRest } from './cancel.ts';
import { narrowByFingerprints } from './fingerprint.ts';
import type { Files } from './partitions.ts';
import { readRows } from './reader.ts';
import type { LakeLines } from './strays.ts';
import { judgeRows } from './verdicts.ts';

interface OpenSlice {
  table: Comparison;
  /** The table, cut down to the slice. */
  part: Comparison;
  products: SliceProducts;
}

interface RowsInDoubt extends Pick<PartialRows, 'totals' | 'transferredBytes'> {
  files: Files;
  /** The part of the lake that they came from. */
  lake: Side;
}

/** Cancels the rows of a slice that are provably the same, and judges the rest. */
export async function compareRows(
  { table, part, products }: OpenSlice,
  task: RowsTask,
  onDifference?: (difference: Difference<Raw>) => void,
): Promise<PartialRows> {
  const { segments } = products;
  const { files, lake, totals, transferredBytes } = await fetchRowsInDoubt(part, task, products);

  const differingSegments = new Set<Segment>();
  const differingKeys = task.collectsKeys ? new DifferingKeys(table) : undefined;
  const absorptions = new Map<Segment, Absorption>();
  const lakeLines: LakeLines = (visit) => {
    const side = task.strategy === 'stream' && segments.column ? segments.side('target', [...differingSegments]) : lake;
    return readRows(table.columns, 'target', side).eachLine(visit);
  };
  // The judge gets the whole table, since a cause such as a lost partition is a fact about all of it.
  const differences = await judgeRows(table, files, lakeLines, {
    isComplete: task.isOnly,
    onDifference,
    onDiffering: (side, row) => {
      differingSegments.add(segments.ofRow(segments.column ? row() : []));
      differingKeys?.add(side, row);
    },
    onTolerated: (mart, cells) => {
      const segment = segments.ofRow(mart);
      const absorption = absorptions.get(segment) ?? new Absorption();
      absorptions.set(segment, absorption);
      for (const cell of cells) absorption.addCell(cell);
    },
  });

  // Every row that is not a stray has one partner. This fails if a row was lost on its way here.
  const paired = onBothSides((name) => totals[name] - differences.unpaired(name));
  if (paired.source !== paired.target) throw unstableSnapshot();
  return {
    totals,
    differences: differences.data(),
    differingKeys: differingKeys?.data(),
    differingSegments: [...differingSegments],
    absorbed: Object.fromEntries([...absorptions].map(([segment, absorption]) => [segment, absorption.amounts()])),
    transferredBytes,
  };
}

/** Spools the rows that no fingerprint and no identical line has proved equal, and counts all rows. */
async function fetchRowsInDoubt(part: Comparison, task: RowsTask, products: SliceProducts): Promise<RowsInDoubt> {
  const narrowing = await narrowByFingerprints(part, task, products);
  if (!narrowing) for (const name of SIDES) products.noteAllRead(name);
  const sides: Sides<Side> | undefined = narrowing ? narrowing.sides : part.sides;
  const readers = onBothSides((name) => readRows(part.columns, name, sides?.[name]));
  const files = await spoolRest(readers, part);
  if (narrowing && SIDES.some((name) => readers[name].rows !== narrowing.rowsInDoubt[name])) throw unstableSnapshot();
  return {
    files,
    lake: (sides ?? part.sides).target,
    totals: onBothSides((name) => narrowing?.rows[name] ?? readers[name].rows),
    transferredBytes: onBothSides((name) =>
      part.sides[name].local ? 0 : readers[name].bytes + (narrowing?.transferredBytes[name] ?? 0),
    ),
  };
}
