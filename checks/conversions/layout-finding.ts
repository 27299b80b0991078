import { MONTHS } from '../../catalog/date-format.ts';
import { DAY_SECONDS, type DateSpelling, readInstant, wholeSeconds } from '../values/instants.ts';
import type { Field, Layout } from './conversion.ts';
import { cutToFit, exactText, isField, PLACES, spell } from './layout.ts';

/** A side that holds dates as text. */
export interface Reader extends DateSpelling {
  /** Its texts are the clock times of a `timezone`, unless they state an offset. */
  isLocal: boolean;
}

const CLOCK =
  '(?:\\D+(?<hour>\\d\\d?):(?<minute>\\d\\d)(?::(?<second>\\d\\d)(?:[.,](?<fraction>\\d+))?)?(?: ?(?<half>[ap]m))?.*)?';
const MONTH = '(?<month>\\d\\d?|[a-z]{3,9})';

/** Where the fields may stand in a column without a `format`. They only suggest layouts: the rule's reader decides. */
const USUAL = [
  '(?<year>\\d{4})\\W?(?<month>\\d\\d?)\\W?(?<day>\\d\\d?)',
  `(?<day>\\d\\d?)\\W+${MONTH}\\W+(?<year>\\d{4})`,
  `${MONTH}\\W+(?<day>\\d\\d?)\\W+(?<year>\\d{4})`,
].map((date) => `^${date}${CLOCK}$`);

const LEAP_YEAR = Date.UTC(2024, 0) / 1000;

/** Every day of a year, with every hour, minute and second among them, each with a fraction and without. */
const PROBES = Array.from({ length: 366 }, (_, at) =>
  exactText(LEAP_YEAR + at * DAY_SECONDS + (at % 24) * 3600 + (at % 60) * 60 + ((at * 7) % 60)),
).flatMap((exact) => [exact, `${exact}.5`]);

/**
 * The layout that most of the texts have, and the share that have another. A `format` does not tell whether 07 is
 * written as 7, or how many digits a fraction has.
 */
export function findLayout(texts: string[], reader: Reader): { layout: Layout; misses: number } | undefined {
  const patterns = (reader.format ? [reader.format.source] : USUAL).map((source) => new RegExp(source, 'di'));
  const suggested = texts.flatMap((text) => patterns.flatMap((pattern) => layoutsOf(text, pattern)));
  const distinct = new Map(suggested.map((layout) => [JSON.stringify(layout), layout]));
  const dated = texts.map((text) => ({ text, exact: exactTextOf(text, reader) }));
  return [...distinct.values()]
    .map((layout) => {
      const hits = dated.filter(({ text, exact }) => exact && spell(layout, cutToFit(layout, exact)) === text);
      return { layout, misses: 1 - hits.length / texts.length };
    })
    .sort((a, b) => a.misses - b.misses)
    .find(({ layout }) => isSafe(layout) && PROBES.every((exact) => readsBack(layout, exact, reader)));
}

/** Whether the reader gets from the layout what was put in, as far as it fits. */
export function readsBack(layout: Layout, exact: string, reader: Reader): boolean {
  const fitting = cutToFit(layout, exact);
  const place = (seconds: number, hasOffset: boolean): number => (hasOffset && reader.isLocal ? Number.NaN : seconds);
  return readInstant(spell(layout, fitting), reader, place) === readInstant(fitting, {});
}

function exactTextOf(text: string, reader: Reader): string | undefined {
  const value = readInstant(text, reader);
  if (!value || !/^-?\d{1,12}(\.|$)/.test(value)) return undefined;
  const [, fraction = ''] = /[.,](\d*[1-9])0*(?:\D[^.,]*)?$/.exec(value.includes('.') ? text : '') ?? [];
  return exactText(wholeSeconds(value)) + (fraction && `.${fraction}`);
}

/** The texts between the fields are constants of SQL and parts of a token, and must not run into a field of one digit. */
function isSafe(layout: Layout): boolean {
  const between = layout.filter((part) => typeof part === 'string').join('');
  const varies = layout.some((part) => isField(part) && part.names);
  return /^[ -~]*$/.test(between) && !/[!;\\]/.test(between) && !(varies && /\d/.test(between));
}

/** The layouts that one text may have. */
function layoutsOf(text: string, pattern: RegExp): Layout[] {
  const match = text === text.trim() ? pattern.exec(text) : null;
  if (!match) return [];
  const groups = Object.entries(match.indices?.groups ?? {}).filter(([name, span]) => span && name !== 'offset');
  const hasHalf = match.groups?.half !== undefined;
  let layouts: Layout[] = [[]];
  let position = 0;
  for (const [name, [start, end]] of groups.sort(([, a], [, b]) => a[0] - b[0])) {
    const choices = choicesFor(name, text.slice(position, start), text.slice(start, end), hasHalf);
    layouts = layouts.flatMap((layout) => choices.map((choice) => [...layout, ...choice]));
    position = end;
  }
  return layouts.map((layout) => [...layout, text.slice(position)].filter((part) => part !== ''));
}

const numbered = (count: number, name: (number: number) => string): string[] =>
  Array.from({ length: count }, (_, number) => name(number));

/** The ways to write a group of a pattern, and the text before it. */
function choicesFor(name: string, before: string, written: string, hasHalf: boolean): Layout[] {
  if (name === 'fraction') {
    const always = [before, { digits: written.length, isOptional: false }];
    const optional = [written.length, null].map((digits) => [{ digits, isOptional: true }]);
    return before === '.' ? [always, ...optional] : [always];
  }
  if (name === 'half')
    return [[before, { field: 'hour', names: numbered(24, (hour) => inCaseOf(written, hour < 12 ? 'am' : 'pm')) }]];
  if (!(name in PLACES)) return [];
  const field = name as Field;
  if (/^\D/.test(written)) {
    const named = (length?: number): string[] => [
      '',
      ...MONTHS.map((month) => inCaseOf(written, month.slice(0, length))),
    ];
    return [named(3), named()].map((names) => [before, { field, names }]);
  }
  if (field === 'hour' && hasHalf)
    return [[before, { field, names: numbered(24, (hour) => String(hour % 12 || 12).padStart(written.length, '0')) }]];
  return [[before, written.length === 1 ? { field, names: numbered(60, String) } : { field }]];
}

function inCaseOf(model: string, word: string): string {
  if (model === model.toUpperCase()) return word.toUpperCase();
  return model === model.toLowerCase() ? word : word.charAt(0).toUpperCase() + word.slice(1);
}
