import { appendFileSync, readFileSync } from 'node:fs';
import { groupBy } from '../../catalog/names.ts';
import { onBothSides } from '../../catalog/rules.ts';
import type { Cause, Difference, RawFinding } from '../../cutover/results.ts';
import { type Evidence, provedAdvice, testedAdvice } from '../causes/advice.ts';
import { type Explanation, explainer, type Fit, fitColumn } from '../causes/fit.ts';
import { type Advice, CauseTally, type TallyData } from '../causes/tally.ts';
import type { ComparedColumn } from '../comparison.ts';
import type { Cell } from './judge.ts';

type Key = Difference['key'];

/** Changes as plain data. A `column` is a position among the compared columns. */
export interface ChangesData {
  rows: number;
  /** Cells too few to show a pattern. They get their causes together with those of the other slices. */
  waiting: { key: Key; column: number; texts: Cell['texts'] }[];
  fits: { column: number; fits: Fit[] }[];
  tallies: { column: number; cause?: Cause; tally: TallyData }[];
}

const SAMPLE_CELLS = 20_000;
const SAMPLE_CHARACTERS = 8 * 2 ** 20;

/** Gives each differing cell its cause and adds them up. The first cells wait, since a pattern needs many to show. */
export class Changes {
  rows = 0;
  private waiting: [Key, Cell][] = [];
  private waitingCharacters = 0;
  /** Once it is set, no cell waits. */
  private fits?: Map<ComparedColumn, Fit[]>;
  private readonly tallies = new Map<ComparedColumn, Map<Cause | undefined, CauseTally>>();
  private readonly explainers = new Map<ComparedColumn, (cell: Cell) => Explanation>();
  private advice?: Map<CauseTally, Advice>;

  constructor(
    private readonly columns: ComparedColumn[],
    private readonly report: (difference: Difference) => void,
    private readonly fitsFile?: string,
  ) {}

  addRow(key: Key, cells: Cell[]): void {
    this.rows++;
    for (const cell of cells) this.addCell(key, cell);
  }

  merge(other: ChangesData): void {
    this.rows += other.rows;
    for (const { column, cause, tally } of other.tallies) this.tallyOf(this.columnAt(column), cause).merge(tally);
    if (other.fits.length > 0 && !this.fits) {
      this.fits = new Map(other.fits.map(({ column, fits }) => [this.columnAt(column), fits]));
      this.flush();
    }
    for (const { key, column: at, texts } of other.waiting) {
      const column = this.columnAt(at);
      this.addCell(key, { column, texts, values: onBothSides((side) => column.rule.read[side](texts[side])) });
    }
  }

  data(): ChangesData {
    const positions = new Map(this.columns.map((column, at) => [column, at]));
    const positionOf = (column: ComparedColumn): number => positions.get(column) as number;
    return {
      rows: this.rows,
      waiting: this.waiting.map(([key, { column, texts }]) => ({ key, column: positionOf(column), texts })),
      fits: [...(this.fits ?? [])].map(([column, fits]) => ({ column: positionOf(column), fits })),
      tallies: [...this.tallies].flatMap(([column, byCause]) =>
        [...byCause].map(([cause, tally]) => ({ column: positionOf(column), cause, tally: tally.data() })),
      ),
    };
  }

  /** Reports the cells that are still waiting. */
  flush(): void {
    const byColumn = groupBy(
      this.waiting.map(([, cell]) => cell),
      (cell) => cell.column,
    );
    this.fits ??= this.agreed(new Map([...byColumn].map(([column, cells]) => [column, fitColumn(cells)])));
    for (const [key, cell] of this.waiting) this.record(key, cell);
    this.waiting = [];
  }

  fitsOf(column: ComparedColumn): Fit[] | undefined {
    return this.fits && (this.fits.get(column) ?? []);
  }

  tallyOf(column: ComparedColumn, cause: Cause | undefined): CauseTally {
    const byCause = this.tallies.get(column) ?? new Map<Cause | undefined, CauseTally>();
    const tally = byCause.get(cause) ?? new CauseTally(column, cause);
    this.tallies.set(column, byCause.set(cause, tally));
    return tally;
  }

  /** To be called once all cells are added. Without it, findings have only the advice that their own cells prove. */
  async advise(evidence: Evidence): Promise<void> {
    this.flush();
    this.advice = await testedAdvice(this.talliesByColumn(), evidence);
  }

  findings(compared: number): RawFinding[] {
    const columns = this.talliesByColumn();
    const advice = this.advice ?? provedAdvice(columns, { compared, rows: onBothSides(() => compared) });
    return columns.flat().map((tally) => tally.finding(compared, advice.get(tally)));
  }

  /** Each column's, the largest first. */
  private talliesByColumn(): CauseTally[][] {
    return this.columns
      .map((column) => [...(this.tallies.get(column)?.values() ?? [])].sort((a, b) => b.cells - a.cells))
      .filter((tallies) => tallies.length > 0);
  }

  private addCell(key: Key, cell: Cell): void {
    if (this.fits) {
      this.record(key, cell);
      return;
    }
    this.waiting.push([key, cell]);
    this.waitingCharacters += (cell.texts.source?.length ?? 0) + (cell.texts.target?.length ?? 0);
    if (this.waiting.length >= SAMPLE_CELLS || this.waitingCharacters >= SAMPLE_CHARACTERS) this.flush();
  }

  private record(key: Key, cell: Cell): void {
    const { column, texts } = cell;
    const explain = this.explainers.get(column) ?? explainer(column, this.fits?.get(column) ?? []);
    this.explainers.set(column, explain);
    const { cause, fit } = explain(cell);
    this.tallyOf(column, cause).add(cell, fit);
    this.report({ kind: 'changed', key, column: column.name, source: texts.source, target: texts.target, cause });
  }

  /** Threads that judge one slice must give like cells one cause, so each takes the patterns that were written first. */
  private agreed(own: Map<ComparedColumn, Fit[]>): Map<ComparedColumn, Fit[]> {
    if (this.fitsFile === undefined) return own;
    const proposal = [...own].map(([column, fits]) => [this.columns.indexOf(column), fits]);
    appendFileSync(this.fitsFile, `${JSON.stringify(proposal)}\n`, { mode: 0o600 });
    const [first] = readFileSync(this.fitsFile, 'utf8').split('\n');
    return new Map((JSON.parse(first as string) as [number, Fit[]][]).map(([at, fits]) => [this.columnAt(at), fits]));
  }

  private columnAt(position: number): ComparedColumn {
    return this.columns[position] as ComparedColumn;
  }
}
