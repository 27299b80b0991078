import { groupBy } from '../../catalog/names.ts';
import { onBothSides, type SideName } from '../../catalog/rules.ts';
import type { ComparedColumn, Comparison } from '../comparison.ts';
import type { Value } from '../values/rule.ts';
import type { Part, Test } from './predicates.ts';
import type { SoughtRows } from './sought-rows.ts';
import { Spellings } from './spellings.ts';

const MOST_KEYS = 10_000;
/** Each key of several columns may need a condition of its own, which every row is held against. */
const MOST_COMPOSITE_KEYS = 1000;
const KEYS_PER_PART = 500;

/** Names the keys one by one, each as its side spells it. None if they are too many. */
export async function byKeys(table: Comparison, sought: SoughtRows, columns: ComparedColumn[]): Promise<Part[]> {
  if (columns.length === 0 || (await sought.countKeys()) > (columns.length > 1 ? MOST_COMPOSITE_KEYS : MOST_KEYS))
    return [];
  const spellings = columns.map((column) => new Spellings(column));
  const ids = new Set<string>();
  await sought.each(({ side, row }) =>
    ids.add(JSON.stringify(spellings.map((own) => own.add(side, row[table.columns.indexOf(own.column)] ?? null)))),
  );
  const keys = [...ids].sort().map((id) => JSON.parse(id) as Value[]);
  return Array.from({ length: Math.ceil(keys.length / KEYS_PER_PART) }, (_, part) => {
    const some = keys.slice(part * KEYS_PER_PART, (part + 1) * KEYS_PER_PART);
    return { tests: onBothSides((side) => testsOf(side, spellings, some)) };
  });
}

/** Keys that differ only in their last column share one list. */
function testsOf(side: SideName, spellings: Spellings[], keys: Value[][]): Test[][] {
  return [...groupBy(keys, (key) => JSON.stringify(key.slice(0, -1))).values()]
    .map((alike) =>
      spellings.map((own, at) => ({
        column: own.column.name,
        rendering: own.column.sides[side],
        among: [...new Set(alike.flatMap((key) => own.of(side, key[at] ?? null)))],
      })),
    )
    .filter((tests) => tests.every(({ among }) => among.length > 0));
}
