import { rmSync } from 'node:fs';
import { personalPartOf } from '../catalog/pii/by-value.ts';
import type { Column } from '../catalog/table.ts';
import { familyOf, type LogicalType } from '../catalog/types.ts';
import { pathLiteral } from '../engines/lake/part.ts';
import { BlockWriter } from '../engines/lines.ts';
import { newFile } from '../engines/scratch.ts';
import { columnNamed, type Source, type Workbench } from './workbench.ts';

/** A table on the workbench whose cells `c0`, `c1` and so on are exact text. It may have other columns of its own. */
export interface Sheet {
  table: string;
  columns: SheetColumn[];
}

export interface SheetColumn {
  name: string;
  type: LogicalType;
  /** Its values must not be shown. */
  personal: boolean;
}

export function cellsOf({ columns }: Sheet): string[] {
  return columns.map((_, at) => `c${at}`);
}

/** One text for the cells of an id, or NULL if any is. */
export function idText(cells: string[]): string {
  const present = cells.map((cell) => `${cell} IS NOT NULL`).join(' AND ');
  return cells.length > 1 ? `CASE WHEN ${present} THEN to_json([${cells}])::VARCHAR END` : (cells[0] ?? 'NULL');
}

/** Engines spell values for comparing. A reader expects true and false, 0.1 for a 4-byte float, and a zone. */
export function readable(text: string, type: LogicalType): string {
  if (type.kind === 'boolean') return `CASE ${text} WHEN '1' THEN 'true' WHEN '0' THEN 'false' END`;
  if (type.kind === 'float' && type.bits === 32) {
    const short = `TRY_CAST(${text} AS FLOAT)::VARCHAR`;
    return `CASE WHEN length(${short}) < length(${text}) AND ${short}::FLOAT = TRY_CAST(${text} AS FLOAT) THEN ${short} ELSE ${text} END`;
  }
  return type.kind === 'timestamp' && type.zoned ? `regexp_replace(${text}, '\\d$', '\\0+00')` : text;
}

export interface Copying {
  table: string;
  pick(columns: Column[]): Column[];
  isPersonal(name: string): boolean;
  /** The sheet gets a column `id` from these. */
  id?: string[];
}

export function copySheet(
  bench: Workbench,
  source: Source,
  { table, pick, isPersonal, id = [] }: Copying,
): Promise<Sheet> {
  return source.pin(async (pinned) => {
    const picked = pick(pinned.snapshot.columns);
    const ids = id.map((name) => columnNamed(pinned.snapshot.columns, name, source.label));
    const items = [
      `${idText(ids.map((_, at) => `c${picked.length + at}`))} AS id`,
      ...picked.map(({ type }, at) => `${readable(`c${at}`, type)} AS c${at}`),
    ];
    await bench.read(pinned, [...picked, ...ids], (from) => bench.create(table, `SELECT ${items} FROM ${from}`));
    return { table, columns: picked.map(({ name, type }) => ({ name, type, personal: isPersonal(name) })) };
  });
}

export interface Replacing {
  /** SQL that says which of a column's cells to look at; undefined for none. */
  where(cell: string, column: SheetColumn): string | undefined;
  /** Undefined keeps the value. */
  replace(text: string, column: SheetColumn): string | undefined;
}

/** Passes each distinct value through JavaScript once. It returns the sheet, and the names of the columns that changed. */
export async function replaceValues(
  bench: Workbench,
  sheet: Sheet,
  { where, replace }: Replacing,
): Promise<Sheet & { changed: string[] }> {
  const columns = [...sheet.columns];
  const changed: string[] = [];
  for (const [at, column] of sheet.columns.entries()) {
    const condition = where(`c${at}`, column);
    if (condition === undefined) continue;
    await bench.create(
      'distinct_values',
      `SELECT DISTINCT c${at} AS value FROM ${sheet.table} WHERE c${at} IS NOT NULL AND ${condition}`,
    );
    const writer = new BlockWriter(newFile(bench.workspace.folder));
    let longest = 0;
    for await (const page of bench.pages('distinct_values', 'rowid, value')) {
      for (const [place, value] of page) {
        const text = replace(value as string, column);
        if (text === undefined) continue;
        writer.write(`${JSON.stringify({ place: Number(place), text })}\n`);
        longest = Math.max(longest, text.length + 1);
      }
    }
    if (longest === 0) continue;
    const replacements = `read_json(${pathLiteral(writer.flush())}, columns = {place: 'BIGINT', text: 'VARCHAR'},
      format = 'newline_delimited', hive_partitioning = false, maximum_object_size = ${Math.max(2 ** 24, 7 * longest)})`;
    // An update keeps the rows in their order.
    await bench.run(`UPDATE ${sheet.table} SET c${at} = r.text
      FROM (SELECT value, text FROM distinct_values d JOIN ${replacements} ON place = d.rowid) r WHERE c${at} = r.value`);
    rmSync(writer.file);
    columns[at] = { ...column, type: { kind: 'text' } };
    changed.push(column.name);
  }
  await bench.drop('distinct_values');
  return { ...sheet, columns, changed };
}

/** What can hold an address, a long number or JSON, and is not just a number or a time. */
const mayBePersonal = (cell: string): string =>
  `regexp_matches(${cell}, '[@{:]|\\d.*\\d.*\\d.*\\d') AND NOT regexp_full_match(${cell}, '-?\\d*\\.?\\d*|\\d{4}-\\d\\d-\\d\\d([ T][\\d:.+-]+Z?)?')`;

/** Hides every value of the personal columns, and in the others any value that is itself personal. */
export function hidePersonal(
  bench: Workbench,
  sheet: Sheet,
  hide: (text: string, column: SheetColumn) => string,
): ReturnType<typeof replaceValues> {
  return replaceValues(bench, sheet, {
    where: (cell, { personal, type }) => {
      if (personal) return 'true';
      return ['text', 'json', 'nested'].includes(familyOf(type)) ? mayBePersonal(cell) : undefined;
    },
    replace: (text, column) => (column.personal || personalPartOf(text) ? hide(text, column) : undefined),
  });
}
