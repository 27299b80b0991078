import { onBothSides, type SideName } from '../../catalog/rules.ts';
import type { Row } from '../../engines/engine.ts';
import type { ComparedColumn, Comparison } from '../comparison.ts';
import { derivedPartitions, type PartitionFinder } from '../rows/derived-partitions.ts';
import { dayReader, partnerInLake } from '../rows/locator.ts';
import type { Value } from '../values/rule.ts';
import type { Part, Test } from './predicates.ts';
import type { SoughtRow, SoughtRows } from './sought-rows.ts';
import { Spellings } from './spellings.ts';

const MOST_PARTITIONS = 1000;
const DAY_MS = 86_400_000;
const LONGEST_PERIOD_DAYS = 366;

/** The partition of a row. `period` runs from its first day to the day after its last. */
interface Place {
  name: string;
  values: Value[];
  period?: [from: string, to: string];
}

const dayAfter = (day: string, days: number): string =>
  new Date(Date.parse(day) + days * DAY_MS).toISOString().slice(0, 10);

/** The lake's partitions that hold the rows, or should. None unless the mart can tell its rows of each. */
export async function byPartitions(table: Comparison, sought: SoughtRows): Promise<Part[]> {
  const { partitions } = table.sides.target.snapshot;
  if (!partitions) return [];
  const compared = partitions.columns.flatMap((name, at) => {
    const column = partnerInLake(table, name);
    if (!column) return [];
    const spellings = new Spellings(column);
    for (const values of partitions.values) spellings.add('target', values[at] ?? null);
    return spellings;
  });
  const derived = partitions.columns.filter((name) => !partnerInLake(table, name));
  const finder = derived.length > 0 ? await derivedPartitions(table) : undefined;
  if (derived.length > 0 && !finder) return [];

  const places = new Map<string, Place>();
  let dated: ComparedColumn | undefined;
  let isPossible = true;
  await sought.each((found) => {
    if (!isPossible) return;
    const { side, row } = found;
    const texts = compared.map(({ column }) => row[table.columns.indexOf(column)] ?? null);
    const values = compared.map((own, at) => own.add(side, texts[at] ?? null));
    const partition = finder?.(row, side);
    const id = JSON.stringify([values, derived.map((name) => partition && partOf(partition.name, name))]);
    isPossible = (!finder || partition !== undefined) && places.size <= MOST_PARTITIONS;
    if (places.has(id)) return;
    dated ??= table.columns.find(({ name }) => Object.values(partition?.derivedFrom ?? {}).includes(name));
    const name = partition?.name ?? compared.map(({ column }, at) => `${column.name}=${texts[at] ?? 'NULL'}`).join('/');
    places.set(id, { name, values, period: finder && dated && periodOf(table, dated, finder, found) });
  });

  const testsOf = (side: SideName, { name, values, period }: Place): Test[] => [
    ...compared.map((own, at) => ({
      column: own.column.name,
      rendering: own.column.sides[side],
      among: own.of(side, values[at] ?? null),
    })),
    ...(dated && period ? derivedTests(table, side, dated, derived, { name, period }) : []),
  ];
  return [...(isPossible ? places.values() : [])]
    .sort((one, other) => one.name.localeCompare(other.name, 'en', { numeric: true }))
    .map((place) => ({ partition: place.name, tests: onBothSides((side) => [testsOf(side, place)]) }));
}

/** What a date gave the column in a name such as `year=2013/month=8`. */
function partOf(partition: string, column: string): string {
  const folder = partition.split('/').find((own) => own.startsWith(`${column}=`));
  return folder?.slice(column.length + 1) ?? '';
}

/** The days around the row's own that lead to the same partition. */
function periodOf(
  { columns }: Comparison,
  dated: ComparedColumn,
  finder: PartitionFinder,
  { side, row }: SoughtRow,
): Place['period'] {
  const at = columns.indexOf(dated);
  const day = dayReader(dated, side)(row[at] ?? null);
  if (day === undefined || !/^\d{4}-\d\d-\d\d$/.test(day)) return undefined;
  const rowOn = (days: number): Row => row.map((text, own) => (own === at ? dayAfter(day, days) : text));
  const name = finder(row, side)?.name;
  const reach = (direction: number): number => {
    let days = 0;
    while (Math.abs(days) < LONGEST_PERIOD_DAYS && finder(rowOn(days + direction), side)?.name === name)
      days += direction;
    return days;
  };
  return [dayAfter(day, reach(-1)), dayAfter(day, reach(1) + 1)];
}

/** The mart lacks the derived columns, and Iceberg hides them, so there the date stands in. */
function derivedTests(
  { sides }: Comparison,
  side: SideName,
  dated: ComparedColumn,
  derived: string[],
  { name, period: [from, to] }: Required<Omit<Place, 'values'>>,
): Test[] {
  const { columns, dialect } = sides.target.snapshot;
  const stored = columns.filter((column) => derived.includes(column.name));
  if (side === 'source' || stored.length < derived.length)
    return [{ column: dated.name, rendering: dated.sides[side], domain: 'instant', from, to, excludesEnd: true }];
  return stored.map((column) => ({
    column: dated.name,
    rendering: { value: { sql: dialect.quote(column.name), column }, peer: column.type },
    among: [partOf(name, column.name)],
  }));
}
