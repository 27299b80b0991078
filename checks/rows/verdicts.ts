import type { Raw } from '../../catalog/raw.ts';
import { onBothSides, type SideName, type Sides } from '../../catalog/rules.ts';
import type { Difference } from '../../cutover/results.ts';
import type { Row } from '../../engines/engine.ts';
import { BlockWriter, eachLine, parseLine } from '../../engines/lines.ts';
import { newFile } from '../../engines/scratch.ts';
import { findEncodedKeys } from '../causes/encoded-keys.ts';
import type { Comparison } from '../comparison.ts';
import type { KeyState } from '../keyed.ts';
import { Differences, type Judged } from './differences.ts';
import { type Cell, Judge } from './judge.ts';
import type { Files } from './partitions.ts';
import { explainExtra, explainMissing, type LakeLines } from './strays.ts';

export interface JudgeOptions {
  /** No more rows will be merged with these. */
  isComplete?: boolean;
  onDifference?(difference: Difference<Raw>): void;
  onDiffering?(side: SideName, row: () => Row): void;
  onTolerated?(mart: Row, cells: Cell[]): void;
}

/** Judges the rows in the files, and gives the differences their causes. */
export async function judgeRows(
  comparison: Comparison,
  files: Files,
  lake: LakeLines,
  { isComplete, onDifference, onDiffering, onTolerated }: JudgeOptions,
): Promise<Differences> {
  const differences = new Differences(comparison, onDifference);
  // Rows that pair with none wait on disk, because their causes depend on all of them.
  const strays: Partial<Sides<BlockWriter>> = {};
  const judge = new Judge(comparison, {
    paired: (mart, cells, tolerated) => {
      if (tolerated.length > 0) onTolerated?.(mart, tolerated);
      if (cells.length === 0) return;
      onDiffering?.('source', () => mart);
      differences.addChanged(mart, cells);
    },
    unpaired: (side, line) => {
      onDiffering?.(side, () => parseLine(line, comparison.columns.length));
      strays[side] ??= new BlockWriter(newFile(comparison.folder));
      strays[side].write(`${line}\n`);
    },
  });
  await judge.run(files);
  if (isComplete) differences.explainChanges();
  if (strays.source) await explainMissing(comparison, strays.source.flush(), differences);
  if (strays.target) await explainExtra(comparison, strays.target.flush(), lake, differences);
  if (strays.source && strays.target)
    differences.addEncodedKeys(
      await findEncodedKeys(comparison, { source: strays.source.flush(), target: strays.target.flush() }),
    );
  return differences;
}

/** The same for rows that were read by their keys. `totals` are the rows that the findings are a share of. */
export async function judgeStates(
  comparison: Comparison,
  states: KeyState[],
  { totals, ...options }: JudgeOptions & { totals: Sides<number> },
): Promise<Judged> {
  const files = onBothSides((side) => {
    const writer = new BlockWriter(newFile(comparison.folder));
    for (const state of states) for (const line of state[side]) writer.write(`${line}\n`);
    return [writer.flush()];
  });
  const lake: LakeLines = (visit) => eachLine(files.target, comparison.signal, visit);
  const differences = await judgeRows(comparison, files, lake, { ...options, isComplete: true });
  return differences.judged(totals);
}
