import { createReadStream, createWriteStream } from 'node:fs';
import { extname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { familyOf, type LogicalType } from '../../catalog/types.ts';
import { cellsOf, type Sheet } from '../../checks/warehouse/sheet.ts';
import { typed } from '../../checks/warehouse/typing.ts';
import type { Workbench } from '../../checks/warehouse/workbench.ts';
import { literal } from '../../engines/duckdb/dialect.ts';
import type { Row } from '../../engines/engine.ts';
import { newFile } from '../../engines/scratch.ts';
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

/** A number is written with all its digits, which passing through JavaScript's would lose. */
export function jsonValue(text: string | null | undefined, type: LogicalType): string {
  const isBare = familyOf(type) === 'number' && /^(true|false|-?(0|[1-9]\d*)(\.\d+)?(e[+-]?\d+)?)$/i.test(text ?? '');
  return isBare ? (text as string) : JSON.stringify(text ?? null);
}

export async function* csvText(bench: Workbench, sheet: Sheet): AsyncGenerator<string> {
  yield csvLine(sheet.columns.map(({ name }) => name));
  for await (const page of rowsOf(bench, sheet)) yield page.map(csvLine).join('');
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
