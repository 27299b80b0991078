import { compileDateFormat } from '../../catalog/date-format.ts';
import { type ColumnOptions, SIDES, type SideName } from '../../catalog/rules.ts';
import { familyOf } from '../../catalog/types.ts';
import type { ComparedColumn } from '../comparison.ts';
import type { Cell } from '../rows/judge.ts';
import { spellsDates } from '../values/options.ts';
import { isUnparsed, type ValueRule } from '../values/rule.ts';
import { isWithin } from '../values/tolerance.ts';
import { spreadOver } from './samples.ts';

/* Dates and numbers that one side spells in a way of its own. A spelling is taken because the cells are then equal. */

export type Spelling = Required<Pick<ColumnOptions, 'format'>> | Required<Pick<ColumnOptions, 'decimal'>>;

const ORDERS = ['%d %m %Y', '%m %d %Y', '%Y %m %d', '%d %b %Y', '%b %d %Y', '%Y %b %d', '%Y %m', '%m %Y', '%b %Y'];

const DATE_LAYOUTS = [
  ...ORDERS.flatMap((order) => ['/', '-', '.', ' ', ''].map((mark) => order.replaceAll(' ', mark))),
  ...['%b %d, %Y', '%d. %b %Y', '%d. %m. %Y'],
].flatMap((layout) => [layout, layout.replace('%Y', '%y')]);

/** What may follow a date. Each group is a mark, or stands for a field. */
const CLOCK = /^([T:_-]|,? ?)\d\d?([:.]?)\d\d(\2\d\d)?(?:([.,:])\d+)?(?:( ?)[ap]m)?(?:( ?)(?:Z|UTC|[+-]\d[\d:]+))?$/i;

const LOOKED_AT = 20;
const VOTES = 300;

let dateStarts: [layout: string, start: RegExp][] | undefined;

function clockFormat(text: string): string | undefined {
  if (text === '') return '';
  const [whole, lead, mark, seconds, beforeFraction, beforeHalf, beforeOffset] = CLOCK.exec(text) ?? [];
  if (whole === undefined) return undefined;
  const optional = (before: string | undefined, field: string): string => (before === undefined ? '' : before + field);
  return [
    `${lead}${beforeHalf === undefined ? '%H' : '%I'}${mark}%M`,
    optional(seconds && mark, '%S'),
    optional(beforeFraction, '%f'),
    optional(beforeHalf, '%p'),
    optional(beforeOffset, '%z'),
  ].join('');
}

/** The formats that the texts look like. */
function formatsOf(texts: string[]): string[] {
  dateStarts ??= DATE_LAYOUTS.map((layout) => [
    layout,
    new RegExp((compileDateFormat(layout) as RegExp).source.slice(0, -1), 'i'),
  ]);
  const formats = new Set<string>();
  for (const text of spreadOver(texts, LOOKED_AT).map((cell) => cell.trim())) {
    for (const [layout, start] of dateStarts) {
      const date = start.exec(text)?.[0];
      const clock = date === undefined ? undefined : clockFormat(text.slice(date.length));
      if (clock !== undefined) formats.add(layout + clock);
    }
  }
  return [...formats];
}

/** The side that holds as text or numbers what the other holds as dates. */
export function sideSpellingDates({ sides, references }: ComparedColumn): SideName | undefined {
  const types = SIDES.map((side) => sides[side].value.column.type);
  if (references || !types.some((type) => familyOf(type) === 'instant')) return undefined;
  return SIDES.find((side) => spellsDates(sides[side].value.column.type));
}

export function isUnread(rule: ValueRule, side: SideName, text: string | null): text is string {
  return text !== null && (rule.domain === 'none' || isUnparsed(rule, rule.read[side](text)));
}

/** The formats that may spell these texts, which cannot be read as they stand, each with its rule. */
export function formatsFor({ rule }: ComparedColumn, texts: string[]): [Spelling, ValueRule][] {
  return formatsOf(texts).flatMap((format) => {
    const other = rule.withOptions({ format });
    return other ? [[{ format }, other]] : [];
  });
}

