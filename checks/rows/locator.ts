import type { SideName } from '../../catalog/rules.ts';
import type { RowLocation } from '../../cutover/results.ts';
import type { Row } from '../../engines/engine.ts';
import type { ComparedColumn, Comparison } from '../comparison.ts';
import { showInstant } from '../values/instants.ts';
import { isFiniteForm } from '../values/numbers.ts';
import type { Value } from '../values/rule.ts';

const PLACES_SHOWN = 10;
const MOST_PLACES = 20_000;
const MOST_KEYS = 500_000;

/** The compared columns by which the lake is partitioned; none unless all of them are compared. */
export function partitionColumns({ sides, columns }: Comparison): ComparedColumn[] {
  const names = sides.target.snapshot.partitions?.columns ?? [];
  const found = names.flatMap(
    (name) =>
      columns.find((column) => column.sides.target.value.column.name.toLowerCase() === name.toLowerCase()) ?? [],
  );
  return found.length === names.length ? found : [];
}

/** The column most likely to say on which day a row belongs. */
export function dayColumn({ columns }: Comparison): ComparedColumn | undefined {
  const dated = columns.filter(({ rule, name }) => rule.domain === 'instant' && !/birth|dob|geb/i.test(name));
  return dated.find(({ sides }) => sides.source.value.column.type.kind === 'date') ?? dated[0];
}

export function dayOf(value: Value): string | undefined {
  return isFiniteForm(value) ? showInstant(value).split(' ')[0] : undefined;
}

function busiest(places: Map<string, number>): [string, number][] {
  return [...places].sort((a, b) => b[1] - a[1] || a[0].localeCompare(b[0])).slice(0, PLACES_SHOWN);
}

/** Says where missing or extra rows are: in which partitions, on which days, in which key ranges. */
export class Locator {
  rows = 0;
  private readonly partitionedBy: ComparedColumn[];
  private readonly dated?: ComparedColumn;
  private readonly partitions = new Map<string, number>();
  private readonly days = new Map<string, number>();
  private readonly keys: bigint[] = [];
  private keyCount = 0;
  private extremes?: [bigint, bigint];

  constructor(
    private readonly comparison: Comparison,
    private readonly side: SideName,
  ) {
    this.partitionedBy = partitionColumns(comparison);
    this.dated = dayColumn(comparison);
  }

  add(row: Row): void {
    this.rows++;
    const { columns, key } = this.comparison;
    const text = (column: ComparedColumn): string | null => row[columns.indexOf(column)] ?? null;
    const note = (places: Map<string, number>, place: string | undefined): void => {
      if (place && (places.size < MOST_PLACES || places.has(place))) places.set(place, (places.get(place) ?? 0) + 1);
    };
    note(this.partitions, this.partitionedBy.map((column) => `${column.name}=${text(column) ?? 'NULL'}`).join('/'));
    if (this.dated) note(this.days, dayOf(this.dated.rule.read[this.side](text(this.dated))));
    const value =
      key.length === 1 && key[0]?.rule.domain === 'number' ? key[0].rule.read[this.side](text(key[0])) : null;
    if (value === null || !/^-?\d+$/.test(value)) return;
    const number = BigInt(value);
    const [low, high] = this.extremes ?? [number, number];
    this.extremes = [number < low ? number : low, number > high ? number : high];
    if (++this.keyCount <= MOST_KEYS) this.keys.push(number);
  }

  location(): RowLocation {
    const nonEmpty = <T>(list: T[]): T[] | undefined => (list.length > 0 ? list : undefined);
    return {
      partitions: nonEmpty(busiest(this.partitions).map(([name, rows]) => ({ name, rows }))),
      days: nonEmpty(busiest(this.days).map(([day, rows]) => ({ column: this.dated?.name ?? '', day, rows }))),
      keyRanges: nonEmpty(this.keyRanges().map(({ from, to, rows }) => ({ from: String(from), to: String(to), rows }))),
    };
  }

  private keyRanges(): { from: bigint; to: bigint; rows: number }[] {
    if (this.extremes && this.keyCount > MOST_KEYS)
      return [{ from: this.extremes[0], to: this.extremes[1], rows: this.keyCount }];
    const ranges: { from: bigint; to: bigint; rows: number }[] = [];
    for (const key of this.keys.sort((a, b) => (a < b ? -1 : 1))) {
      const last = ranges.at(-1);
      if (last && key <= last.to + 1n) Object.assign(last, { to: key, rows: last.rows + 1 });
      else ranges.push({ from: key, to: key, rows: 1 });
    }
    return ranges.sort((a, b) => b.rows - a.rows).slice(0, PLACES_SHOWN);
  }
}
