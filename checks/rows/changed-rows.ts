import { type Raw, raw, rawCells } from '../../catalog/raw.ts';
import type { Cause, Difference, RawFinding } from '../../cutover/results.ts';
import type { Row } from '../../engines/engine.ts';
import type { Evidence } from '../causes/advice.ts';
import type { Fit } from '../causes/fit.ts';
import type { CauseTally } from '../causes/tally.ts';
import type { ComparedColumn } from '../comparison.ts';
import { type Borrowed, Borrowing } from './borrowing.ts';
import { Changes, type ChangesData } from './changes.ts';
import { Examples } from './examples.ts';
import type { Cell, JudgedTable } from './judge.ts';
import { DifferenceMarks, type MarksData, substanceOf } from './marks.ts';

/** Changed rows as plain data. */
export interface ChangedData {
  changes: ChangesData;
  examples: Difference[];
  marks: MarksData;
  borrowed: Borrowed;
}

type FindingName = Pick<RawFinding, 'kind' | 'cause' | 'column'>;

export const findingOf = ({ kind, cause, column }: FindingName): string => `${kind} ${cause} ${column}`;

export function rawDifference(difference: Difference): Difference<Raw> {
  const { key, source, target } = difference;
  return { ...difference, key: rawCells(key), source: raw(source), target: raw(target) };
}

/** Adds up the rows that pair and differ. It asks no engine, so any thread can do it. */
export class ChangedRows {
  readonly borrowing: Borrowing;
  protected readonly changes: Changes;
  protected readonly examples = new Examples();
  protected readonly marks = new DifferenceMarks();
  private readonly columns: ComparedColumn[];
  private readonly identifying: { name: string; at: number }[];

  /** `onDifference` hears of each difference once: where it was added, or where it was merged. */
  constructor(
    { columns, key }: JudgedTable,
    private readonly onDifference?: (difference: Difference<Raw>) => void,
    fitsFile?: string,
  ) {
    this.columns = columns;
    this.changes = new Changes(columns, (difference) => this.report(difference), fitsFile);
    this.borrowing = new Borrowing(columns);
    this.identifying = (key.length > 0 ? key : columns).map((column) => ({
      name: column.name,
      at: columns.indexOf(column),
    }));
  }

  addChanged(mart: Row, cells: Cell[]): void {
    this.borrowing.addChanged(mart, cells);
    this.changes.addRow(this.keyOf(mart), cells);
  }

  /** Gives their causes to the changed cells that were too few to show a pattern so far. */
  explainChanges(): void {
    this.changes.flush();
  }

  /** Undefined while the patterns are still to be found. */
  fitsOf(column: ComparedColumn): Fit[] | undefined {
    return this.changes.fitsOf(column);
  }

  /** Whether a finding has so many differences that one more would be neither shown, marked nor listed. */
  onlyCounts(finding: FindingName): boolean {
    return !this.onDifference && this.marks.areTooMany(findingOf(finding));
  }

  /** For rows in which every changed cell is one that `onlyCounts`. */
  addCountedRows(rows: number): void {
    this.changes.rows += rows;
  }

  /** Where their cells are counted. */
  tallyOf(column: ComparedColumn, cause: Cause | undefined): CauseTally {
    return this.changes.tallyOf(column, cause);
  }

  /** Finds the options that would accept the changes, and tests them. */
  advise(evidence: Evidence): Promise<void> {
    return this.changes.advise(evidence);
  }

  mergeChanged(other: ChangedData): void {
    for (const example of other.examples) this.examples.offer(example);
    this.marks.merge(other.marks);
    this.borrowing.merge(other.borrowed);
    this.changes.merge(other.changes);
  }

  data(): ChangedData {
    return {
      changes: this.changes.data(),
      examples: this.examples.list,
      marks: this.marks.data(),
      borrowed: this.borrowing.data(),
    };
  }

  protected report(difference: Difference, stray?: Row): void {
    this.examples.offer(difference);
    this.marks.add(findingOf(difference), () => substanceOf(this.columns, difference, stray));
    this.onDifference?.(rawDifference(difference));
  }

  protected keyOf(row: Row): Difference['key'] {
    return Object.fromEntries(this.identifying.map(({ name, at }) => [name, row[at] ?? null]));
  }
}
