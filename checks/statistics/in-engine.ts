import type { SideName } from '../../catalog/rules.ts';
import type { Row } from '../../engines/engine.ts';
import { type ComparedColumn, type Side, textOf } from '../comparison.ts';
import { exactNumber } from '../values/numbers.ts';
import { type Figures, LONGEST_EXTREME, noFigures } from './figures.ts';

/** The aggregates for one column, and how their results become its figures. */
export interface Aggregates {
  sql: string[];
  read(results: Row, rows: number): Figures;
}

export function hasFloats({ sides }: ComparedColumn): boolean {
  return [sides.source, sides.target].some(({ value }) => value.column.type.kind === 'float');
}

/** Intervals with months have no order that engines agree on. */
export function hasExtremes({ rule, sides }: ComparedColumn): boolean {
  const hasIntervals = [sides.source, sides.target].some(({ value }) => value.column.type.kind === 'interval');
  return ['number', 'instant', 'text'].includes(rule.domain) || (rule.domain === 'duration' && !hasIntervals);
}

export function cutExtreme(text: string): string {
  return text.length <= LONGEST_EXTREME
    ? text
    : [...text.slice(0, 2 * LONGEST_EXTREME)].slice(0, LONGEST_EXTREME).join('');
}

/** Undefined where the engine lacks an aggregate or would not follow the column's rule, so that the values must be read here. */
export function aggregatesFor(
  column: ComparedColumn,
  name: SideName,
  side: Side,
  exactSums: boolean,
): Aggregates | undefined {
  const { rule } = column;
  const { dialect } = side.snapshot;
  const { value } = column.sides[name];
  if (!rule.native[name] || value.column.asText || rule.tolerance?.kind === 'percent') return undefined;
  if (exactSums && value.column.type.kind === 'float') return undefined;
  const present = dialect.count(value.sql);
  const base = (count: Row[number] | undefined, rows: number): Figures => ({
    ...noFigures(),
    nulls: rows - Number(count),
  });
  const canonical = (text: Row[number] | undefined): string | undefined => rule.read[name](text ?? null) ?? undefined;
  if (!hasExtremes(column)) return { sql: [present], read: ([count], rows) => base(count, rows) };

  if (rule.domain === 'text') {
    const text = textOf(column, name, side);
    // An engine keeps several copies of each group's extremes, and only their beginnings are wanted.
    const ordered = dialect.byCodePoint?.(dialect.spellsText ? dialect.prefix(text, LONGEST_EXTREME) : text);
    if (ordered === undefined) return undefined;
    const length = dialect.charLength(text);
    return {
      sql: [
        present,
        dialect.count(`CASE WHEN ${dialect.byteLength(text)} = 0 THEN 1 END`),
        `min(${ordered})`,
        `max(${ordered})`,
        `min(${length})`,
        `max(${length})`,
        `sum(${length})`,
      ],
      read: ([count, empties, min, max, shortest, longest, total], rows) => ({
        ...base(count, rows),
        ...(Number(count) > 0 && {
          empties: Number(empties),
          min: cutExtreme(min as string),
          max: cutExtreme(max as string),
          length: { min: Number(shortest), max: Number(longest), total: Number(total) },
        }),
      }),
    };
  }

  const extremes = [present, dialect.extreme('min', value), dialect.extreme('max', value)];
  const readExtremes: Aggregates['read'] = ([count, min, max], rows) => ({
    ...base(count, rows),
    min: canonical(min),
    max: canonical(max),
  });
  if (rule.domain !== 'number') return { sql: extremes, read: readExtremes };
  const rough = dialect.approximate(value);
  const isFloat = value.column.type.kind === 'float';
  const summed = isFloat ? `sum(${rough})` : dialect.exactSum(value);
  if (!dialect.variance || summed === undefined) return undefined;
  return {
    sql: [...extremes, dialect.variance(rough), summed, ...(isFloat ? [dialect.count(rough)] : [])],
    read: (results, rows) => {
      const [count, , , variance, total, counted = count] = results;
      const sum = total ? exactNumber(total) : undefined;
      const n = Number(counted);
      return {
        ...readExtremes(results, rows),
        sum,
        spread: n > 0 ? [n, Number(sum) / n, Number(variance) * n] : undefined,
      };
    },
  };
}
