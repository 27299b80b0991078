import { Decimal } from 'decimal.js';
import { raw } from '../../catalog/raw.ts';
import { say, words } from '../../catalog/sentence.ts';
import type { Cause, RawFinding } from '../../cutover/results.ts';
import { adviceOn, count } from '../../cutover/wording.ts';
import type { ComparedColumn } from '../comparison.ts';
import type { Cell } from '../rows/judge.ts';
import { coveringDuration } from '../values/durations.ts';
import { Exact } from '../values/numbers.ts';
import { trimEnd } from '../values/readers.ts';
import { isUnparsed } from '../values/rule.ts';
import { deviation } from '../values/tolerance.ts';
import type { Fit } from './fit.ts';

const DESCRIPTIONS: Partial<Record<Cause, string>> = {
  timezone_shift: 'are shifted by a time zone offset',
  precision_loss: 'have lost precision',
  overflow: "have overflowed the lake's type",
  truncation: 'are cut short',
  whitespace: 'differ in whitespace only',
  letter_case: 'differ in letter case only',
  encoding: 'are garbled by a wrong character encoding',
  encoded: 'are in another encoding in the lake',
  srid: 'are the same shapes under another SRID',
  null_vs_empty: 'are NULL on one side and empty on the other',
  null_as_text: 'are NULL on one side and a word for NULL on the other',
  null_replaced: 'are NULL in the mart and a stand-in value in the lake',
};

const MOST_STAND_INS = 5;

/** A tally as plain data. */
export interface TallyData {
  cells: number;
  unparsed: number;
  largest?: string;
  amount?: string;
  pattern?: Pattern;
  onlyOuterSpaces: boolean;
  standIns: string[];
}

type Pattern = Pick<Fit, 'detail' | 'suggestion'>;

/** The differing cells of one column that share a cause. */
export class CauseTally {
  private cells = 0;
  private unparsed = 0;
  private largest?: Decimal;
  /** Undefined from the first cell whose values are no numbers to subtract. */
  private amount?: Decimal;
  private pattern?: Pattern;
  private onlyOuterSpaces = true;
  private readonly standIns = new Set<string>();

  constructor(
    private readonly column: ComparedColumn,
    private readonly cause: Cause | undefined,
  ) {
    if (column.rule.domain === 'number' && !column.references) this.amount = new Exact(0);
  }

  add({ texts, values }: Cell, fit: Fit | undefined): void {
    this.cells++;
    if (fit) this.addPattern(fit);
    const { rule } = this.column;
    if (isUnparsed(rule, values.source) || isUnparsed(rule, values.target)) this.unparsed++;
    this.amount &&= deviation(values.source, values.target)?.abs().plus(this.amount);
    if (this.cause === 'precision_loss') {
      const distance = deviation(values.source, values.target)?.abs();
      if (distance?.gt(this.largest ?? 0)) this.largest = distance;
    } else if (this.cause === 'whitespace') {
      const trim = (text: string | null): string => trimEnd(text ?? '').replace(/^ +/, '');
      this.onlyOuterSpaces &&= trim(texts.source) === trim(texts.target);
    } else if (
      (this.cause === 'null_as_text' || (this.cause === 'null_replaced' && !fit)) &&
      this.standIns.size <= MOST_STAND_INS
    ) {
      // Only well-known stand-ins are quoted: one that was merely fitted could be anybody's data.
      this.standIns.add(texts[values.source === null ? 'target' : 'source'] ?? '');
    }
  }

  /** More cells like those that `add` has had, by the sum of their distances and the largest one. */
  addCounted(cells: number, sum: Decimal, largest: Decimal): void {
    this.cells += cells;
    this.amount &&= this.amount.plus(sum);
    if (this.cause === 'precision_loss' && largest.gt(this.largest ?? 0)) this.largest = largest;
  }

