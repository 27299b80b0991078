import { type Raw, raw } from '../../catalog/raw.ts';
import type { SideName } from '../../catalog/rules.ts';
import type { RowLocation } from '../../cutover/results.ts';
import type { Row } from '../../engines/engine.ts';
import type { ComparedColumn, Comparison } from '../comparison.ts';
import { showInstant } from '../values/instants.ts';
import { isFiniteForm } from '../values/numbers.ts';

const PLACES_SHOWN = 10;
const MOST_PLACES = 20_000;
const MOST_KEYS = 500_000;

/** The compared columns by which the lake is partitioned; none unless all of them are compared. */
export function partitionColumns(comparison: Comparison): ComparedColumn[] {
  const names = comparison.sides.target.snapshot.partitions?.columns ?? [];
  const found = names.flatMap((name) => partnerInLake(comparison, name) ?? []);
  return found.length === names.length ? found : [];
}

/** The compared column that the lake calls so. */
export function partnerInLake({ columns }: Comparison, name: string): ComparedColumn | undefined {
  return columns.find((column) => column.sides.target.value.column.name.toLowerCase() === name.toLowerCase());
}

/** A partition by columns that only the lake has, such as `order_month=2013-08`. */
export interface Partition {
  name: string;
  /** The mart's column for each of those. */
  derivedFrom: Record<string, string>;
}

/** The column most likely to say on which day a row belongs. */
export function dayColumn({ columns }: Comparison): ComparedColumn | undefined {
  const dated = columns.filter(({ rule, name }) => rule.domain === 'instant' && !/birth|dob|geb/i.test(name));
  return dated.find(({ sides }) => sides.source.value.column.type.kind === 'date') ?? dated[0];
}

/** Gives the day of a cell. The answer for a text is kept, since rows are many and days are few. */
export function dayReader({ rule }: ComparedColumn, side: SideName): (text: string | null) => string | undefined {
  const days = new Map<string | null, string | undefined>();
  return (text) => {
    if (days.has(text)) return days.get(text);
    const value = rule.read[side](text);
    const day = isFiniteForm(value) ? showInstant(value).split(' ')[0] : undefined;
    // A copy, since a slice would keep its whole block alive.
    if (days.size < MOST_PLACES) days.set(text && Buffer.from(text).toString(), day);
    return day;
  };
}

function busiest(places: Map<string, number>): [string, number][] {
  return [...places].sort((a, b) => b[1] - a[1] || a[0].localeCompare(b[0])).slice(0, PLACES_SHOWN);
}

/** Consecutive keys, and how many rows have them. */
interface KeyRange<Key> {
  from: Key;
  to: Key;
  rows: number;
}

/** A locator as plain data. */
export interface LocatorData {
  rows: number;
  partitions: [string, number][];
  derivedFrom?: Partition['derivedFrom'];
  days: [string, number][];
  keyRanges: KeyRange<string>[];
}

function addTo(places: Map<string, number>, place: string | undefined, rows: number): void {
  if (place && (places.size < MOST_PLACES || places.has(place))) places.set(place, (places.get(place) ?? 0) + rows);
}

/** Says where missing or extra rows are: in which partitions, on which days, in which key ranges. */
export class Locator {
  rows = 0;
  private readonly partitionedBy: ComparedColumn[];
  private readonly dated?: ComparedColumn;
  private readonly dayOf?: (text: string | null) => string | undefined;
  private readonly partitions = new Map<string, number>();
  private derivedFrom?: Partition['derivedFrom'];
  private readonly days = new Map<string, number>();
  private keyRanges: KeyRange<bigint>[] = [];
  private keyCount = 0;

  constructor(
    private readonly comparison: Comparison,
    private readonly side: SideName,
  ) {
    this.partitionedBy = partitionColumns(comparison);
    this.dated = dayColumn(comparison);
    this.dayOf = this.dated && dayReader(this.dated, side);
  }

  add(row: Row, derived?: Partition): void {
    this.rows++;
    const { columns, key } = this.comparison;
    const text = (column: ComparedColumn): string | null => row[columns.indexOf(column)] ?? null;
    const partition = this.partitionedBy.map((column) => `${column.name}=${text(column) ?? 'NULL'}`).join('/');
    addTo(this.partitions, derived?.name ?? partition, 1);
    this.derivedFrom ??= derived?.derivedFrom;
    if (this.dated) addTo(this.days, this.dayOf?.(text(this.dated)), 1);
    const value =
      key.length === 1 && key[0]?.rule.domain === 'number' ? key[0].rule.read[this.side](text(key[0])) : null;
    if (value !== null && /^-?\d+$/.test(value)) this.addKeys({ from: value, to: value, rows: 1 });
  }

  merge(other: LocatorData): void {
    this.rows += other.rows;
    this.derivedFrom ??= other.derivedFrom;
    for (const [partition, rows] of other.partitions) addTo(this.partitions, partition, rows);
    for (const [day, rows] of other.days) addTo(this.days, day, rows);
    for (const range of other.keyRanges) this.addKeys(range);
  }

  data(): LocatorData {
    const { rows, derivedFrom } = this;
    return {
      rows,
      partitions: [...this.partitions],
      derivedFrom,
      days: [...this.days],
      keyRanges: this.joinedRanges(),
    };
  }

  location(): RowLocation<Raw> {
    const nonEmpty = <T>(list: T[]): T[] | undefined => (list.length > 0 ? list : undefined);
    const { derivedFrom } = this;
    const longest = this.joinedRanges().sort((a, b) => b.rows - a.rows);
    return {
      partitions: nonEmpty(
        busiest(this.partitions).map(([name, rows]) => ({
          name: raw(name),
          rows,
          ...(derivedFrom && { derivedFrom }),
        })),
      ),
      days: nonEmpty(
        busiest(this.days).map(([day, rows]) => ({ column: this.dated?.name ?? '', day: raw(day), rows })),
      ),
      keyRanges: nonEmpty(
        longest.slice(0, PLACES_SHOWN).map(({ from, to, rows }) => ({ from: raw(from), to: raw(to), rows })),
      ),
    };
  }

  /** Of too many keys, only the one range that spans them all is kept. */
  private addKeys({ from, to, rows }: KeyRange<string>): void {
    this.keyRanges.push({ from: BigInt(from), to: BigInt(to), rows });
    this.keyCount += rows;
    if (this.keyCount > MOST_KEYS) this.keyRanges = [this.keyRanges.reduce(spanning)];
  }

  private joinedRanges(): KeyRange<string>[] {
    const joined: KeyRange<bigint>[] = [];
    for (const range of this.keyRanges.sort((a, b) => (a.from < b.from ? -1 : 1))) {
      const last = joined.at(-1);
      if (last && range.from <= last.to + 1n) joined[joined.length - 1] = spanning(last, range);
      else joined.push(range);
    }
    return joined.map(({ from, to, rows }) => ({ from: String(from), to: String(to), rows }));
  }
}

function spanning(a: KeyRange<bigint>, b: KeyRange<bigint>): KeyRange<bigint> {
  const first = a.from < b.from ? a : b;
  const last = a.to > b.to ? a : b;
  return { from: first.from, to: last.to, rows: a.rows + b.rows };
}
