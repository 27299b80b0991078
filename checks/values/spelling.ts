import { compileDateFormat } from '../../catalog/date-format.ts';
import type { ColumnOptions } from '../../catalog/rules.ts';
import { say, words } from '../../catalog/sentence.ts';
import { type DecimalMark, LAYOUTS } from '../../catalog/spelling.ts';
import {
  addByLayout,
  addSpellings,
  type LogicalType,
  noSpellings,
  type Spellings,
  type SpellingsByLayout,
} from '../../catalog/types.ts';
import { plural } from '../../cutover/wording.ts';
import { Unverifiable } from '../../engines/errors.ts';
import { readInstant } from './instants.ts';
import type { Domain, Spelling } from './readers.ts';

/** As an engine prints a date or a timestamp. The day and the month could be taken for each other. */
const PRINTED_DATES = ['2001-02-03', '2001-02-03 04:05:06', '2001-02-03 04:05:06.789'];

/** What the files of one layout say: in the column, and in all their number and date columns together. */
interface Evidence {
  layout?: string;
  own: Spellings;
  pooled: Spellings;
}

const spellingsOf = (type: LogicalType): SpellingsByLayout => (type.kind === 'text' && type.spelling) || {};
const sumOf = (all: (Spellings | undefined)[]): Spellings =>
  all.reduce<Spellings>((sum, one) => addSpellings(sum, one ?? noSpellings()), noSpellings());

/** What the number and date columns of one side say together: a file spells them all one way. */
export function pooledSpellings(types: LogicalType[]): SpellingsByLayout {
  return types.map(spellingsOf).reduce(addByLayout, {});
}

/** How a text column spells its numbers or dates. Where it could be either way, nothing is guessed. */
export function spellingOf(
  name: string,
  type: LogicalType,
  domain: Domain,
  options: ColumnOptions,
  pooled: SpellingsByLayout,
): Spelling {
  const evidence = Object.entries(spellingsOf(type)).map(([layout, own]) => ({
    layout,
    own,
    pooled: sumOf([pooled[layout], layout === LAYOUTS.json ? pooled[LAYOUTS.numbers] : undefined]),
  }));
  // For values that were not looked at, such as those of an expression.
  const ofTable: Evidence = { own: noSpellings(), pooled: sumOf(Object.values(pooled)) };
  if (domain === 'number') return numberSpelling(name, evidence, ofTable, options.decimal);
  if (domain !== 'instant') return {};
  return options.format === undefined ? dateOrder(name, evidence, ofTable) : dateFormat(name, evidence, options.format);
}

/** `counts` are those of the values that can only be the first choice, and only the second. */
function verdictOf<T>(evidence: Evidence, counts: [keyof Spellings, keyof Spellings], choices: [T, T]): T | undefined {
  const { own, pooled } = evidence;
  const [first, second] = counts;
  if (own[first] !== own[second]) return choices[own[first] > own[second] ? 0 : 1];
  return pooled[first] > 0 === pooled[second] > 0 ? undefined : choices[pooled[first] > 0 ? 0 : 1];
}

function numberSpelling(name: string, all: Evidence[], ofTable: Evidence, declared?: DecimalMark): Spelling {
  const markOf = (evidence: Evidence): DecimalMark | undefined => {
    if (evidence.layout === LAYOUTS.numbers) return '.';
    return declared ?? verdictOf<DecimalMark>(evidence, ['decimalPoint', 'decimalComma'], ['.', ',']);
  };
  const marked = all.filter(({ own }) => own.decimalPoint + own.decimalComma + own.lonePoint + own.loneComma > 0);
  const doubtful = sumOf(all.filter((one) => markOf(one) === undefined).map(({ own }) => own)).eitherDecimal;
  if (doubtful > 0) {
    throw new Unverifiable(
      say`${words(name)} has ${plural(doubtful, 'number')} like 1,234 or 1.234, in which the mark may be a decimal or a thousands separator. Settle it with the column option \`decimal: ","\` or \`decimal: "."\`.`,
    );
  }
  const hasText = marked.some(({ layout }) => layout !== LAYOUTS.numbers);
  const marks = (hasText ? marked : [...marked, ofTable]).map(markOf);
  if (!marks.includes(',')) return { decimal: marks.find((mark) => mark) };
  if (marks.every((mark) => mark === ',')) return { decimal: ',' };

  // A value does not show which file it is from, so 1.234 must mean the same in all of them, and so must 1,234.
  if (marked.some((one) => (markOf(one) === ',' ? one.own.lonePoint : one.own.loneComma) > 0)) {
    const advice = marked.some(({ layout }) => layout === LAYOUTS.numbers)
      ? say`Some of them are typed as numbers, to which \`decimal\` does not apply. Write the column in one way.`
      : say`If all its files have one mark, name it with the column option \`decimal\`.`;
    throw new Unverifiable(
      say`${words(name)} has numbers with a decimal comma and others with a point, so one like 1.234 or 1,234 has two readings. ${advice}`,
    );
  }
  return { decimal: ',', hasBothMarks: true };
}

function dateFormat(name: string, all: Evidence[], written: string): Spelling {
  const format = compileDateFormat(written);
  const hasTyped = all.some(({ layout }) => layout === LAYOUTS.dates);
  if (hasTyped && PRINTED_DATES.some((text) => readInstant(text, { format }) !== readInstant(text, {})))
    throw new Unverifiable(
      say`${words(name)} is text in some files and typed as dates in others, which its \`format\` would misread. Write the column in one way.`,
    );
  return { format };
}

function dateOrder(name: string, all: Evidence[], ofTable: Evidence): Spelling {
  const orderOf = (evidence: Evidence): Spelling['order'] =>
    verdictOf<Spelling['order']>(evidence, ['dayFirst', 'monthFirst'], ['dayFirst', 'monthFirst']);
  const { shortYear, eitherOrder } = sumOf(all.map(({ own }) => own));
  if (shortYear > 0) {
    throw new Unverifiable(
      say`${words(name)} has ${plural(shortYear, 'date')} without a century. Settle it with the column option \`format\`, such as "%d/%m/%y".`,
    );
  }
  const dated = all.filter(
    ({ layout, own }) => layout === LAYOUTS.strings || own.dayFirst + own.monthFirst + own.eitherOrder > 0,
  );
  const orders = new Set((dated.length > 0 ? dated : [ofTable]).map(orderOf));
  const [order] = orders.size === 1 ? orders : [];
  if (order === undefined && eitherOrder > 0) {
    throw new Unverifiable(
      say`${words(name)} has ${plural(eitherOrder, 'date')} like 01/02/2024, which is ambiguous. Settle it with the column option \`format: "%d/%m/%Y"\` or \`format: "%m/%d/%Y"\`.`,
    );
  }
  return { order };
}
