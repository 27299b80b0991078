import { ENCODINGS } from '../../catalog/encodings.ts';
import { groupBy } from '../../catalog/names.ts';
import { type ColumnOptions, onBothSides, type Sides } from '../../catalog/rules.ts';
import type { Column } from '../../catalog/table.ts';
import { familyOf } from '../../catalog/types.ts';
import { Unverifiable } from '../../engines/errors.ts';
import { causeOfCell } from '../causes/cell.ts';
import { fitLine, isNumeric, liesOn } from '../causes/lines.ts';
import { soleBest } from '../causes/spellings.ts';
import type { ComparedColumn } from '../comparison.ts';
import type { Cell } from '../rows/judge.ts';
import { spread } from '../rows/partitions.ts';
import { fitOptions } from '../values/options.ts';
import { isUnparsed, type ValueRule, valueRule } from '../values/rule.ts';
import type { AlignedSamples } from './aligned-samples.ts';
import { agreement, type RowPair } from './alignment.ts';

/** How well a column of the lake holds the values of one of the mart, in the rows that pair. */
export interface ColumnFit {
  /** From 0 to 1. */
  fit: number;
  /** The rows in which it does. */
  rows: number;
  /** What else it takes to see that. */
  after?: 'another spelling' | 'a conversion' | 'a recode' | 'a formula';
}

/** The places of the two columns in their samples. */
export type ColumnPair = Sides<number>;

const DAY_FORMATS = ['/', '-', '.', ''].flatMap((mark) =>
  ['%Y %m %d', '%d %m %Y', '%m %d %Y', '%d %b %Y', '%d %m %y', '%m %d %y', '%d %b %y'].map((format) =>
    format.replaceAll(' ', mark),
  ),
);
const CLOCK_FORMATS = ['', ' %H:%M:%S', ' %H:%M', ' %H:%M:%S.%f', ' %I:%M:%S %p', ' %I:%M %p', '%H%M%S', ':%H:%M:%S'];
const DATE_SPELLINGS = DAY_FORMATS.flatMap((day) => CLOCK_FORMATS.map((clock) => ({ format: day + clock })));
const NUMBER_SPELLINGS: ColumnOptions[] = [{ decimal: '.' }, { decimal: ',' }];

const GOOD_ENOUGH = 0.9;
const ROWS_TRIED = 200;
const MOST_CODES = 50;
const FEWEST_POINTS = 8;
const ROWS_FOR_A_CODE = 4;

/** Undefined where the options do not fit the types, or leave the lake's spelling open. */
function ruleFor(columns: Sides<Column>, options: ColumnOptions): ValueRule | undefined {
  const types = onBothSides((side) => columns[side].type);
  const named = new Set(Object.keys(options) as (keyof ColumnOptions)[]);
  try {
    const { name } = columns.source;
    const fitted = fitOptions(name, types, { options, named });
    return valueRule({ name, types, ...fitted, spellings: { source: {}, target: {} } });
  } catch (error) {
    if (error instanceof Unverifiable) return undefined;
    throw error;
  }
}

function spellingsFor({ source, target }: Sides<Column>): ColumnOptions[] {
  const family = familyOf(source.type);
  if (family === familyOf(target.type)) return [];
  const encodings = ENCODINGS.map((encoding) => ({ encoding }));
  return [...(family === 'instant' ? DATE_SPELLINGS : family === 'number' ? NUMBER_SPELLINGS : []), ...encodings];
}

/** Both columns' texts in some of the rows that pair. */
class Cells {
  readonly columns: Sides<Column>;
  readonly texts: Sides<string | null>[];
  private readonly places: RowPair[];

  constructor({ samples, rows }: AlignedSamples, at: ColumnPair) {
    this.columns = onBothSides((side) => samples[side].columns[at[side]] as Column);
    // At even steps, a column that alternates would look constant.
    this.texts = rows
      .toSorted(([a], [b]) => spread(String(a), 0) - spread(String(b), 0))
      .slice(0, ROWS_TRIED)
      .map(([mart, lake]) => ({
        source: samples.source.rows[mart]?.[at.source] ?? null,
        target: samples.target.rows[lake]?.[at.target] ?? null,
      }));
    this.places = this.texts.map((_, index) => [index, index]);
  }

  /** The rules, among those of these options, that can read one of the first of the lake's values. */
  readers(all: ColumnOptions[]): [ColumnOptions, ValueRule][] {
    const some = this.texts.flatMap(({ target }) => target ?? []).slice(0, 3);
    return all.flatMap((options): [ColumnOptions, ValueRule][] => {
      const rule = ruleFor(this.columns, options);
      return rule && some.some((text) => !isUnparsed(rule, rule.read.target(text))) ? [[options, rule]] : [];
    });
  }

  equalUnder(rule: ValueRule): number {
    return this.texts.filter(({ source, target }) => rule.read.source(source) === rule.read.target(target)).length;
  }

