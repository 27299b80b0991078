import { createReadStream, createWriteStream } from 'node:fs';
import { extname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { familyOf, type LogicalType } from '../../catalog/types.ts';
import { literal } from '../../engines/duckdb/dialect.ts';
import type { Row } from '../../engines/engine.ts';
import { newFile } from '../../engines/scratch.ts';
import { typed } from '../../tools/query/typing.ts';
import { cellsOf, type Sheet } from '../../tools/sheet.ts';
import type { Workbench } from '../../tools/workbench.ts';
import { UsageError } from '../errors.ts';
import { csvLine } from './csv.ts';
import type { OutputFile } from './output-file.ts';

export type SheetFormat = 'csv' | 'jsonl' | 'parquet';

export function sheetFormat(path: string): SheetFormat {
  const ending = extname(path).toLowerCase().slice(1).replace('ndjson', 'jsonl');
  if (ending === 'csv' || ending === 'jsonl' || ending === 'parquet') return ending;
  throw new UsageError(`The name ${path} must end in .csv, .jsonl or .parquet.`);
}

export function rowsOf(bench: Workbench, sheet: Sheet): AsyncGenerator<Row[]> {
  return bench.pages(sheet.table, cellsOf(sheet).join(', '));
}

/** Engines send nested values as arrays of texts. Here fields get their names back, and numbers lose their quotes. */
function nestedJson(value: unknown, type: LogicalType): string {
  if (!Array.isArray(value)) return typeof value === 'string' ? jsonValue(value, type) : JSON.stringify(value);
  const member = (name: unknown, item: unknown, own: LogicalType): string =>
    `${JSON.stringify(typeof name === 'string' ? name : JSON.stringify(name))}:${nestedJson(item, own)}`;
  if (type.kind === 'struct')
    return `{${type.fields.map((field, at) => member(field.name, value[at] ?? null, field.type))}}`;
  if (type.kind === 'map') return `{${value.map(([key, item]) => member(key, item, type.value))}}`;
  return `[${value.map((item) => nestedJson(item, type.kind === 'array' ? type.element : type))}]`;
}

/** A number is written with all its digits, which passing through JavaScript's would lose. */
export function jsonValue(text: string | null | undefined, type: LogicalType): string {
  if (text === null || text === undefined) return 'null';
  const family = familyOf(type);
  if (type.kind === 'boolean') return String(text === 'true' || text === '1');
  if (family === 'number' && /^-?(0|[1-9]\d*)(\.\d+)?(e[+-]?\d+)?$/i.test(text)) return text;
  if (family !== 'json' && family !== 'nested') return JSON.stringify(text);
  try {
    const value: unknown = JSON.parse(text);
    return family === 'json' ? text.replace(/[\r\n]/g, ' ') : nestedJson(value, type);
  } catch {
    // PostgreSQL spells a record in a way of its own.
    return JSON.stringify(text);
  }
}

export async function* csvText(bench: Workbench, sheet: Sheet): AsyncGenerator<string> {
  const cells = (row: Row): Row =>
    sheet.columns.map(({ type }, at) => {
      const cell = row[at] ?? null;
      return familyOf(type) === 'nested' && cell?.startsWith('[') ? jsonValue(cell, type) : cell;
    });
  yield csvLine(sheet.columns.map(({ name }) => name));
  for await (const page of rowsOf(bench, sheet)) yield page.map((row) => csvLine(cells(row))).join('');
}

async function* jsonLines(bench: Workbench, sheet: Sheet): AsyncGenerator<string> {
  const line = (row: Row): string =>
    `{${sheet.columns.map(({ name, type }, at) => `${JSON.stringify(name)}:${jsonValue(row[at], type)}`)}}\n`;
  for await (const page of rowsOf(bench, sheet)) yield page.map(line).join('');
}

/** The workbench may write only inside its folder, and the draft keeps its mode. */
export async function draftParquet(bench: Workbench, select: string, file: OutputFile): Promise<void> {
  const written = newFile(bench.workspace.folder);
  await bench.run(`COPY (${select}) TO ${literal(written)} (FORMAT parquet, USE_TMP_FILE false)`);
  await pipeline(createReadStream(written), createWriteStream(file.draft));
}

/**
 * Fills the file's draft in the format that its name says, and returns what a reader should know.
 * The rows are those of `part`, a table like the sheet's, so that all parts of a sheet get the same types.
 */
export async function draftSheet(
  bench: Workbench,
  sheet: Sheet,
  file: OutputFile,
  part = sheet.table,
): Promise<string[]> {
  const format = sheetFormat(file.path);
  if (format === 'csv') {
    await pipeline(csvText(bench, { ...sheet, table: part }), createWriteStream(file.draft));
    return [];
  }
  const { columns, items, notes } = await typed(bench, sheet);
  if (format === 'jsonl') await pipeline(jsonLines(bench, { table: part, columns }), createWriteStream(file.draft));
  else await draftParquet(bench, `SELECT ${items} FROM ${part}`, file);
  return notes;
}
