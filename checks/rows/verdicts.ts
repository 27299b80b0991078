import { onBothSides, type Sides } from '../../catalog/rules.ts';
import { BlockWriter, eachLine, parseLine } from '../../engines/lines.ts';
import { newFile } from '../../engines/scratch.ts';
import { findEncodedKeys } from '../causes/encoded-keys.ts';
import type { EachText } from '../causes/formatted-keys.ts';
import type { Comparison } from '../comparison.ts';
import type { KeyState } from '../keyed.ts';
import type { DifferingKeys } from '../live/differing.ts';
import { Differences, type Judged } from './differences.ts';
import { Judge } from './judge.ts';
import type { Files } from './partitions.ts';
import { readRows } from './reader.ts';
import { type Brief, type LogData, RulingLog } from './rulings.ts';
import { explainExtra, explainMissing, type LakeLines } from './strays.ts';
import { trialOnFiles } from './trial.ts';

interface Explaining extends Pick<Brief, 'onDifference'> {
  /** No more rows will be merged with these. */
  isComplete?: boolean;
  /** The rows that were judged, where they are not all of the table's. */
  files?: Files;
}

/** Has the reference judge all the lines in the files. */
export async function judgeByReference(brief: Brief, files: Files): Promise<LogData> {
  const log = new RulingLog(brief);
  await new Judge(brief, log).run(files);
  return log.data();
}

/** Adds up the judges' rulings, and gives the differences their causes. */
export async function explainRulings(
  comparison: Comparison,
  logs: LogData[],
  lake: LakeLines,
  { isComplete, onDifference, files }: Explaining,
): Promise<Differences> {
  const differences = new Differences(comparison, onDifference);
  for (const { changed } of logs) differences.mergeChanged(changed);
  if (isComplete) differences.explainChanges();
  const strays = onBothSides((side) => logs.flatMap((log) => log.strays[side]));
  if (strays.source.length > 0) await explainMissing(comparison, strays.source, differences);
  if (strays.target.length > 0) await explainExtra(comparison, strays.target, lake, differences);
  if (strays.source.length > 0 && strays.target.length > 0)
    differences.addEncodedKeys(await findEncodedKeys(comparison, strays, textsIn(comparison, files)));
  return differences;
}

function textsIn({ columns, sides, signal }: Comparison, files: Files | undefined): EachText {
  return async (column, side, visit) => {
    const read = files ? columns : [column];
    const onLine = (line: string): void => visit(parseLine(line, read.length)[read.indexOf(column)] ?? null);
    await (files ? eachLine(files[side], signal, onLine) : readRows(read, side, sides[side]).eachLine(onLine));
  };
}

interface StatesOptions extends Pick<Brief, 'onDifference'> {
  /** The rows that the findings are a share of. */
  totals: Sides<number>;
  /** It is told the keys that differ. */
  differingKeys?: DifferingKeys;
}

/** Judges rows that were read by their keys. */
export async function judgeStates(
  comparison: Comparison,
  states: KeyState[],
  { totals, differingKeys, onDifference }: StatesOptions,
): Promise<Judged> {
  const files = onBothSides((side) => {
    const writer = new BlockWriter(newFile(comparison.folder));
    for (const state of states) for (const line of state[side]) writer.write(`${line}\n`);
    return [writer.flush()];
  });
  const log = await judgeByReference({ ...comparison, collectsKeys: differingKeys !== undefined, onDifference }, files);
  if (log.differingKeys) differingKeys?.merge(log.differingKeys);
  const lake: LakeLines = (visit) => eachLine(files.target, comparison.signal, visit);
  const differences = await explainRulings(comparison, [log], lake, { onDifference, isComplete: true, files });
  // A recheck has only the rows that differed, which say nothing of the equal ones.
  const hasAllRows = states.reduce((sum, { source }) => sum + source.length, 0) === totals.source;
  await differences.advise({
    rows: totals,
    compared: totals.source - differences.unpaired('source'),
    trial: hasAllRows ? trialOnFiles(comparison, files, judgeByReference) : undefined,
  });
  return differences.judged(totals);
}
