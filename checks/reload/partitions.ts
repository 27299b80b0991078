import { onBothSides, type SideName } from '../../catalog/rules.ts';
import type { ComparedColumn, Comparison } from '../comparison.ts';
import { derivedPartitions } from '../rows/derived-partitions.ts';
import { partnerInLake } from '../rows/locator.ts';
import type { Value } from '../values/rule.ts';
import type { Part, Test } from './predicates.ts';
import type { SoughtRows } from './sought-rows.ts';
import { Spellings } from './spellings.ts';

const MOST_PARTITIONS = 1000;

/** The partition of a row. `period` runs from its first day to the day after its last. */
interface Place {
  name: string;
  values: Value[];
  period?: [from: string, to: string];
}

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
  await sought.each(({ side, row }) => {
    if (!isPossible) return;
    const texts = compared.map(({ column }) => row[table.columns.indexOf(column)] ?? null);
    const values = compared.map((own, at) => own.add(side, texts[at] ?? null));
    const partition = finder?.(row, side);
    const id = JSON.stringify([values, derived.map((name) => partition && partOf(partition.name, name))]);
    isPossible = (!finder || partition !== undefined) && places.size <= MOST_PARTITIONS;
    if (places.has(id)) return;
    dated ??= partition?.dated;
    const name = partition?.name ?? compared.map(({ column }, at) => `${column.name}=${texts[at] ?? 'NULL'}`).join('/');
    places.set(id, { name, values, period: partition?.period() });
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

/** The mart lacks the derived columns, and Iceberg hides them, so there the date stands in. */
function derivedTests(
  { sides }: Comparison,
  side: SideName,
  dated: ComparedColumn,
  derived: string[],
  { name, period }: Required<Omit<Place, 'values'>>,
): Test[] {
  const { columns, dialect } = sides.target.snapshot;
  const stored = columns.filter((column) => derived.includes(column.name));
  if (side === 'source' || stored.length < derived.length) {
    const domain = dated.rule.domain === 'number' ? 'number' : 'instant';
    const [from = '', to = ''] = period.map((day) => (domain === 'number' ? day.replaceAll('-', '') : day));
    return [{ column: dated.name, rendering: dated.sides[side], domain, from, to, excludesEnd: true }];
  }
  return stored.map((column) => ({
    column: dated.name,
    rendering: { value: { sql: dialect.quote(column.name), column }, peer: column.type },
    among: [partOf(name, column.name)],
  }));
}
