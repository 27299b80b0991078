import type { SideName } from '../../catalog/rules.ts';
import type { Row } from '../../engines/engine.ts';
import { type ComparedColumn, type Comparison, textOf } from '../comparison.ts';
import { unlessRefused } from '../selection.ts';
import { dayColumn, dayReader, type Partition, partnerInLake } from './locator.ts';

/** One way to make a partition's value of a day such as 2013-08-21. */
interface Derivation {
  value(day: string): string;
  /** How people write it, if that differs. */
  shown?(day: string): string;
}

/** Gives a partition column's value for a row of either side. Undefined where the lake's rows leave that open. */
type Part = (row: Row, side: SideName) => { value: string | null; shown: string } | undefined;

const DAY_MS = 86_400_000;
const MOST_DATE_COLUMNS = 4;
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

/** A row's partition, and whether the lake has it. */
export type PartitionFinder = (row: Row, side: SideName) => (Partition & { isPresent: boolean }) | undefined;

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
    const fitting = await derivationsFrom(comparison, dated, names);
    if (fitting) return finderOf(comparison, dated, fitting);
  }
  return undefined;
}

/** Those whose text in the lake begins with the day that the mart has, the likeliest first. */
function dateColumns(comparison: Comparison): ComparedColumn[] {
  const midnight = '2000-01-01 00:00:00';
  const isPlain = ({ rule }: ComparedColumn): boolean =>
    rule.domain === 'instant' && (rule.native.target || rule.read.target(midnight) === rule.read.source(midnight));
  const likeliest = dayColumn(comparison);
  return [...new Set([...(likeliest ? [likeliest] : []), ...comparison.columns])]
    .filter(isPlain)
    .slice(0, MOST_DATE_COLUMNS);
}

/** For each of the partition columns, all the derivations that hold in the lake. Undefined if one has none. */
async function derivationsFrom(
  { sides: { target } }: Comparison,
  dated: ComparedColumn,
  names: string[],
): Promise<Map<string, Derivation[]> | undefined> {
  const { snapshot, rows } = target;
  const { dialect, partitions } = snapshot;
  const readable = snapshot.columns.filter((column) => names.includes(column.name));
  const texts = [
    dialect.prefix(textOf(dated, 'target', target), 10),
    ...readable.map((column) =>
      dialect.text({ value: { sql: dialect.quote(column.name), column }, peer: column.type }),
    ),
  ];
  // A name is only a help, so the want of it must not leave the table unverified.
  const found = await unlessRefused(snapshot, { ...rows, columns: texts, groupBy: texts, limit: MOST_DAYS });
  if (!found || found.length === MOST_DAYS) return undefined;
  const seen = found.flatMap(([day, ...values]) => (typeof day === 'string' ? { day, values } : []));
  if (seen.length === 0 || !seen.every(({ day }) => /^\d{4}-\d\d-\d\d$/.test(day))) return undefined;

  const fitting = new Map<string, Derivation[]>();
  for (const name of names) {
    const at = readable.findIndex((column) => column.name === name);
    const listed = new Set(partitions?.values.flatMap((values) => values[partitions.columns.indexOf(name)] ?? []));
    const fits = ({ value }: Derivation): boolean => {
      const derived = new Set(seen.map(({ day }) => value(day)));
      // A constant such as `version=1` is no month, though all rows may be of January.
      if (derived.size === 1 && [...derived].some((text) => text.length < 4)) return false;
      if (![...derived].every((text) => listed.has(text))) return false;
      // Iceberg's hidden partitions cannot be selected, so there the rows must give exactly the listed ones.
      return at < 0 ? derived.size === listed.size : seen.every(({ day, values }) => values[at] === value(day));
    };
    fitting.set(name, DERIVATIONS.filter(fits));
  }
  return [...fitting.values()].every((own) => own.length > 0) ? fitting : undefined;
}

function finderOf(comparison: Comparison, dated: ComparedColumn, fitting: Map<string, Derivation[]>): PartitionFinder {
  const { columns: names = [], values: lists = [] } = comparison.sides.target.snapshot.partitions ?? {};
  const partners = names.map((name) => partnerInLake(comparison, name));
  const parts = names.map((name, at) => {
    const partner = partners[at];
    return partner ? comparedPart(comparison, partner) : derivedPart(comparison, dated, fitting.get(name) ?? []);
  });
  const present = new Set(
    lists.map((values) =>
      JSON.stringify(values.map((value, at) => (partners[at] ? partners[at].rule.read.target(value) : value))),
    ),
  );
  const derivedFrom = Object.fromEntries([...fitting.keys()].map((name) => [name, dated.name]));
  return (row, side) => {
    const own = parts.flatMap((part) => part(row, side) ?? []);
    if (own.length < parts.length) return undefined;
    return {
      name: own.map(({ shown }, at) => `${partners[at]?.name ?? names[at]}=${shown}`).join('/'),
      derivedFrom,
      isPresent: present.has(JSON.stringify(own.map(({ value }) => value))),
    };
  };
}

function comparedPart({ columns }: Comparison, column: ComparedColumn): Part {
  const at = columns.indexOf(column);
  return (row, side) => ({ value: column.rule.read[side](row[at] ?? null), shown: row[at] ?? 'NULL' });
}

function derivedPart({ columns }: Comparison, dated: ComparedColumn, [first, ...others]: Derivation[]): Part {
  const at = columns.indexOf(dated);
  const dayOf = { source: dayReader(dated, 'source'), target: dayReader(dated, 'target') };
  return (row, side) => {
    const day = dayOf[side](row[at] ?? null);
    if (day === undefined || !first) return undefined;
    const value = first.value(day);
    // From month=10 and month=11 nobody can tell whether September is 9 or 09.
    if (others.some((other) => other.value(day) !== value)) return undefined;
    return { value, shown: first.shown?.(day) ?? value };
  };
}
