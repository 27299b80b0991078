import type { Decimal } from 'decimal.js';
import { raw } from '../../catalog/raw.ts';
import { type ColumnOptions, SIDES, type Sides } from '../../catalog/rules.ts';
import { Sentence, say, words } from '../../catalog/sentence.ts';
import type { Cause, RawFinding } from '../../cutover/results.ts';
import { adviceOn, count } from '../../cutover/wording.ts';
import type { ComparedColumn } from '../comparison.ts';
import type { Cell } from '../rows/judge.ts';
import { Exact } from '../values/numbers.ts';
import { isUnparsed, type ValueRule } from '../values/rule.ts';
import { deviation } from '../values/tolerance.ts';
import { Distances, type DistancesData } from './distances.ts';
import { describeEncoding } from './encodings.ts';
import { type Fit, shiftOf } from './fit.ts';
import { describeLine, EXACT, type Exactness, exactnessOf } from './lines.ts';
import { Shifts, type ShiftsData } from './shifts.ts';
import { describeSpelling, isEqualUnder } from './spellings.ts';
import type { ZoneReading } from './zones.ts';

const DESCRIPTIONS: Partial<Record<Cause, string>> = {
  timezone_shift: 'are shifted by a time zone offset',
  precision_loss: 'have lost precision',
  overflow: "have overflowed the lake's type",
  scaled: 'are scaled in more than one way',
  truncation: 'are cut short',
  whitespace: 'differ in whitespace only',
  letter_case: 'differ in letter case only',
  encoding: 'are garbled by a wrong character encoding',
  encoded: 'are in another encoding in the lake',
  date_format: 'are the same dates in other formats',
  decimal_mark: 'are the same numbers with other decimal marks',
  srid: 'are the same shapes under another SRID',
  null_vs_empty: 'are NULL on one side and empty on the other',
  null_as_text: 'are NULL on one side and a word for NULL on the other',
  null_replaced: 'are NULL in the mart and a stand-in value in the lake',
};

/** The causes that one option, which takes no value, may accept. */
export const SWITCHES: Partial<Record<Cause, keyof ColumnOptions>> = {
  whitespace: 'trim',
  letter_case: 'ignore_case',
  null_vs_empty: 'empty_is_null',
};

/** Stand-ins for NULL and codes are few and short. */
const MOST_PAIRS = 50;
const LONGEST_PAIR = 200;

/** What a finding says beyond its cause, once that has been tested. */
export interface Advice {
  suggestion?: string;
  /** The suggestion holds values of the column. */
  quotesValues?: boolean;
  /** The zone whose rules the shifts follow. */
  zone?: string;
}

/** A tally as plain data. */
export interface TallyData {
  cells: number;
  present: Sides<number>;
  counted: number;
  unparsed: number;
  amount?: string;
  distances: DistancesData;
  shifts: ShiftsData;
  fits: Fit[];
  hasUnfitted: boolean;
  exactness: Exactness;
  isSwitchEnough: boolean;
  pairs?: Cell['texts'][];
}

/** The differing cells of one column that share a cause, with what it takes to test a claim on all of them. */
export class CauseTally {
  cells = 0;
  /** The cells that are not NULL. */
  readonly present: Sides<number> = { source: 0, target: 0 };
  /** The cells that were only counted, so that `pairs` may lack theirs. */
  counted = 0;
  readonly distances = new Distances();
  readonly shifts = new Shifts();
  readonly holdsShifts: boolean;
  /** Of the cells on a line. */
  exactness: Exactness = EXACT;
  /** Every cell is equal under the cause's switch. */
  isSwitchEnough = true;
  private unparsed = 0;
  /** Undefined from the first cell whose values are no numbers to subtract. */
  private amount?: Decimal;
  /** By their JSON, since slices may have found different ones. */
  private readonly fits = new Map<string, Fit>();
  private lastFit?: Fit;
  private hasUnfitted = false;
  /** Undefined once they are too many. */
  private distinct? = new Map<string, Cell['texts']>();
  private readonly switched?: ValueRule;

  constructor(
    readonly column: ComparedColumn,
    readonly cause: Cause | undefined,
  ) {
    if (column.rule.domain === 'number' && !column.references) this.amount = new Exact(0);
    this.holdsShifts = cause === 'timezone_shift' && column.rule.domain === 'instant';
    const option = cause && SWITCHES[cause];
    this.switched = option && column.rule.withOptions({ [option]: true });
  }

  /** The one pattern that all the cells follow. */
  get fit(): Fit | undefined {
    return this.fits.size === 1 && !this.hasUnfitted ? this.lastFit : undefined;
  }

  /** The zones that any slice found to fit. */
  get zones(): ZoneReading[] {
    const all = [...this.fits.values()].flatMap((fit) => (fit.cause === 'timezone_shift' ? fit.zones : []));
    return [...new Map(all.map((reading) => [reading.join(), reading])).values()];
  }

  get hasFitted(): boolean {
    return this.fits.size > 0;
  }

  /** The distinct pairs of texts, if they are few. */
  get pairs(): Cell['texts'][] | undefined {
    return this.distinct && [...this.distinct.keys()].sort().flatMap((id) => this.distinct?.get(id) ?? []);
  }

