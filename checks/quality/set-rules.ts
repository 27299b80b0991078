import { say, words } from '../../catalog/sentence.ts';
import { plural } from '../../cutover/wording.ts';
import { literal } from '../../engines/duckdb/dialect.ts';
import { Unverifiable } from '../../engines/errors.ts';
import type { ComparedColumn } from '../comparison.ts';
import { DAY_SECONDS, readInstant, showInstant, wholeSeconds } from '../values/instants.ts';
import { compareNumbers, isFiniteForm } from '../values/numbers.ts';
import { isWithin } from '../values/tolerance.ts';
import { eachRowOf } from './blame.ts';
import { type Cells, magnitudeOf } from './copy.ts';
import { namesOf, noteOfRow, type Probe, type RuleInput } from './probe.ts';
import { requireOrder, type TestOf } from './row-rules.ts';

/* The rules that rows break together. */

export function unique(subject: RuleInput): Probe {
  const { columns } = subject;
  const surplus = (side: string): string => `greatest(count(*) FILTER (side = '${side}') - 1, 0)`;
  return {
    note: (cells) =>
      columns.some((column) => cells.value(column) === null)
        ? undefined
        : { id: cells.id(columns), shown: cells.shown(columns) },
    violations: (notes) => ({
      select: `SELECT id, min(shown) AS shown, ${surplus('source')} AS mart, ${surplus('target')} AS lake
        FROM ${notes} GROUP BY id HAVING mart + lake > 0`,
      describe: (count) => say`${namesOf(subject)} repeats another row's in ${plural(count, 'row')}`,
    }),
  };
}

/** A rule that passed over what it cannot read would pass a column of words. */
function measured(kind: string, column: ComparedColumn, cells: Cells): string | undefined {
  const value = cells.value(column);
  const size = magnitudeOf(column, value);
  if (size === undefined && value?.trim() && column.rule.domain === 'text')
    throw new Unverifiable(say`The rule \`${words(kind)}\` needs numbers or times, and ${column} holds other text.`);
  return size;
}

const FENCES = {
  z: (factor: number): string =>
    `avg(x) - ${factor} * stddev_pop(x) AS low, avg(x) + ${factor} * stddev_pop(x) AS high`,
  iqr: (factor: number): string => {
    const first = 'quantile_cont(x, 0.25)';
    const third = 'quantile_cont(x, 0.75)';
    return `${first} - ${factor} * (${third} - ${first}) AS low, ${third} + ${factor} * (${third} - ${first}) AS high`;
  },
};

/** The mart's fences hold for both sides: otherwise a wild value in the lake would widen its own. */
export function outliers(subject: RuleInput, { method, factor }: TestOf<'outliers'>): Probe {
  const column = requireOrder(subject, 'outliers');
  const measure = method === 'z' ? "standard deviations from the mart's mean" : "IQRs outside the mart's quartiles";
  return {
    note: (cells) => {
      const value = measured('outliers', column, cells);
      return value === undefined ? undefined : { ...noteOfRow(subject, cells), value };
    },
    violations: (notes) => {
      const values = `(SELECT *, CAST(value AS DOUBLE) AS x FROM ${notes})`;
      const fences = `(SELECT ${FENCES[method](factor)} FROM ${values} WHERE side = 'source' AND abs(x) < 1e100)`;
      return {
        select: eachRowOf(`${values}, ${fences} WHERE x NOT BETWEEN low AND high`),
        describe: (count) => say`${namesOf(subject)} is more than ${factor} ${measure} in ${plural(count, 'row')}`,
      };
    },
  };
}

interface Steps {
  /** Undefined for a time that the calendar leaves out. */
  placeOf(seconds: number): number | undefined;
  /** SQL for the start of the step at a place. */
  startOf(place: string): string;
}

const dayOf = (seconds: number): number => Math.floor(seconds / DAY_SECONDS);
/** 1970 began on a Thursday. */
const sinceMonday = (seconds: number): number => dayOf(seconds) + 3;
const dayAt = (days: string): string => `DATE '1970-01-01' + CAST(${days} AS INTEGER)`;

const CALENDAR: Record<string, Steps> = {
  hour: {
    placeOf: (seconds) => Math.floor(seconds / 3600),
    startOf: (place) => `make_timestamp(CAST(${place} * 3600000000 AS BIGINT))`,
  },
  day: { placeOf: dayOf, startOf: dayAt },
  weekday: {
    placeOf: (seconds) => {
      const week = Math.floor(sinceMonday(seconds) / 7);
      const day = sinceMonday(seconds) - 7 * week;
      return day < 5 ? 5 * week + day : undefined;
    },
    startOf: (place) => dayAt(`${place} + 2 * floor(${place} / 5) - 3`),
  },
  week: { placeOf: (seconds) => Math.floor(sinceMonday(seconds) / 7), startOf: (place) => dayAt(`7 * ${place} - 3`) },
  month: {
    placeOf: (seconds) => {
      const date = new Date(seconds * 1000);
      return Number.isNaN(date.getTime()) ? undefined : 12 * (date.getUTCFullYear() - 1970) + date.getUTCMonth();
    },
    startOf: (place) => `strftime(DATE '1970-01-01' + to_months(CAST(${place} AS INTEGER)), '%Y-%m')`,
  },
};

