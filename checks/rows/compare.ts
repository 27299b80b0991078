import type { Raw } from '../../catalog/raw.ts';
import { onBothSides, SIDES, type Sides } from '../../catalog/rules.ts';
import type { Difference } from '../../cutover/results.ts';
import { newFile } from '../../engines/scratch.ts';
import { Court } from '../bulk/court.ts';
import { type Comparison, type Side, unstableSnapshot } from '../comparison.ts';
import { DifferingKeys } from '../live/differing.ts';
import type { SliceProducts } from '../reuse/products.ts';
import type { PartialRows, RowsTask } from '../slices/slice.ts';
import { mergeAbsorbedBySegment } from './absorption.ts';
import { cancelAndForward } from './cancel.ts';
import { narrowByFingerprints } from './fingerprint.ts';
import { readRows } from './reader.ts';
import type { Brief, LogData } from './rulings.ts';
import type { LakeLines } from './strays.ts';
import { explainRulings } from './verdicts.ts';

interface OpenSlice {
  table: Comparison;
  /** The table, cut down to the slice. */
  part: Comparison;
  products: SliceProducts;
}

interface JudgedRows extends Pick<PartialRows, 'totals' | 'transferredBytes'> {
  logs: LogData[];
  /** The part of the lake that was read. */
  lake: Side;
}

/** Cancels the rows of a slice that are provably the same, and judges the rest. */
export async function compareRows(
  slice: OpenSlice,
  task: RowsTask,
  onDifference?: (difference: Difference<Raw>) => void,
): Promise<PartialRows> {
  const { table, products } = slice;
  const { columns, key, folder, signal } = table;
  const { segments } = products;
  const { collectsKeys } = task;
  const brief: Brief = {
    ...{ columns, key, folder, signal, collectsKeys, onDifference },
    segmenting: segments.segmenting,
    fitsFile: newFile(folder),
  };
  const { logs, lake, totals, transferredBytes } = await judgeRowsInDoubt(slice, task, brief);

  const differingSegments = [...new Set(logs.flatMap((log) => log.differingSegments))];
  const lakeLines: LakeLines = (visit) => {
    const side = task.strategy === 'stream' && segments.column ? segments.side('target', differingSegments) : lake;
    return readRows(columns, 'target', side).eachLine(visit);
  };
  table.progress?.begin('explaining');
  // It takes the whole table, since a cause such as a lost partition is a fact about all of it.
  const differences = await explainRulings(table, logs, lakeLines, { isComplete: task.isOnly, onDifference });

  // Every row that is not a stray has one partner. This fails if a row was lost on its way here.
  const paired = onBothSides((name) => totals[name] - differences.unpaired(name));
  if (paired.source !== paired.target) throw unstableSnapshot();

  const differingKeys = collectsKeys ? new DifferingKeys(table) : undefined;
  for (const log of logs) if (log.differingKeys) differingKeys?.merge(log.differingKeys);
  return {
    totals,
    differences: differences.data(),
    differingKeys: differingKeys?.data(),
    differingSegments,
    absorbed: mergeAbsorbedBySegment(logs.map((log) => log.absorbed)),
    transferredBytes,
  };
}

/** Judges the rows that no fingerprint and no identical line has proved equal, and counts all rows. */
async function judgeRowsInDoubt({ part, products }: OpenSlice, task: RowsTask, brief: Brief): Promise<JudgedRows> {
  const { progress } = part;
  if (task.strategy === 'fingerprint') progress?.begin('fingerprints');
  const narrowing = await narrowByFingerprints(part, task, products);
  if (!narrowing) for (const name of SIDES) products.noteAllRead(name);
  const sides: Sides<Side> | undefined = narrowing ? narrowing.sides : part.sides;
  const readers = onBothSides((name) => readRows(part.columns, name, sides?.[name]));

  const court = new Court(brief);
  let logs: LogData[];
  try {
    progress?.read(readers, narrowing?.rowsInDoubt);
    await cancelAndForward(readers, part.columns, (side, lines) => court.add(side, lines));
    if (narrowing && SIDES.some((name) => readers[name].rows !== narrowing.rowsInDoubt[name])) throw unstableSnapshot();
    logs = await court.judge(progress);
  } finally {
    await court.close();
  }
  return {
    logs,
    lake: (sides ?? part.sides).target,
    totals: onBothSides((name) => narrowing?.rows[name] ?? readers[name].rows),
    transferredBytes: onBothSides((name) =>
      part.sides[name].local ? 0 : readers[name].bytes + (narrowing?.transferredBytes[name] ?? 0),
    ),
  };
}