  add(cell: Cell, fit: Fit | undefined): void {
    const { texts, values } = cell;
    const { rule, references } = this.column;
    this.cells++;
    for (const side of SIDES) if (values[side] !== null) this.present[side]++;
    if (isUnparsed(rule, values.source) || isUnparsed(rule, values.target)) this.unparsed++;
    if (fit) this.addFit(fit);
    else this.hasUnfitted = true;
    this.addPair(texts);
    this.isSwitchEnough &&= this.switched !== undefined && isEqualUnder(this.switched, texts);
    if (references || !['number', 'instant', 'duration'].includes(rule.domain)) return;

    if (this.holdsShifts) {
      this.addShift(...shiftOf(cell));
      return;
    }
    const distance = deviation(values.source, values.target)?.abs();
    this.amount &&= distance?.plus(this.amount);
    if (distance) this.distances.add(distance.toNumber(), Number(values.source));
    if (fit?.cause === 'scaled') this.addExactness(exactnessOf(fit.line, cell));
  }

  /** More cells like those that `add` has had, by the sum of their distances. Their other figures were added already. */
  addCounted(cells: number, sum: Decimal): void {
    this.cells += cells;
    this.counted += cells;
    for (const side of SIDES) this.present[side] += cells;
    this.amount &&= this.amount.plus(sum);
  }

  addShift(mart: number, shift: number): void {
    // Times have no relative distance, so each day's first cell tells all.
    if (this.shifts.add(mart, shift)) this.distances.add(Math.abs(shift), 1);
  }

  addExactness(exactness: Exactness): void {
    if (exactness > this.exactness) this.exactness = exactness;
  }

  merge(other: TallyData): void {
    this.cells += other.cells;
    this.counted += other.counted;
    this.unparsed += other.unparsed;
    for (const side of SIDES) this.present[side] += other.present[side];
    this.amount = other.amount === undefined ? undefined : this.amount?.plus(other.amount);
    this.distances.merge(other.distances);
    this.shifts.merge(other.shifts);
    for (const fit of other.fits) this.addFit(fit);
    this.hasUnfitted ||= other.hasUnfitted;
    this.addExactness(other.exactness);
    this.isSwitchEnough &&= other.isSwitchEnough;
    if (!other.pairs) this.distinct = undefined;
    for (const texts of other.pairs ?? []) this.addPair(texts);
  }

  data(): TallyData {
    const { cells, present, counted, unparsed, hasUnfitted, exactness, isSwitchEnough, pairs } = this;
    return {
      ...{ cells, present, counted, unparsed, hasUnfitted, exactness, isSwitchEnough, pairs },
      amount: this.amount?.toString(),
      distances: this.distances.data(),
      shifts: this.shifts.data(),
      fits: [...this.fits.values()],
    };
  }

  /** `compared` is the number of rows that paired. */
  finding(compared: number, { suggestion: option, quotesValues, zone }: Advice = {}): RawFinding {
    const { cause, column, cells } = this;
    // A pattern holds for many cells and a stand-in is well known, so neither is anybody's value. Codes are.
    const suggestion = quotesValues ? undefined : option;
    const description = words(`${this.description()}${zone ? `, following ${zone}` : ''}`);
    const text = option === undefined ? '' : adviceOn(option);
    const advice = quotesValues ? new Sentence([{ text: raw(text), column: column.name, instead: '' }]) : words(text);
    return {
      ...{ check: 'rows', severity: 'error', kind: 'changed', column: column.name, cause, suggestion },
      ...(quotesValues && { rawSuggestion: raw(option) }),
      message: say`${count(cells)} of ${count(compared)} \`${column}\` values ${description}.${advice}`,
      count: cells,
      amount: raw(this.amount?.toFixed()),
      share: cells / compared,
    };
  }

  private addFit(fit: Fit): void {
    if (fit !== this.lastFit) this.fits.set(JSON.stringify(fit), fit);
    this.lastFit = fit;
  }

  private addPair(texts: Cell['texts']): void {
    if (!this.distinct) return;
    const isShort = (texts.source?.length ?? 0) + (texts.target?.length ?? 0) <= LONGEST_PAIR;
    const id = isShort ? JSON.stringify([texts.source, texts.target]) : undefined;
    if (id !== undefined && this.distinct.has(id)) return;
    if (id === undefined || this.distinct.size === MOST_PAIRS) this.distinct = undefined;
    // A copy, since a slice would keep its whole line alive.
    else this.distinct.set(id, structuredClone(texts));
  }

  private description(): string {
    if (this.column.references) return `do not refer to the same row of ${this.column.references.dimension}`;
    const shifts = this.shifts.description();
    const known = (shifts && `are ${shifts}`) ?? describeFit(this.fit) ?? (this.cause && DESCRIPTIONS[this.cause]);
    if (known) return known;
    if (this.unparsed === 0) return 'differ';
    const { domain, encoding } = this.column.rule;
    if (encoding) return `differ; ${count(this.unparsed)} cannot be decoded as ${encoding}`;
    const option =
      domain === 'instant' ? ' (see `format`)' : domain === 'number' ? ' (see `decimal` and `null_values`)' : '';
    return `differ; ${count(this.unparsed)} cannot be read as the column's type${option}`;
  }
}

function describeFit(fit: Fit | undefined): string | undefined {
  switch (fit?.cause) {
    case 'scaled':
      return `follow ${describeLine(fit.line)}`;
    case 'encoded':
      return `are ${describeEncoding(fit.encoding)}`;
    case 'date_format':
    case 'decimal_mark':
      return `are ${describeSpelling(fit.spelling, fit.side)}`;
    case 'srid':
      return `are the same shapes, but only the ${fit.side === 'source' ? 'mart' : 'lake'} gives them the SRID ${fit.srid}`;
    case 'null_replaced':
      return 'are NULL in the mart and always one value in the lake, which a `default` could name';
    default:
      return undefined;
  }
}