  private cellsUnder(rule: ValueRule): Cell[] {
    const sides = onBothSides((side) => ({
      value: { sql: '', column: this.columns[side] },
      peer: this.columns[side].type,
    }));
    const column: ComparedColumn = { name: this.columns.source.name, sides, rule };
    return this.texts.map((texts) => ({ column, texts, values: onBothSides((side) => rule.read[side](texts[side])) }));
  }

  /** A value that `forgives` holds for counts as the mart's. */
  fitUnder(rule: ValueRule, forgives?: (cell: Cell) => boolean): Pick<ColumnFit, 'fit' | 'rows'> {
    const cells = this.cellsUnder(rule);
    const mart = cells.map(({ values }) => values.source);
    const lake = cells.map((cell, at) =>
      cell.values.target !== mart[at] && forgives?.(cell) ? mart[at] : cell.values.target,
    );
    return { fit: agreement(mart, lake, this.places), rows: mart.filter((value, at) => value === lake[at]).length };
  }

  /** The lake's numbers are the mart's in another unit, or moved by a constant. */
  fitOnLine(rule: ValueRule): Pick<ColumnFit, 'fit' | 'rows'> {
    const numbers = rule.domain === 'number' ? this.cellsUnder(rule).filter(isNumeric) : [];
    const line =
      new Set(numbers.map(({ values }) => values.source)).size > FEWEST_POINTS ? fitLine(numbers) : undefined;
    return line ? this.fitUnder(rule, (cell) => liesOn(line, cell)) : { fit: 0, rows: 0 };
  }

  /** Each of a few codes has one counterpart. */
  fitAsCodes(): Pick<ColumnFit, 'fit' | 'rows'> {
    const codes = groupBy(this.texts, ({ source }) => source);
    if (codes.size > MOST_CODES || this.texts.length < ROWS_FOR_A_CODE * codes.size + 8) return { fit: 0, rows: 0 };
    const commonest = (own: Sides<string | null>[]): string | null | undefined =>
      [...groupBy(own, ({ target }) => target)].sort((a, b) => b[1].length - a[1].length)[0]?.[0];
    const counterparts = new Map([...codes].map(([code, own]) => [code, commonest(own)]));
    if (new Set(counterparts.values()).size < codes.size) return { fit: 0, rows: 0 };
    const mart = this.texts.map(({ source }) => counterparts.get(source));
    const lake = this.texts.map(({ target }) => target);
    const fit = agreement(mart, lake, this.places);
    return { fit: fit < GOOD_ENOUGH ? 0 : fit, rows: mart.filter((code, at) => code === lake[at]).length };
  }
}

function hasKnownCause(cell: Cell): boolean {
  // Any small whole number is some other's rounding, or overflow.
  const isTelling = cell.column.rule.domain !== 'number' || Math.abs(Number(cell.values.target)) > 1;
  return isTelling && causeOfCell(cell) !== undefined;
}

/** As the values stand, but for their spelling. */
export function plainFit({ sketches, rows }: AlignedSamples, at: ColumnPair): ColumnFit {
  const { source, target } = onBothSides((side) => sketches[side].columns[at[side]]?.cells ?? []);
  const equal = rows.filter(([mart, lake]) => source[mart] === target[lake]);
  return { fit: agreement(source, target, rows), rows: equal.length };
}

/** The best fit under any encoding, date format, known fault or recode. It costs much more than `plainFit`. */
export function convertedFit(aligned: AlignedSamples, at: ColumnPair): ColumnFit {
  const cells = new Cells(aligned, at);
  const rules = cells.readers([{}, ...spellingsFor(cells.columns)]).map(([, rule]) => rule);
  const fits: ColumnFit[] = [
    ...rules.map((rule): ColumnFit => ({ ...cells.fitUnder(rule), after: 'another spelling' })),
    ...rules.map((rule): ColumnFit => ({ ...cells.fitUnder(rule, hasKnownCause), after: 'a conversion' })),
    { ...cells.fitAsCodes(), after: 'a recode' },
    ...rules.slice(0, 1).map((rule): ColumnFit => ({ ...cells.fitOnLine(rule), after: 'a formula' })),
  ];
  // Constants have no fit, but may agree in every row.
  const same = fits.find(({ rows, after }) => after === 'another spelling' && rows === cells.texts.length);
  const best = fits.reduce((most, own) => (own.fit > most.fit + 0.01 ? own : most), same ?? { fit: 0, rows: 0 });
  return { ...best, rows: Math.round((best.rows * aligned.rows.length) / (cells.texts.length || 1)) };
}

/** For text that could be read in two ways, such as 01/02/2024: the option under which it equals the mart. */
export function settlingOption(aligned: AlignedSamples, at: ColumnPair): ColumnOptions | undefined {
  const cells = new Cells(aligned, at);
  if (ruleFor(cells.columns, {})) return undefined;
  const tried = cells.readers(spellingsFor(cells.columns));
  const scored = tried.map(([options, rule]) => ({ options, equal: cells.equalUnder(rule) }));
  const best = soleBest(scored, ({ equal }) => equal);
  return best && best.equal > cells.texts.length / 2 ? best.options : undefined;
}