function timeIn(kind: string, column: ComparedColumn, cells: Cells): string | undefined {
  const value = cells.value(column);
  const time = value && column.rule.domain === 'text' ? readInstant(value.trim(), {}) : value;
  if (time === undefined || !['instant', 'text'].includes(column.rule.domain))
    throw new Unverifiable(
      say`The rule \`${words(kind)}\` needs dates or timestamps here, which ${column} does not hold.`,
    );
  return isFiniteForm(time) ? time : undefined;
}

/** A gap is a step without a row, between a side's own first and last. */
export function gaps(subject: RuleInput, test: TestOf<'gaps'>): Probe {
  const column = requireOrder(subject, 'gaps');
  const every = test.every ?? (column.rule.domain === 'instant' ? 'day' : '1');
  const calendar = CALENDAR[every];
  const placeOf = (cells: Cells): number | string | undefined => {
    const time = calendar && timeIn('gaps', column, cells);
    if (calendar) return time === undefined ? undefined : calendar.placeOf(wholeSeconds(time));
    const value = cells.value(column)?.trim();
    if (!value || (column.rule.domain === 'number' && !isFiniteForm(value))) return undefined;
    if (/^-?\d{1,30}$/.test(value) && column.rule.domain !== 'instant') return value;
    throw new Unverifiable(
      say`The rule \`gaps\` needs whole numbers in ${column}. For dates, set \`every\` to a step such as day.`,
    );
  };
  const step = calendar ? '1' : every;
  const show = (place: string): string =>
    `CAST(${calendar?.startOf(place) ?? `origin + ${place} * ${step}`} AS VARCHAR)`;
  const lacks = (
    side: string,
  ): string => `CASE WHEN NOT in_${side} AND low BETWEEN (SELECT min(place) FROM places WHERE in_${side})
    AND (SELECT max(place) FROM places WHERE in_${side}) THEN high - low + 1 ELSE 0 END`;
  return {
    note: (cells) => {
      const place = placeOf(cells);
      return place === undefined ? undefined : { id: String(place) };
    },
    violations: (notes) => ({
      select: `WITH numbers AS (SELECT side, CAST(id AS HUGEINT) AS n FROM ${notes}),
        start AS (SELECT ${calendar ? '0' : 'min(n)'} AS origin${calendar ? '' : ' FROM numbers'}),
        places AS (SELECT (n - origin) // ${step} AS place, bool_or(side = 'source') AS in_source,
          bool_or(side = 'target') AS in_target FROM numbers, start GROUP BY 1),
        spans AS (SELECT place AS low, place AS high, in_source, in_target FROM places WHERE in_source <> in_target
          UNION ALL SELECT place + 1, lead(place) OVER (ORDER BY place) - 1 AS high, false, false FROM places QUALIFY high > place)
        SELECT low AS id, ${lacks('source')} AS mart, ${lacks('target')} AS lake, CAST(json_object(${literal(column.name)},
          ${show('low')} || CASE WHEN high > low THEN ' to ' || ${show('high')} ELSE '' END) AS VARCHAR) AS shown
        FROM spans, start WHERE mart + lake > 0`,
      describe: (count) => say`${namesOf(subject)} skips ${plural(count, calendar ? every : 'step')}`,
    }),
  };
}

/** A stale lake is inherited only if it has the mart's newest value. */
export function freshness(subject: RuleInput, { within }: TestOf<'freshness'>): Probe {
  const column = requireOrder(subject, 'freshness');
  const newest: { source?: string; target?: string } = {};
  return {
    note: (cells) => {
      const time = timeIn('freshness', column, cells);
      const before = newest[cells.side];
      if (time !== undefined && (before === undefined || compareNumbers(time, before) > 0)) newest[cells.side] = time;
      return undefined;
    },
    violations: () => {
      const { source, target } = newest;
      const isStale = (time?: string): boolean => time === undefined || Number(time) * 1000 < subject.now - within.ms;
      const trails =
        source !== undefined &&
        (target === undefined ||
          (compareNumbers(target, source) < 0 && !isWithin(column.rule.tolerance, source, target)));
      const mart = Number(isStale(source) && !trails);
      const lake = Number(isStale(target));
      const shown = JSON.stringify({ [column.name]: target === undefined ? null : showInstant(target) });
      return {
        select: `SELECT 1 AS id, ${literal(shown)} AS shown, ${mart} AS mart, ${lake} AS lake`,
        describe: () => say`${namesOf(subject)} has no value from the last ${words(within.written)}`,
      };
    },
  };
}
