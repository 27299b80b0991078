import { isKeysName } from '../../catalog/suggest/conventions.ts';
import type { Column } from '../../catalog/table.ts';
import type { Snapshot } from '../../engines/engine.ts';
import { allRows, anyOf } from '../../engines/sql/select.ts';
import { spreadRows } from './sample.ts';

const MOST_COLUMNS_TRIED = 8;
const LONGEST_KEY = 3;
const MOST_KEYS_PROVED = 4;

/** Amounts and moments are often unique by accident. */
function mayBeInKey({ name, type }: Column): boolean {
  if (type.kind === 'decimal') return !type.scale && isKeysName(name);
  return ['integer', 'text', 'uuid', 'date'].includes(type.kind);
}

function subsetsOf<T>(items: T[], size: number): T[][] {
  if (size === 0) return [[]];
  return items.flatMap((item, at) => subsetsOf(items.slice(at + 1), size - 1).map((rest) => [item, ...rest]));
}

/** The fewest of the `usable` columns that tell all rows of the table apart. One of them must be named as keys are. */
export async function findKey(snapshot: Snapshot, usable: ReadonlySet<string>): Promise<string[] | undefined> {
  const { columns, rows } = await spreadRows(snapshot);
  if (rows.length < 2) return undefined;
  const tried = columns
    .map((column, at) => ({ ...column, at, isNamed: isKeysName(column.name) }))
    .filter((own) => usable.has(own.name) && mayBeInKey(own) && rows.every((row) => row[own.at] !== null))
    .sort((a, b) => Number(b.isNamed) - Number(a.isNamed))
    .slice(0, MOST_COLUMNS_TRIED);
  const keys = Array.from({ length: LONGEST_KEY }, (_, size) => subsetsOf(tried, size + 1))
    .flat()
    .filter((key) => key.some(({ isNamed }) => isNamed))
    .filter((key) => new Set(rows.map((row) => JSON.stringify(key.map(({ at }) => row[at])))).size === rows.length)
    // A text that tells the rows of one id apart is more likely a value than a part of the key.
    .filter((key) => key.every(({ isNamed, type }) => isNamed || type.kind !== 'text'));
  for (const key of keys.slice(0, MOST_KEYS_PROVED)) {
    const names = key.toSorted((a, b) => a.at - b.at).map(({ name }) => name);
    if (await isUnique(snapshot, names)) return names;
  }
  return undefined;
}

async function isUnique(snapshot: Snapshot, names: string[]): Promise<boolean> {
  const { dialect } = snapshot;
  const key = names.map((name) => dialect.quote(name));
  const having = anyOf([`${dialect.count()} > 1`, ...key.map((sql) => dialect.isNull(sql))]);
  const repeated = await snapshot.query({
    ...allRows(snapshot.relation),
    columns: ['1'],
    groupBy: key,
    having,
    limit: 1,
  });
  return repeated.length === 0;
}
