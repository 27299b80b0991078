import type { SideName } from '../../catalog/rules.ts';
import type { Row } from '../../engines/engine.ts';
import { type ComparedColumn, type Comparison, textOf } from '../comparison.ts';
import { unlessRefused } from '../selection.ts';
import { type Partition, partnerInLake } from './locator.ts';
import { type DayOf, dateColumns, waysToTellDay } from './row-days.ts';

/** One way to make a partition's value of a day such as 2013-08-21. */
interface Derivation {
  value(day: string): string;
  /** How people write it, if that differs. */
  shown?(day: string): string;
}

/** A date of the lake, with the values of those partition columns that can be selected. */
interface Sighting {
  date: string;
  values: Map<string, string | null | undefined>;
}

const DAY_MS = 86_400_000;
const LONGEST_PERIOD_DAYS = 366;
/** Where a derivation holds, the lake has one group of rows for each day. */
const MOST_DAYS = 50_000;

const yearOf = (day: string): string => day.slice(0, 4);
const monthOf = (day: string): string => day.slice(5, 7);
const yearAndMonthOf = (day: string): string => day.slice(0, 7);
const quarterOf = (day: string): number => Math.ceil(Number(monthOf(day)) / 3);
const yearsSince1970 = (day: string): number => Number(yearOf(day)) - 1970;

const DERIVATIONS: Derivation[] = [
  ...['-', '_', ''].flatMap((mark): Derivation[] => [
    { value: (day) => day.replaceAll('-', mark) },
    { value: (day) => yearAndMonthOf(day).replace('-', mark) },
    { value: (day) => `${yearOf(day)}${mark}Q${quarterOf(day)}` },
  ]),
  { value: (day) => `${yearAndMonthOf(day)}-01` },
  { value: yearOf },
  { value: monthOf },
  { value: (day) => String(Number(monthOf(day))) },
  { value: (day) => day.slice(8) },
  { value: (day) => String(Number(day.slice(8))) },
  // Iceberg's transforms.
  { value: (day) => String(yearsSince1970(day)), shown: yearOf },
  { value: (day) => String(yearsSince1970(day) * 12 + Number(monthOf(day)) - 1), shown: yearAndMonthOf },
  { value: (day) => String(Date.parse(day) / DAY_MS), shown: (day) => day },
];

export interface DerivedPartition extends Partition {
  /** Whether the lake has it. */
  isPresent: boolean;
  dated: ComparedColumn;
  /** Its first day, and the day after its last. */
  period(): [from: string, to: string];
}

export type PartitionFinder = (row: Row, side: SideName) => DerivedPartition | undefined;

/** The slices of a table share what one of them has found. */
const finders = new WeakMap<Comparison, Promise<PartitionFinder | undefined>>();

/**
 * For a lake that is partitioned by columns which the mart lacks, such as `order_month`. It looks for a date from which
 * they follow in every row of the lake, and so can name the partition of a row that is not there.
 */
export function derivedPartitions(comparison: Comparison): Promise<PartitionFinder | undefined> {
  const finder = finders.get(comparison) ?? findDerivation(comparison);
  finders.set(comparison, finder);
  return finder;
}

async function findDerivation(comparison: Comparison): Promise<PartitionFinder | undefined> {
  const { partitions, dialect } = comparison.sides.target.snapshot;
  // One partition shows no pattern.
  if (!partitions || partitions.values.length < 2 || !dialect.spellsText) return undefined;
  const names = partitions.columns.filter((name) => !partnerInLake(comparison, name));
  if (names.length === 0) return undefined;
  for (const dated of dateColumns(comparison)) {
    const sightings = await sightingsOf(comparison, dated, names);
    const [first, ...others] = waysToTellDay(dated).flatMap((dayOf) => {
      const fitting = derivationsFrom(comparison, sightings, dayOf, names);
      return fitting ? finderOf(comparison, dated, dayOf, fitting) : [];
    });
    if (!first) continue;
    // A lake whose rows are all at noon does not tell in which zone its days begin.
    return (row, side) => {
      const partition = first(row, side);
      return others.every((other) => other(row, side)?.name === partition?.name) ? partition : undefined;
    };
  }
  return undefined;
}

