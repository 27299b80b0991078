import { ENCODINGS } from '../../catalog/encodings.ts';
import { groupBy } from '../../catalog/names.ts';
import { type ColumnOptions, onBothSides, type Sides } from '../../catalog/rules.ts';
import type { Column } from '../../catalog/table.ts';
import { familyOf } from '../../catalog/types.ts';
import { Unverifiable } from '../../engines/errors.ts';
import { causeOfCell } from '../causes/cell.ts';
import type { ComparedColumn } from '../comparison.ts';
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
  after?: 'another spelling' | 'a conversion' | 'a recode';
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
    const step = Math.ceil(rows.length / ROWS_TRIED);
    this.texts = rows
      .filter((_, index) => index % step === 0)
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

  /** With `forgives`, a value that a known fault has changed counts as the mart's. */
  fitUnder(rule: ValueRule, forgives: boolean): Pick<ColumnFit, 'fit' | 'rows'> {
    const sides = onBothSides((side) => ({
      value: { sql: '', column: this.columns[side] },
      peer: this.columns[side].type,
    }));
    const column: ComparedColumn = { name: this.columns.source.name, sides, rule };
    const read = this.texts.map((texts) => {
      const values = onBothSides((side) => rule.read[side](texts[side]));
      const cause = forgives && values.source !== values.target ? causeOfCell({ column, texts, values }) : undefined;
      // Any small whole number is some other's rounding, or overflow.
      const isForgiven = cause !== undefined && (rule.domain !== 'number' || Math.abs(Number(values.target)) > 1);
      return isForgiven ? { ...values, target: values.source } : values;
    });
    const [mart, lake] = [read.map(({ source }) => source), read.map(({ target }) => target)];
    return { fit: agreement(mart, lake, this.places), rows: read.filter((own) => own.source === own.target).length };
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
    ...rules.map((rule): ColumnFit => ({ ...cells.fitUnder(rule, false), after: 'another spelling' })),
    ...rules.map((rule): ColumnFit => ({ ...cells.fitUnder(rule, true), after: 'a conversion' })),
    { ...cells.fitAsCodes(), after: 'a recode' },
  ];
  const best = fits.reduce((most, own) => (own.fit > most.fit + 0.01 ? own : most), { fit: 0, rows: 0 });
  return { ...best, rows: Math.round((best.rows * aligned.rows.length) / (cells.texts.length || 1)) };
}

/** For text that could be read in two ways, such as 01/02/2024: the option under which it equals the mart. */
export function settlingOption(aligned: AlignedSamples, at: ColumnPair): ColumnOptions | undefined {
  const cells = new Cells(aligned, at);
  if (ruleFor(cells.columns, {})) return undefined;
  const tried = cells.readers(spellingsFor(cells.columns));
  const [best, second] = tried
    .map(([options, rule]) => ({ options, equal: cells.equalUnder(rule) }))
    .sort((a, b) => b.equal - a.equal);
  const isClear = best && best.equal > cells.texts.length / 2 && best.equal > (second?.equal ?? 0);
  return isClear ? best.options : undefined;
}
