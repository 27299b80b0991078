/** A date and time as written, before any zone is applied. */
export interface WrittenTime {
  year: number;
  month: number;
  day: number;
  hour: number;
  minute: number;
  second: number;
  /** The digits after the seconds' decimal mark. */
  fraction: string;
  /** Seconds ahead of UTC, where the text says so. */
  offset?: number;
}

export type WrittenParts = Partial<Record<keyof WrittenTime | 'shortYear' | 'half' | 'era', string>>;

export const MONTHS = [
  'january',
  'february',
  'march',
  'april',
  'may',
  'june',
  'july',
  'august',
  'september',
  'october',
  'november',
  'december',
];
export const OFFSET = '(?<offset>Z|UTC|GMT|(?:UTC|GMT)?[+-]\\d\\d?(?::?\\d\\d){0,2})';

/** POSIX's rule for a year without its century. */
const FIRST_SHORT_YEAR = 1969;

function monthNumber(text: string): number {
  const name = text.toLowerCase();
  return /^\d/.test(text) ? Number(text) : MONTHS.findIndex((month) => month.startsWith(name)) + 1 || Number.NaN;
}

export function offsetSeconds(text: string): number {
  const [, sign, hours = 0, minutes = 0, seconds = 0] = /([+-])(\d\d?):?(\d\d)?:?(\d\d)?$/.exec(text) ?? [];
  return (sign === '-' ? -1 : 1) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
}

export function fromParts(parts: WrittenParts): WrittenTime {
  const { shortYear, half, era, offset } = parts;
  const year = shortYear
    ? FIRST_SHORT_YEAR + ((Number(shortYear) + 100 - (FIRST_SHORT_YEAR % 100)) % 100)
    : Number(parts.year);
  const hour = Number(parts.hour ?? 0);
  const onClockFace = hour > 12 ? Number.NaN : (hour % 12) + (/^p/i.test(half ?? '') ? 12 : 0);
  return {
    year: era ? 1 - year : year,
    month: monthNumber(parts.month ?? '1'),
    day: Number(parts.day ?? 1),
    hour: half ? onClockFace : hour,
    minute: Number(parts.minute ?? 0),
    second: Number(parts.second ?? 0),
    fraction: parts.fraction ?? '',
    offset: offset === undefined ? undefined : offsetSeconds(offset),
  };
}

/** Each field as strftime spells it, then as Java, Oracle and spreadsheets do. Longer spellings come first. */
const FIELDS: [RegExp, string][] = [
  [/^(%Y|YYYY|yyyy)/, '(?<year>\\d{4})'],
  [/^(%y|YY|yy)/, '(?<shortYear>\\d\\d)'],
  [/^(%[bB]|MONTH|Month|MON|Mon|MMMM?)/, '(?<month>[a-z]{3,9})'],
  [/^(%M|MI|mi|mm)/, '(?<minute>\\d\\d?)'],
  [/^(%-?m|MM?)/, '(?<month>\\d\\d?)'],
  [/^(%-?[de]|DD?|dd?)/, '(?<day>\\d\\d?)'],
  [/^(%-?[HI]|HH(24|12)?|hh(24|12)?|[Hh])/, '(?<hour>\\d\\d?)'],
  [/^(%[fg]|S{3,9}|FF\d?|US)/, '(?<fraction>\\d+)'],
  [/^(%S|SS|ss)/, '(?<second>\\d\\d?)'],
  [/^(%p|AM|PM|[aA])/, '(?<half>[ap]m)'],
  [/^(%[zZ]|X{1,3}|Z)/, OFFSET],
  [/^%[aA]/, '[a-z]{3,9}'],
];

/** Compiles a `format` option, such as %d/%m/%Y or DD.MM.YYYY HH:mm. Undefined when it is no date format. */
export function compileDateFormat(format: string): RegExp | undefined {
  const usesPercent = format.includes('%');
  let rest = usesPercent ? format.replace('%F', '%Y-%m-%d').replace('%T', '%H:%M:%S') : format.replaceAll("'T'", 'T');
  // Before any hour, mm can only be the month.
  if (!usesPercent && !rest.includes('M')) rest = rest.replace(/^([^Hh]*?)mm/, '$1MM');
  let source = '';
  while (rest !== '') {
    const field = usesPercent && rest[0] !== '%' ? undefined : FIELDS.find(([spelling]) => spelling.test(rest));
    if (!field && rest[0] === '%') return undefined;
    source += field?.[1] ?? rest.charAt(0).replace(/[\\^$.*+?()[\]{}|]/, '\\$&');
    rest = rest.slice(field?.[0].exec(rest)?.[0].length ?? 1);
  }
  // Without separators, 2024111 would have two readings.
  source = source.replace(/\\d\\d\?\)(?=\(\?<)/g, '\\d\\d)').replace(/(?<=\)\(\?<\w+>)\\d\\d\?/g, '\\d\\d');
  const names = [...source.matchAll(/\?<(\w+)>/g)].map(([, name]) => name?.replace('shortYear', 'year'));
  const isComplete = names.includes('year') && names.includes('month') && new Set(names).size === names.length;
  return isComplete ? new RegExp(`^${source}$`, 'i') : undefined;
}