/** The first and the last date of each day in each partition. What holds for both holds for those between. */
async function sightingsOf(
  { sides: { target } }: Comparison,
  dated: ComparedColumn,
  names: string[],
): Promise<Sighting[]> {
  const { snapshot, rows } = target;
  const { dialect } = snapshot;
  const readable = snapshot.columns.filter((column) => names.includes(column.name));
  const date = textOf(dated, 'target', target);
  const texts = readable.map((column) =>
    dialect.text({ value: { sql: dialect.quote(column.name), column }, peer: column.type }),
  );
  // A name is only a help, so the want of it must not leave the table unverified.
  const found = await unlessRefused(snapshot, {
    ...rows,
    columns: [`min(${date})`, `max(${date})`, ...texts],
    groupBy: [dialect.prefix(date, 10), ...texts],
    limit: MOST_DAYS,
  });
  if (!found || found.length === MOST_DAYS) return [];
  return found.flatMap(([first, last, ...cells]) => {
    const values = new Map(readable.map(({ name }, at) => [name, cells[at]]));
    return [first, last].flatMap((own) => (typeof own === 'string' ? { date: own, values } : []));
  });
}

/** For each of the partition columns, all the derivations that hold in the lake. Undefined if one has none. */
function derivationsFrom(
  { sides: { target } }: Comparison,
  sightings: Sighting[],
  dayOf: DayOf,
  names: string[],
): Map<string, Derivation[]> | undefined {
  const { partitions, columns } = target.snapshot;
  const seen = sightings.flatMap(({ date, values }) => {
    const day = dayOf(date, 'target');
    return day === undefined ? [] : { day, values };
  });
  if (seen.length === 0 || seen.length < sightings.length) return undefined;

  const fitting = new Map<string, Derivation[]>();
  for (const name of names) {
    const isHidden = !columns.some((column) => column.name === name);
    const listed = new Set(partitions?.values.flatMap((values) => values[partitions.columns.indexOf(name)] ?? []));
    const fits = ({ value }: Derivation): boolean => {
      const derived = new Set(seen.map(({ day }) => value(day)));
      // A constant such as `version=1` is no month, though all rows may be of January.
      if (derived.size === 1 && [...derived].some((text) => text.length < 4)) return false;
      if (![...derived].every((text) => listed.has(text))) return false;
      // Iceberg's hidden partitions cannot be selected, so there the rows must give exactly the listed ones.
      return isHidden ? derived.size === listed.size : seen.every(({ day, values }) => values.get(name) === value(day));
    };
    fitting.set(name, DERIVATIONS.filter(fits));
  }
  return [...fitting.values()].every((own) => own.length > 0) ? fitting : undefined;
}

function finderOf(
  comparison: Comparison,
  dated: ComparedColumn,
  dayOf: DayOf,
  fitting: Map<string, Derivation[]>,
): PartitionFinder {
  const { columns: names = [], values: lists = [] } = comparison.sides.target.snapshot.partitions ?? {};
  const partners = names.map((name) => partnerInLake(comparison, name));
  const present = new Set(
    lists.map((values) =>
      JSON.stringify(values.map((value, at) => (partners[at] ? partners[at].rule.read.target(value) : value))),
    ),
  );
  const derivedFrom = Object.fromEntries([...fitting.keys()].map((name) => [name, dated.name]));
  return (row, side) => {
    const textIn = (column: ComparedColumn): string | null => row[comparison.columns.indexOf(column)] ?? null;
    const day = dayOf(textIn(dated), side);
    if (day === undefined) return undefined;
    const parts = names.flatMap((name, at) => {
      const partner = partners[at];
      if (!partner) return derivedPart(day, fitting.get(name) ?? []) ?? [];
      return { value: partner.rule.read[side](textIn(partner)), shown: textIn(partner) ?? 'NULL' };
    });
    if (parts.length < names.length) return undefined;
    return {
      name: parts.map(({ shown }, at) => `${partners[at]?.name ?? names[at]}=${shown}`).join('/'),
      derivedFrom,
      isPresent: present.has(JSON.stringify(parts.map(({ value }) => value))),
      dated,
      period: () => periodAround(day, [...fitting.values()].flat()),
    };
  };
}

/** Undefined where the lake's rows leave the value open. */
function derivedPart(
  day: string,
  [first, ...others]: Derivation[],
): { value: string | null; shown: string } | undefined {
  const value = first?.value(day);
  // From month=10 and month=11 nobody can tell whether September is 9 or 09.
  if (value === undefined || others.some((other) => other.value(day) !== value)) return undefined;
  return { value, shown: first?.shown?.(day) ?? value };
}

/** The days around one that lead to the same partition. */
function periodAround(day: string, derivations: Derivation[]): [from: string, to: string] {
  const after = (days: number): string => new Date(Date.parse(day) + days * DAY_MS).toISOString().slice(0, 10);
  const isInside = (days: number): boolean => derivations.every(({ value }) => value(after(days)) === value(day));
  const reach = (direction: number): number => {
    let days = 0;
    while (Math.abs(days) < LONGEST_PERIOD_DAYS && isInside(days + direction)) days += direction;
    return days;
  };
  return [after(reach(-1)), after(reach(1) + 1)];
}
