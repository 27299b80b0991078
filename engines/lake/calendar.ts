import type { LogicalType } from '../../catalog/types.ts';
import { quote } from '../duckdb/dialect.ts';
import { type OldOffsets, oldOffsetsOf, ZONES_AGREE_FROM } from './old-offsets.ts';

/*
 * Spark 2 and Hive count time as `java.util` does: in the Julian calendar before October 1582, and with a zone's modern
 * offset before 1900. Such a value is rebased by keeping the date and wall time that its writer saw.
 */

/** How a Parquet leaf stores a date or timestamp. The others, such as zoneless ones, came after the old calendar. */
export type TimeKind = 'date' | 'instant' | 'int96' | 'other';

/** What a file stores in the old calendar. */
export interface LegacyCalendar {
  kinds: TimeKind[];
  /** The writer's. Spark records it since 3.2.1. */
  zone?: string;
}

const SPARK_VERSION = 'org.apache.spark.version';
const SPARK_DATETIME = 'org.apache.spark.legacyDateTime';
const SPARK_INT96 = 'org.apache.spark.legacyINT96';
const SPARK_ZONE = 'org.apache.spark.timeZone';
const HIVE_PROLEPTIC = 'writer.date.proleptic';

/** The keys of a footer that `calendarOf` needs. */
export const CALENDAR_KEYS = [SPARK_VERSION, SPARK_DATETIME, SPARK_INT96, SPARK_ZONE, HIVE_PROLEPTIC];

/** Undefined for a file in today's calendar. Spark itself compares the versions as text. */
export function calendarOf(marks: Map<string, string>): LegacyCalendar | undefined {
  const version = marks.get(SPARK_VERSION);
  const isLegacy = (modernFrom: string, key: string): boolean =>
    version !== undefined && (version < modernFrom || marks.has(key));
  const kinds: TimeKind[] = [];
  if (isLegacy('3.0.0', SPARK_DATETIME)) kinds.push('date', 'instant');
  else if (marks.get(HIVE_PROLEPTIC) === 'false') kinds.push('date');
  if (isLegacy('3.1.0', SPARK_INT96)) kinds.push('int96');
  return kinds.length > 0 ? { kinds, zone: marks.get(SPARK_ZONE) } : undefined;
}

const MICROS = 1_000_000;
const DAY_SECONDS = 86_400;
const JULIAN_CENTURY_DAYS = 36_525;
/** In days since 1970: 15 October 1582, and the Julian 1 March of the year 0. */
const FIRST_GREGORIAN_DAY = -141_427;
const JULIAN_MARCH_OF_0 = -719_470;

/** The days to add to a day since 1970. The calendars drift by one in three centuries of four. */
function driftSql(day: string): string {
  const centuries = (length: number): string =>
    `floor((${day} - (${JULIAN_MARCH_OF_0})) / ${length * JULIAN_CENTURY_DAYS})`;
  return `CASE WHEN ${day} < ${FIRST_GREGORIAN_DAY} THEN CAST(2 - ${centuries(1)} + ${centuries(4)} AS INTEGER) ELSE 0 END`;
}

function rebasedDate(sql: string): string {
  return `CASE WHEN isfinite(${sql}) THEN ${sql} + ${driftSql(`(${sql} - DATE '1970-01-01')`)} ELSE ${sql} END`;
}

const isOld = (sql: string): string => `epoch_us(${sql}) < ${ZONES_AGREE_FROM * MICROS}`;

function rebasedTimestamp(sql: string, isZoned: boolean, { modern, periods }: OldOffsets): string {
  const micros = `epoch_us(${sql})`;
  // Division rounds towards zero, and these are all negative.
  const day = `((${micros} + ${modern * MICROS} + 1) // ${DAY_SECONDS * MICROS} - 1)`;
  const shifts = periods.map(
    ({ until, offset }) => `WHEN ${micros} < ${until * MICROS} THEN ${(modern - offset) * MICROS}`,
  );
  const rebased = `${micros} + ${driftSql(day)} * ${DAY_SECONDS * MICROS} + CASE ${shifts.join(' ')} END`;
  return `CASE WHEN ${isOld(sql)} THEN ${isZoned ? 'make_timestamptz' : 'make_timestamp'}(${rebased}) ELSE ${sql} END`;
}

type Leaf = (sql: string, type: LogicalType) => string;

/** Rebuilds a value with `leaf` applied to each date and timestamp, depth first. It returns `sql` if none changes. */
function mapTimes(sql: string, type: LogicalType, leaf: Leaf, depth = 0): string {
  const item = `time${depth}`;
  const inner = (part: string, partType: LogicalType): string => mapTimes(part, partType, leaf, depth + 1);
  if (type.kind === 'array') {
    const element = inner(item, type.element);
    return element === item ? sql : `list_transform(${sql}, lambda ${item}: ${element})`;
  }
  if (type.kind === 'map') {
    const [key, value] = [inner(`(${item}).key`, type.key), inner(`(${item}).value`, type.value)];
    if (key === `(${item}).key` && value === `(${item}).value`) return sql;
    return `map_from_entries(list_transform(map_entries(${sql}), lambda ${item}: struct_pack(key := ${key}, value := ${value})))`;
  }
  if (type.kind === 'struct') {
    const at = (position: number): string => `struct_extract_at(${sql}, ${position + 1})`;
    const values = type.fields.map((field, position) => inner(at(position), field.type));
    if (values.every((value, position) => value === at(position))) return sql;
    const named = type.fields.map(({ name }, position) => `${quote(name)} := ${values[position]}`);
    return `CASE WHEN ${sql} IS NOT NULL THEN struct_pack(${named.join(', ')}) END`;
  }
  return type.kind === 'date' || type.kind === 'timestamp' ? leaf(sql, type) : sql;
}

/** One column of files in the old calendar. `kinds` has one entry for each of its dates and timestamps, depth first. */
export class LegacyColumn {
  constructor(
    private readonly type: LogicalType,
    private readonly kinds: TimeKind[],
    private readonly calendar: LegacyCalendar,
  ) {}

  /** Timestamps stay as they are where the zone's offsets are not known. */
  rebased(sql: string): string {
    return this.mapLegacy(sql, (value, type) => {
      if (type.kind !== 'timestamp') return rebasedDate(value);
      const offsets = oldOffsetsOf(this.calendar.zone);
      return offsets ? rebasedTimestamp(value, type.zoned, offsets) : value;
    });
  }

  /** A condition for the values that `rebased` leaves wrong. Undefined if there can be none. */
  inexact(sql: string): string | undefined {
    const withoutOld = this.mapLegacy(sql, (value, type) =>
      type.kind === 'timestamp' && !oldOffsetsOf(this.calendar.zone)
        ? // A map's key cannot be NULL.
          `CASE WHEN ${isOld(value)} THEN ${value} - INTERVAL 1 SECOND ELSE ${value} END`
        : value,
    );
    return withoutOld === sql ? undefined : `(${withoutOld}) IS DISTINCT FROM ${sql}`;
  }

  /** Why such values are in doubt. */
  get obstacle(): string {
    return this.calendar.zone === undefined
      ? "does not record its writer's time zone"
      : "the old offsets of its writer's time zone are not certain";
  }

  private mapLegacy(sql: string, leaf: Leaf): string {
    let next = 0;
    return mapTimes(sql, this.type, (value, type) =>
      this.calendar.kinds.includes(this.kinds[next++] as TimeKind) ? leaf(value, type) : value,
    );
  }
}
