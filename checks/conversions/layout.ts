import type { Field, FieldPart, FractionPart, Layout } from './conversion.ts';

/* A layout rearranges the exact text of a timestamp, `YYYY-MM-DD HH:MM:SS.fff`. `layout-sql.ts` does the same in SQL. */

export const PLACES: Record<Field, [start: number, length: number]> = {
  year: [0, 4],
  shortYear: [2, 2],
  month: [5, 2],
  day: [8, 2],
  hour: [11, 2],
  minute: [14, 2],
  second: [17, 2],
};

/** The length of a text without a fraction. */
export const WHOLE_SECONDS = 19;

/** What a reader takes a field to be that is not written. */
const UNWRITTEN: [Field, string][] = [
  ['day', '01'],
  ['hour', '00'],
  ['minute', '00'],
  ['second', '00'],
];

export const isField = (part: Layout[number]): part is FieldPart => typeof part !== 'string' && 'field' in part;
const isFraction = (part: Layout[number]): part is FractionPart => typeof part !== 'string' && 'digits' in part;

/** The fields that a layout leaves out, with the digits that they must have if nothing is to be lost. */
export function unwritten(layout: Layout): [Field, string][] {
  return UNWRITTEN.filter(([field]) => !layout.some((part) => isField(part) && part.field === field));
}

/** The length of the longest exact text whose fraction the layout holds. Undefined if it holds any. */
export function longestText(layout: Layout): number | undefined {
  const fraction = layout.find(isFraction);
  if (!fraction) return WHOLE_SECONDS;
  return fraction.digits === null ? undefined : WHOLE_SECONDS + 1 + fraction.digits;
}

/** The exact text without what the layout has no room for. */
export function cutToFit(layout: Layout, exact: string): string {
  let text = exact.slice(0, longestText(layout));
  for (const [field, digits] of unwritten(layout)) {
    const [start, length] = PLACES[field];
    text = text.slice(0, start) + digits + text.slice(start + length);
  }
  return text;
}

/** Of an exact text that fits. */
export function spell(layout: Layout, exact: string): string {
  const fraction = exact.slice(WHOLE_SECONDS + 1);
  const texts = layout.map((part) => {
    if (typeof part === 'string') return part;
    if (isField(part)) {
      const [start, length] = PLACES[part.field];
      const digits = exact.slice(start, start + length);
      return part.names ? part.names[Number(digits)] : digits;
    }
    const digits = fraction.padEnd(part.digits ?? 0, '0');
    if (!part.isOptional) return digits;
    return fraction === '' ? '' : `.${digits}`;
  });
  return texts.join('');
}

/** The exact text of a timestamp that is so many whole seconds after 1970. */
export function exactText(seconds: number): string {
  return new Date(seconds * 1000)
    .toISOString()
    .replace(/^\+0*/, '')
    .replace(/T(.{8}).*/, ' $1');
}