/**
 * A lake that took the mart's 01/02/2024 for January may be wrong, so the order of day and month must show in the mart's
 * own texts. This tells a text that shows it. Undefined where none is needed.
 */
export function orderProofOf(
  { rule }: ComparedColumn,
  spelling: Spelling,
  side: SideName,
): ((text: string | null) => boolean) | undefined {
  if (side !== 'source' || !('format' in spelling)) return undefined;
  const format = spelling.format.replace(/^(%[dm])([^%]*)(%[dm])/, '$3$2$1');
  const [own, swapped] = [rule.withOptions(spelling), rule.withOptions({ format })];
  if (format === spelling.format || !own || !swapped) return undefined;
  return (text) => !isUnread(own, side, text) && isUnread(swapped, side, text);
}

/** Undefined on a tie, so that day and month are never guessed. */
export function soleBest<T>(rivals: T[], score: (rival: T) => number): T | undefined {
  const [best, second] = rivals.map((rival) => ({ rival, points: score(rival) })).sort((a, b) => b.points - a.points);
  return best && best.points > (second?.points ?? 0) ? best.rival : undefined;
}

export function isEqualUnder(rule: ValueRule, texts: Cell['texts']): boolean {
  return isWithin(rule.tolerance, rule.read.source(texts.source), rule.read.target(texts.target));
}

/** A `decimal` also lets a mart's 01234 and +49 pass for numbers, whose zero or plus the lake has lost. */
const isMarkedNumber = (text: string | null): boolean => /^\s*[-−(]?(?!0\d)\d*[\d'’\s]*[.,]/.test(text ?? '');

export function isSpelled(spelling: Spelling, side: SideName, rule: ValueRule | undefined, { texts }: Cell): boolean {
  return rule !== undefined && ('format' in spelling || isMarkedNumber(texts[side])) && isEqualUnder(rule, texts);
}

/** The spelling under which most of the unreadable cells equal their partners. */
export function fitSpelling(all: Cell[]): { spelling: Spelling; side: SideName } | undefined {
  const { column } = all[0] as Cell;
  const { rule, sides } = column;
  const isNumber = rule.domain === 'number';
  const side = isNumber
    ? SIDES.find((one) => familyOf(sides[one].value.column.type) === 'text')
    : sideSpellingDates(column);
  if (!side || rule.encoding) return undefined;
  // A cell that can be read, and differs, may be wrong: 1.234 is not 1234 just because a decimal comma would make it so.
  const unread = all.filter(
    ({ texts }) => SIDES.every((one) => texts[one] !== null) && isUnread(rule, side, texts[side]),
  );
  const cells = spreadOver(unread, VOTES);
  const rivals = isNumber
    ? (['.', ','] as const).map((decimal): [Spelling, ValueRule?] => [{ decimal }, rule.withOptions({ decimal })])
    : formatsFor(
        column,
        cells.map(({ texts }) => texts[side] as string),
      );
  const votesFor = ([spelling, other]: [Spelling, ValueRule?]): number =>
    cells.filter((cell) => isSpelled(spelling, side, other, cell)).length;
  const best = soleBest<[Spelling, ValueRule?]>(rivals, votesFor);
  return best && votesFor(best) > cells.length / 2 ? { spelling: best[0], side } : undefined;
}

export function describeSpelling(spelling: Spelling, side: SideName): string {
  const how =
    'format' in spelling ? `as ${spelling.format}` : `with a decimal ${spelling.decimal === ',' ? 'comma' : 'point'}`;
  return `written in the ${side === 'source' ? 'mart' : 'lake'} ${how}`;
}

export function spellingOption(spelling: Spelling): string {
  return 'format' in spelling ? `format: "${spelling.format}"` : `decimal: "${spelling.decimal}"`;
}
