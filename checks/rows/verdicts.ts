import { onBothSides, type SideName, type Sides } from '../../catalog/rules.ts';
import type { Difference, Finding, TableResult } from '../../cutover/results.ts';
import type { Row } from '../../engines/engine.ts';
import { BlockWriter, eachLine, parseLine } from '../../engines/lines.ts';
import { newFile } from '../../engines/scratch.ts';
import type { Comparison } from '../comparison.ts';
import type { KeyState } from '../keyed.ts';
import { Changes } from './changes.ts';
import { Examples } from './examples.ts';
import { type Cell, Judge } from './judge.ts';
import { DifferenceMarks, substanceOf } from './marks.ts';
import type { Files } from './partitions.ts';
import { type LakeLines, Strays } from './strays.ts';

export type Judged = Required<Pick<TableResult, 'rows' | 'changedCells' | 'findings' | 'examples'>>;

export interface Judging {
  /** The rows of each side that the findings are a share of. */
  totals: Sides<number>;
  lake: LakeLines;
  onDifference?(difference: Difference): void;
  onDiffering?(side: SideName, row: () => Row): void;
  onTolerated?(mart: Row, cells: Cell[]): void;
}

const findingOf = ({ kind, cause, column }: Pick<Finding, 'kind' | 'cause' | 'column'>): string =>
  `${kind} ${cause} ${column}`;

/** Judges the rows in the files, and gives the differences their causes and findings. */
export async function judgeRows(comparison: Comparison, files: Files, judging: Judging): Promise<Judged> {
  const { columns, key } = comparison;
  const { totals, onDifference, onDiffering, onTolerated } = judging;
  const examples = new Examples();
  const marks = new DifferenceMarks();
  const report = (difference: Difference, stray?: Row): void => {
    examples.offer(difference);
    marks.add(findingOf(difference), () => substanceOf(columns, difference, stray));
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
  const judge = new Judge(comparison, {
    paired: (mart, cells, tolerated) => {
      if (tolerated.length > 0) onTolerated?.(mart, tolerated);
      if (cells.length === 0) return;
      onDiffering?.('source', () => mart);
      changes.addRow(keyOf(mart), cells);
    },
    unpaired: (side, line) => {
      onDiffering?.(side, () => parseLine(line, columns.length));
      strays.add(side, line);
    },
  });
  await judge.run(files);
  changes.flush();
  await strays.explain(judging.lake);
  const changed = changes.findings(columns, Math.max(changes.rows, totals.source - strays.rows.source));
  const unpaired = strays.findings(onBothSides((side) => Math.max(totals[side], strays.rows[side])));
  return {
    rows: { ...totals, missing: strays.rows.source, extra: strays.rows.target, changed: changes.rows },
    changedCells: cellsPerColumn(changed),
    findings: [...unpaired, ...changed].map((finding) => ({ ...finding, marks: marks.of(findingOf(finding)) })),
    examples: examples.list,
  };
}

/** The same for rows that were read by their keys. */
export function judgeStates(
  comparison: Comparison,
  states: KeyState[],
  judging: Omit<Judging, 'lake'>,
): Promise<Judged> {
  const files = onBothSides((side) => {
    const writer = new BlockWriter(newFile(comparison.folder));
    for (const state of states) for (const line of state[side]) writer.write(`${line}\n`);
    return [writer.flush()];
  });
  return judgeRows(comparison, files, {
    ...judging,
    lake: (visit) => eachLine(files.target, comparison.signal, visit),
  });
}

function cellsPerColumn(findings: Finding[]): Record<string, number> {
  const cells = new Map<string, number>();
  for (const { column = '', count = 0 } of findings) cells.set(column, (cells.get(column) ?? 0) + count);
  return Object.fromEntries(cells);
}