  merge(other: TallyData): void {
    this.cells += other.cells;
    this.unparsed += other.unparsed;
    if (other.largest !== undefined) this.largest = Exact.max(other.largest, this.largest ?? 0);
    this.amount = other.amount === undefined ? undefined : this.amount?.plus(other.amount);
    if (other.pattern) this.addPattern(other.pattern);
    this.onlyOuterSpaces &&= other.onlyOuterSpaces;
    for (const text of other.standIns) if (this.standIns.size <= MOST_STAND_INS) this.standIns.add(text);
  }

  data(): TallyData {
    return {
      cells: this.cells,
      unparsed: this.unparsed,
      largest: this.largest?.toString(),
      amount: this.amount?.toString(),
      pattern: this.pattern,
      onlyOuterSpaces: this.onlyOuterSpaces,
      standIns: [...this.standIns],
    };
  }

  /** `compared` is the number of rows that paired. */
  finding(compared: number): RawFinding {
    const { cause, column, cells } = this;
    const suggestion = this.maySuggest(compared) ? this.suggestion() : undefined;
    // A pattern holds for many cells and a stand-in is well known, so neither is anybody's value.
    const description = words(this.description());
    const advice = suggestion ? words(adviceOn(suggestion)) : '';
    return {
      ...{ check: 'rows', severity: 'error', kind: 'changed', column: column.name, cause, suggestion },
      message: say`${count(cells)} of ${count(compared)} \`${column}\` values ${description}.${advice}`,
      count: cells,
      amount: raw(this.amount?.toFixed()),
      share: cells / compared,
    };
  }

  /** Where slices found different patterns, none is true of all the cells. */
  private addPattern({ detail, suggestion }: Pattern): void {
    if (!this.pattern) this.pattern = { detail, suggestion };
    else if (this.pattern.detail !== detail) this.pattern = { detail: '' };
  }

  private description(): string {
    if (this.column.references) return `do not refer to the same row of ${this.column.references.dimension}`;
    if (this.pattern?.detail) return `${this.cause === 'scaled' ? 'follow' : 'are'} ${this.pattern.detail}`;
    const known = this.cause && DESCRIPTIONS[this.cause];
    if (known) return known;
    if (this.unparsed === 0) return 'differ';
    const { domain, encoding } = this.column.rule;
    if (encoding) return `differ; ${count(this.unparsed)} cannot be decoded as ${encoding}`;
    const option =
      domain === 'instant' ? ' (see `format`)' : domain === 'number' ? ' (see `decimal` and `null_values`)' : '';
    return `differ; ${count(this.unparsed)} cannot be read as the column's type${option}`;
  }

  /** What is left once a column is decoded is a fault, and so is an SRID that few rows have lost. No option is to hide those. */
  private maySuggest(compared: number): boolean {
    const { cause, column, cells } = this;
    if (!column.rule.encoding && cause !== 'srid') return true;
    if (cause === 'null_as_text' || cause === 'null_vs_empty') return true;
    return (cause === 'encoded' || cause === 'timezone_shift' || cause === 'srid') && cells > compared / 2;
  }

  private suggestion(): string | undefined {
    const standIns = [...this.standIns].map((text) => JSON.stringify(text));
    switch (this.cause) {
      case 'precision_loss':
        if (this.column.rule.domain !== 'number') return this.largest && `tolerance: ${coveringDuration(this.largest)}`;
        return this.largest && `tolerance: ${this.largest.toSignificantDigits(1, Decimal.ROUND_UP).toNumber()}`;
      case 'whitespace':
        return this.onlyOuterSpaces ? 'trim: true' : undefined;
      case 'letter_case':
        return this.column.rule.domain === 'text' ? 'ignore_case: true' : undefined;
      case 'null_vs_empty':
        return 'empty_is_null: true';
      case 'null_as_text':
      case 'null_replaced':
        if (standIns.length === 0) return 'default: <that value>';
        return this.cause === 'null_replaced' && standIns.length === 1
          ? `default: ${standIns[0]}`
          : `null_values: [${standIns.join(', ')}]`;
      default:
        return this.pattern?.suggestion;
    }
  }
}
