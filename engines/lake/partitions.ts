import { say, words } from '../../catalog/sentence.ts';
import { LAYOUTS, observe } from '../../catalog/spelling.ts';
import type { Reading } from '../../catalog/table.ts';
import { noSpellings } from '../../catalog/types.ts';
import { duckdbDialect, literal } from '../duckdb/dialect.ts';
import type { DuckdbSession } from '../duckdb/session.ts';
import type { Snapshot } from '../engine.ts';
import { Unverifiable } from '../errors.ts';
import type { DataFile } from './listing.ts';
import { fileNumber, type Part } from './part.ts';
import { fileSentence } from './path-sentence.ts';

export function partitionsOf(files: Pick<DataFile, 'partition'>[]): Snapshot['partitions'] {
  const columns = [...new Set(files.flatMap((file) => [...file.partition.keys()]))];
  const lists = new Set(
    files.map((file) => JSON.stringify(columns.map((column) => file.partition.get(column) ?? null))),
  );
  return columns.length > 0 ? { columns, values: [...lists].map((list) => JSON.parse(list)) } : undefined;
}

/** SQL for the text that a row's path gives the column. */
export function pathValue(part: Part, column: string): string {
  const yielded = part.pathColumns?.get(column);
  if (yielded) return yielded;
  const values = part.files
    .map((file) => file.partition.get(column) ?? null)
    .map((value) => (value === null ? 'NULL' : literal(value)));
  return `CAST([${values.join(', ')}][${fileNumber(part)} + 1] AS VARCHAR)`;
}

/** A type that lets a `where` compare the values as people expect, and prints every one of them back unchanged. */
function faithfulType(values: string[]): string {
  if (values.every((value) => /^(0|-?[1-9]\d{0,17})$/.test(value))) return 'BIGINT';
  const isDate = (value: string): boolean =>
    /^[1-9]\d{3}-\d\d-\d\d$/.test(value) && new Date(value).toJSON()?.startsWith(value) === true;
  return values.every(isDate) ? 'DATE' : 'VARCHAR';
}

const storedIn = (part: Part, column: string): Part['columns'][number] | undefined =>
  part.columns.find(({ name }) => name.toLowerCase() === column.toLowerCase());

/** Adds the columns that only the paths hold. They have no type of their own, and take their partner's. */
export function withPathColumns(parts: Part[]): Part[] {
  const files = parts.flatMap((part) => part.files);
  // A path is taken to be spelled as the text files below it are.
  const ofText = parts.flatMap((part) => part.layouts ?? []);
  const layouts = ofText.length > 0 ? ofText : [LAYOUTS.paths];
  const columns = (partitionsOf(files)?.columns ?? []).map((name) => {
    const values = files.flatMap((file) => file.partition.get(name) ?? []);
    const counts = noSpellings();
    for (const value of new Set(values)) observe(counts, value, false);
    const spelling = Object.fromEntries(layouts.map((layout) => [layout, counts]));
    return { name, nativeType: faithfulType(values), type: { kind: 'text' as const, untyped: true, spelling } };
  });
  return parts.map((part) => {
    const added = columns.filter(({ name }) => !storedIn(part, name));
    const fromPath = added.map((column) => ({
      ...column,
      sql: `CAST(${pathValue(part, column.name)} AS ${column.nativeType})`,
    }));
    return { ...part, columns: [...part.columns, ...fromPath] };
  });
}

/** Readers differ on whether the path or the file wins, so the two must agree. */
export async function requirePathsToAgree(session: DuckdbSession, part: Part): Promise<void> {
  for (const name of partitionsOf(part.files)?.columns ?? []) {
    const column = storedIn(part, name);
    if (!column) continue;
    const path = pathValue(part, name);
    const text = duckdbDialect.text({ value: { sql: column.sql, column }, peer: column.type });
    // A cast may round, so it counts only when the path has the stored value's size and no more digits.
    const digits = (sql: string): string => `length(trim(regexp_replace(${sql}, '\\D', '', 'g'), '0'))`;
    const sameValue = `TRY_CAST(${path} AS ${column.nativeType}) = ${column.sql} AND ${digits(path)} <= ${digits(text)}
      AND (TRY_CAST(${path} AS DOUBLE) = TRY_CAST(${text} AS DOUBLE)) IS NOT FALSE`;
    const agrees = [
      `${text} IS NOT DISTINCT FROM ${path}`,
      `(${path} IS NULL AND ${text} = '')`,
      `(${path} = 'NULL' AND ${text} IS NULL)`,
    ];
    if (column.type.kind !== 'text') agrees.push(`(${sameValue})`);
    const file = fileNumber(part);
    const declares = `[${part.files.map((one) => one.partition.has(name)).join(', ')}][${file} + 1]`;
    const [[index] = []] = await session.rows(
      `SELECT ${file} FROM ${part.scan} WHERE ${declares} AND (${agrees.join(' OR ')}) IS NOT TRUE LIMIT 1`,
    );
    if (index !== undefined) {
      throw new Unverifiable(
        say`${fileSentence(part.files[Number(index)] as DataFile)} stores a value of ${words(name)} that contradicts its partition path.`,
      );
    }
  }
}

/** The partner's columns that the files themselves should hold. */
export function withoutPathColumns<T extends Reading>(reading: T, files: DataFile[]): T {
  const inPath = new Set(partitionsOf(files)?.columns.map((name) => name.toLowerCase()));
  return { ...reading, expectedColumns: reading.expectedColumns.filter(({ name }) => !inPath.has(name.toLowerCase())) };
}
