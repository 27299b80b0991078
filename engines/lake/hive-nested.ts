import { familyOf, type LogicalType } from '../../catalog/types.ts';
import { type CsvDialect, cellValue } from './csv-dialect.ts';
import { recordAt } from './csv-splitter.ts';

/** Hive separates the items of a column by \002, and those of each deeper level by the next character. */
const FIRST_LEVEL = 2;

/** The JSON of an array, a map or a struct in Hive's text. Brackets and commas are data. */
export function hiveNested(cell: string, type: LogicalType, dialect: CsvDialect): string | null {
  if (cell === dialect.nullMarker) return null;

  const split = (text: string, level: number): string[] =>
    recordAt(text, 0, { delimiter: String.fromCharCode(level), dialect }, true)?.cells ?? [];
  const read = (text: string, own: LogicalType | undefined, level: number): unknown => {
    if (text === dialect.nullMarker || !own || familyOf(own) !== 'nested') return cellValue(text, dialect);
    const items = split(text, level);
    if (own.kind === 'array') return items.map((item) => read(item, own.element, level + 1));
    if (own.kind === 'struct') return items.map((item, at) => read(item, own.fields[at]?.type, level + 1));
    const value = own.kind === 'map' ? own.value : undefined;
    return items.map((entry) =>
      split(entry, level + 1).map((half, at) => read(half, at === 1 ? value : undefined, level + 2)),
    );
  };
  return JSON.stringify(read(cell, type, FIRST_LEVEL));
}
