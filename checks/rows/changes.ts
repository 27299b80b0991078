import { groupBy } from '../../catalog/names.ts';
import type { Cause, Difference, Finding } from '../../cutover/results.ts';
import { causeOfCell } from '../causes/cell.ts';
import { type Fit, fitColumn } from '../causes/fit.ts';
import { CauseTally } from '../causes/tally.ts';
import type { ComparedColumn } from '../comparison.ts';
import type { Cell } from './judge.ts';

type Key = Difference['key'];

const SAMPLE_CELLS = 20_000;
const SAMPLE_CHARACTERS = 8 * 2 ** 20;

/** Gives each differing cell its cause and adds them up. The first cells wait, since a pattern needs many to show. */
export class Changes {
  rows = 0;
  private sample: [Key, Cell][] = [];
  private sampleCharacters = 0;
  private fits?: Map<ComparedColumn, Fit[]>;
  private readonly tallies = new Map<ComparedColumn, Map<Cause | undefined, CauseTally>>();

  constructor(private readonly report: (difference: Difference) => void) {}

  addRow(key: Key, cells: Cell[]): void {
    this.rows++;
    for (const cell of cells) {
      if (this.fits) this.record(key, cell);
      else {
        this.sampleCharacters += (cell.texts.source?.length ?? 0) + (cell.texts.target?.length ?? 0);
        if (this.sample.push([key, cell]) >= SAMPLE_CELLS || this.sampleCharacters >= SAMPLE_CHARACTERS) this.flush();
      }
    }
  }

  /** Reports the cells that are still waiting. */
  flush(): void {
    const byColumn = groupBy(
      this.sample.map(([, cell]) => cell),
      (cell) => cell.column,
    );
    this.fits ??= new Map([...byColumn].map(([column, cells]) => [column, fitColumn(cells)]));
    for (const [key, cell] of this.sample) this.record(key, cell);
    this.sample = [];
  }

  findings(columns: ComparedColumn[], compared: number): Finding[] {
    return columns.flatMap((column) =>
      [...(this.tallies.get(column)?.values() ?? [])]
        .map((tally) => tally.finding(compared))
        .sort((a, b) => (b.count ?? 0) - (a.count ?? 0)),
    );
  }

  private record(key: Key, cell: Cell): void {
    const { column, texts } = cell;
    // How one key resembles another means nothing.
    const fit = column.references ? undefined : this.fits?.get(column)?.find((candidate) => candidate.explains(cell));
    const cause = column.references ? undefined : (fit?.cause ?? causeOfCell(cell));
    const ofColumn = this.tallies.get(column) ?? new Map<Cause | undefined, CauseTally>();
    const tally = ofColumn.get(cause) ?? new CauseTally(column, cause);
    this.tallies.set(column, ofColumn.set(cause, tally));
    tally.add(cell, fit);
    this.report({ kind: 'changed', key, column: column.name, source: texts.source, target: texts.target, cause });
  }
}
