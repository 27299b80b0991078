import { type ColumnOptions, onBothSides, otherSide, type SideName } from '../../catalog/rules.ts';
import { familyOf } from '../../catalog/types.ts';
import { zoneNamed } from '../../catalog/zones.ts';
import { type ComparedColumn, type Comparison, textOf } from '../comparison.ts';
import { type DateSpelling, readInstant, wholeSeconds } from '../values/instants.ts';
import { isZoneless } from '../values/options.ts';
import { firstTexts, shareFailing, takeCensus } from './census.ts';
import { textsForNull } from './codes.ts';
import type { Offer, Step } from './conversion.ts';
import { exactText } from './layout.ts';
import { findLayout, type Reader, readsBack } from './layout-finding.ts';
import { joinSteps, type StepRequest, startOfYear, stepsOfYear } from './steps.ts';

const MOST_YEARS = 150;
const SAMPLE_TEXTS = 200;
/** Four digits and a dash, or the five digits of the year in which 9999 ends west of Greenwich. */
const YEAR_LENGTH = 5;
/** Values outside the calendar, which no zone moves. */
const TIMELESS = ['infinity', '-infinity', '0000-00-00', '0000-00-00 00:00:00'];

/** For dates under `timezone` or `format`: a side that has them typed writes them as the other side does. */
export async function offerClock(column: ComparedColumn, { sides }: Comparison): Promise<Offer | undefined> {
  const { input, spellings } = column.rule;
  if (input?.domain !== 'instant' || input.options.map || input.options.encoding) return undefined;
  const { types, options } = input;
  const zone = options.timezone === undefined ? undefined : zoneNamed(options.timezone);
  const local = isZoneless(types.source) ? 'source' : 'target';
  // An instant has one clock time, while a clock time in the hour that repeats has two instants.
  const own = [otherSide(local), local as SideName].find((name) => {
    const { type, asText } = column.sides[name].value.column;
    return !asText && (type.kind === 'timestamp' || (type.kind === 'date' && !zone));
  });
  if (!own) return undefined;
  const other = otherSide(own);

  const reader: Reader = { ...spellings[other], isLocal: zone !== undefined && other === local };
  const forNull = textsForNull(options);
  const isTyped = familyOf(types[other]) === 'instant';
  const sample = isTyped ? [] : await firstTexts(column, other, sides[other], SAMPLE_TEXTS);
  const dates = sample.filter((text) => !forNull.includes(text));
  const { layout, misses = 0 } = findLayout(dates, reader) ?? {};
  if (!isTyped && !layout) return undefined;

  const placed = (name: SideName, seconds: number): number => spellings[name].place?.(seconds, false) ?? seconds;
  const request: StepRequest = {
    zone,
    isLocal: own === local,
    avoided: secondsOfNulls(options, reader),
    holds(seconds, shift) {
      const shifted = seconds + shift;
      if (shifted < startOfYear(1) || shifted >= startOfYear(10_000)) return false;
      if (layout && !readsBack(layout, exactText(shifted), reader)) return false;
      return placed(own, seconds) === placed(other, shifted);
    },
  };
  const yearSql = sides[own].snapshot.dialect.prefix(textOf(column, own, sides[own]), YEAR_LENGTH);
  const years = await takeCensus(sides[own], yearSql, MOST_YEARS);
  const stepsByYear = new Map(
    [...years.counts.keys()].map((text): [string, Step[]] => {
      const year = /^(\d{4}-|10000)$/.test(text) ? Number.parseInt(text, 10) : 0;
      return [text, canBound(column, own, year) ? stepsOfYear(year, request) : []];
    }),
  );

  const timeless = TIMELESS.filter((text) => years.counts.has(text.slice(0, YEAR_LENGTH)));
  const listed = [...timeless, ...forNull.flatMap((text) => [text, `${text} 00:00:00`])];
  const clock = { steps: joinSteps([...stepsByYear.values()]), layout };
  const isKnown = (year: string): boolean =>
    timeless.some((text) => text.startsWith(year)) || (stepsByYear.get(year) ?? []).some(([, shift]) => shift !== null);
  return {
    conversion: onBothSides((name) => ({ listed, others: { readAs: other, clock: name === own ? clock : undefined } })),
    doubt: shareFailing(years, isKnown) + (misses > 2 / SAMPLE_TEXTS ? misses : 0),
  };
}

/** Whether both ends of the year fit the column's type. Nanoseconds in 64 bits reach from 1677 to 2262. */
function canBound(column: ComparedColumn, name: SideName, year: number): boolean {
  const { type } = column.sides[name].value.column;
  return type.kind === 'timestamp' && type.digits > 6 ? year > 0 && year !== 1677 && year !== 2262 : year > 0;
}

/** Each side reads `null_values` on its own clock, so near them the same instant may be NULL on one side only. */
function secondsOfNulls({ null_values = [] }: ColumnOptions, spelling: DateSpelling): number[] {
  return null_values
    .flatMap((text) => [readInstant(text.trim(), {}), readInstant(text.trim(), spelling)])
    .map((value) => wholeSeconds(value ?? 'NaN'))
    .filter(Number.isFinite);
}
