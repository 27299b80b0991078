import type { SideName } from '../../catalog/rules.ts';
import { zoneNamed } from '../../catalog/zones.ts';
import type { ComparedColumn, Comparison } from '../comparison.ts';
import { showInstant, wholeSeconds } from '../values/instants.ts';
import { isFiniteForm } from '../values/numbers.ts';
import { dayColumn } from './locator.ts';

/** Gives the day of a cell, such as 2013-08-21. */
export type DayOf = (text: string | null, side: SideName) => string | undefined;

const MOST_DATE_COLUMNS = 4;
const DATE_KEY_NAME = /dat(e|um)|day|(^|_)dt($|_)/i;

/** The columns that may say on which day a row belongs, the likeliest first. */
export function dateColumns(comparison: Comparison): ComparedColumn[] {
  const { columns } = comparison;
  const likeliest = dayColumn(comparison);
  const instants = columns.filter(({ rule }) => rule.domain === 'instant');
  const dateKeys = columns.filter(({ rule, name }) => rule.domain === 'number' && DATE_KEY_NAME.test(name));
  return [[...new Set([...(likeliest ? [likeliest] : []), ...instants])], dateKeys].flatMap((some) =>
    some.slice(0, MOST_DATE_COLUMNS),
  );
}

/** The ways to tell the column's day. With a `timezone` there are two: in that zone, and in UTC. */
export function waysToTellDay({ rule }: ComparedColumn): DayOf[] {
  const reading =
    (dayOf: (value: string) => string): DayOf =>
    (text, side) => {
      const value = rule.read[side](text);
      const day = isFiniteForm(value) ? dayOf(value) : '';
      return /^\d{4}-\d\d-\d\d$/.test(day) && !Number.isNaN(Date.parse(day)) ? day : undefined;
    };
  if (rule.domain === 'number') return [reading((key) => key.replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3'))];
  const inUtc = reading(dayOfInstant);
  const timezone = rule.input?.options.timezone;
  if (timezone === undefined) return [inUtc];
  const zone = zoneNamed(timezone);
  const inZone = reading((instant) => {
    const seconds = wholeSeconds(instant);
    return dayOfInstant(String(seconds + zone.offsetAt(seconds)));
  });
  return [inZone, inUtc];
}

function dayOfInstant(instant: string): string {
  return showInstant(instant).split(' ')[0] as string;
}
