import { onBothSides, SIDES } from '../../catalog/rules.ts';
import { BlockWriter, eachLine, formatLines, parseLine } from '../../engines/lines.ts';
import { newFile } from '../../engines/scratch.ts';
import type { Trial } from '../causes/advice.ts';
import type { ComparedColumn, Comparison } from '../comparison.ts';
import type { Files } from './partitions.ts';
import type { Brief, LogData } from './rulings.ts';

/** For rows that were read into files. */
export function trialOnFiles(
  table: Comparison,
  files: Files,
  judge: (brief: Brief, files: Files) => Promise<LogData>,
): Trial {
  return async (probes) => {
    const { columns, key, folder, signal } = table;
    const positions = [...key, ...probes].map(({ name }) => columns.findIndex((column) => column.name === name));
    const writers = onBothSides(() => new BlockWriter(newFile(folder)));
    for (const side of SIDES)
      await eachLine(files[side], signal, (line) => {
        const row = parseLine(line, columns.length);
        writers[side].writeBytes(formatLines([positions.map((at) => row[at] ?? null)]));
      });
    const brief = briefFor(table, probes);
    return differingCells(brief, [
      await judge(
        brief,
        onBothSides((side) => [writers[side].flush()]),
      ),
    ]);
  };
}

/** The key, and then the columns that are tried. */
export function briefFor({ key, folder, signal }: Comparison, probes: ComparedColumn[]): Brief {
  // Findings are told apart by their columns' names, and one column may be tried under several rules.
  const columns = [...key, ...probes.map((probe, at) => ({ ...probe, name: `${probe.name} ${at}` }))];
  return { columns, key, folder, signal, collectsKeys: false, fitsFile: newFile(folder) };
}

/** For each column that was tried. */
export function differingCells({ columns, key }: Brief, logs: LogData[]): number[] {
  const cells = columns.map(() => 0);
  const add = (column: number, more: number): void => {
    cells[column] = (cells[column] ?? 0) + more;
  };
  for (const { waiting, tallies } of logs.map(({ changed }) => changed.changes)) {
    for (const { column } of waiting) add(column, 1);
    for (const { column, tally } of tallies) add(column, tally.cells);
  }
  return cells.slice(key.length);
}
