import { meaningOf } from '../likeness.ts';
import type { TableName } from '../table.ts';
import { tokensOf, words } from '../tokens.ts';

/** How much two names have in common. */
export const UNRELATED = 0;
/** One has all the words of the other, and more. */
export const RELATED = 1;
/** They differ only in spelling, order, and words that say nothing of the content. */
export const SYNONYMS = 2;
export type Resemblance = typeof UNRELATED | typeof RELATED | typeof SYNONYMS;

const TABLE_AFFIXES = words('dim dimension fact fct d f t tb tbl table bridge brg ref lkp lookup silver slv gold dw');
const COLUMN_AFFIXES = words('at on ts dt date time timestamp datetime dttm utc is has flag flg ind txt col');
const SAME_MEANING = new Map([
  ...Object.entries({ key: 'id', pk: 'id', identifier: 'id', modifi: 'updat', modify: 'updat', chang: 'updat' }),
  ...Object.entries({ yr: 'year', tm: 'time', cd: 'code', dr: 'debit', cr: 'credit' }),
]);
const LONGEST_CLIPPING = 4;
const LONGEST_CONTRACTION = 12;

/** `created` and `create`, or `cities` and `city`, have one stem. */
function stemOf(word: string): string {
  const stem = word.replace(/(?<=\p{L}{3})ie$/u, 'y').replace(/(?<=\p{L}{4})(ed|e)$/u, '');
  return SAME_MEANING.get(stem) ?? stem;
}

export function stemsOf(name: string): string[] {
  // A `date_key` is a date.
  const stems = meaningOf(name.replace(/surname|family[_ ]?name/i, '_last_name_'))
    .map(stemOf)
    .filter((stem, at, all) => stem !== 'id' || all[at - 1] !== 'date');
  // The last update is the only one that a row knows.
  return stems.includes('updat') ? stems.filter((stem) => stem !== 'last') : stems;
}

/** `lang` is clipped from `language`, and `mgr` has lost the vowels of `manager`. */
function abbreviates(short: string, long: string): boolean {
  if (!/^[a-z]{3,}$/.test(short) || short.length >= long.length || short[0] !== long[0]) return false;
  if (long.startsWith(short)) return short.length <= LONGEST_CLIPPING;
  return !/[aeiou]/.test(short.slice(1)) && new RegExp([...short].join('.*')).test(long);
}

/** `24` is the year 2024. */
const shortYear = (word: string): string => word.replace(/^(19|20)(?=\d\d$)/, '');

const isSameWord = (a: string, b: string): boolean =>
  a === b || shortYear(a) === b || shortYear(b) === a || abbreviates(a, b) || abbreviates(b, a);
export const isAmong = (word: string, others: string[]): boolean => others.some((other) => isSameWord(word, other));
const covers = (more: string[], fewer: string[]): boolean => fewer.every((word) => isAmong(word, more));

/** Each list of `idle` words is set aside in turn, on top of the earlier ones, as long as something is left. */
function resemblance(mart: string[], lake: string[], idle: ((word: string) => boolean)[]): Resemblance {
  let best: Resemblance = UNRELATED;
  let [a, b] = [mart, lake];
  for (const isIdle of [() => false, ...idle]) {
    [a, b] = [a, b].map((own) => own.filter((word) => !isIdle(word))) as [string[], string[]];
    if (a.length === 0 || b.length === 0) break;
    if (a.join('') === b.join('') || (covers(a, b) && covers(b, a))) return SYNONYMS;
    const sharesMoreThanId = a.some((word) => word !== 'id' && isAmong(word, b));
    if (sharesMoreThanId && (covers(a, b) || covers(b, a))) best = RELATED;
  }
  return best;
}

export function tableResemblance(mart: TableName, lake: TableName): Resemblance {
  const places = [mart.schema, lake.schema].flatMap(stemsOf);
  const idle = [(word: string) => TABLE_AFFIXES.has(word), (word: string) => places.includes(word)];
  return resemblance(stemsOf(mart.name), stemsOf(lake.name), idle);
}

/** Two systems that number their tables need not do so alike. */
export function shareOnlyNumbers(mart: string, lake: string): boolean {
  const others = stemsOf(lake);
  return stemsOf(mart).every((word) => /^\d+$/.test(word) || !isAmong(word, others));
}

/** `LSTUPD` has the first letter and some others of each word of `last_update`, as old systems with short names do. */
function isContraction(short: string, long: string): boolean {
  const [letters = '', other] = tokensOf(short);
  const parts = tokensOf(long);
  const isShort = letters.length >= 2 * parts.length && letters.length <= LONGEST_CONTRACTION;
  if (other || parts.length < 2 || !isShort || !/^[a-z]+$/.test(parts.join(''))) return false;
  const pieces = parts.map(
    ([first, ...rest]) => `${first}(?=[${rest.join('')}])${rest.map((letter) => `${letter}?`).join('')}`,
  );
  return new RegExp(`^${pieces.join('')}$`).test(letters);
}

/** `tables` are the names of the two tables, which a column's name often repeats. */
export function columnResemblance(mart: string, lake: string, tables: string[]): Resemblance {
  if (isContraction(mart, lake) || isContraction(lake, mart)) return SYNONYMS;
  const ofTables = tables.flatMap(stemsOf).filter((word) => !TABLE_AFFIXES.has(word));
  const idle = [(word: string) => COLUMN_AFFIXES.has(word), (word: string) => isAmong(word, ofTables)];
  return resemblance(stemsOf(mart), stemsOf(lake), idle);
}
