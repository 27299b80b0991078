import { randomUUID } from 'node:crypto';
import { Interrupted, ServerDown, Unverifiable } from '../errors.ts';
import type { Access } from './access.ts';
import { FILES_PER_STATEMENT, parquetScan } from './parquet.ts';
import { fileNumber, type Part, ROW_NUMBER } from './part.ts';
import { partitionsOf, pathValue } from './partitions.ts';

/*
 * Opening a small Parquet file costs more than reading it, and every statement opens all of a table's files again.
 * So many small files are read once, into a temporary table that only their snapshot sees.
 */

const FEWEST_FILES = 100;
const MOST_BYTES_PER_FILE = 32 * 1024;
const MOST_BYTES = 128 * 2 ** 20;

/** A table may store these in another form than the file does. */
const RESHAPED_TYPE = /VARIANT|GEOMETRY/;
const OWN_PREFIX = 'lakeproof_';

function isWorthGathering({ files, columns }: Part): boolean {
  const bytes = files.reduce((sum, file) => sum + file.bytes, 0);
  const names = columns.map(({ name }) => name.toLowerCase());
  return (
    files.length >= FEWEST_FILES &&
    bytes <= Math.min(MOST_BYTES, files.length * MOST_BYTES_PER_FILE) &&
    !columns.some(({ nativeType }) => RESHAPED_TYPE.test(nativeType)) &&
    !names.some((name) => name === ROW_NUMBER || name.startsWith(OWN_PREFIX))
  );
}

/** A part of Parquet files, with the same rows in the same order. It reads from a temporary table where that pays. */
export async function gathered({ session, signal }: Access, part: Part): Promise<Part> {
  if (!isWorthGathering(part)) return part;
  const table = `${OWN_PREFIX}files_${randomUUID().replaceAll('-', '')}`;
  const inPaths = partitionsOf(part.files)?.columns ?? [];
  const pathColumns = new Map(inPaths.map((name, at) => [name, `${OWN_PREFIX}path_${at}`]));
  try {
    for (let first = 0; first < part.files.length; first += FILES_PER_STATEMENT) {
      const start = first === 0 ? `CREATE TEMP TABLE ${table} AS` : `INSERT INTO ${table}`;
      await session.run(`${start} ${selectSome(part, first, pathColumns)}`);
    }
    return { ...part, scan: table, pathColumns };
  } catch (error) {
    signal.throwIfAborted();
    if (error instanceof Interrupted || error instanceof ServerDown || !(error instanceof Unverifiable)) throw error;
    // The fault may lie in a column that no check reads. If it does not, the check comes upon it again.
    await session.tidyUp(`DROP TABLE IF EXISTS ${table}`);
    return part;
  }
}

/** The rows of the files from `first` on, as many as one statement reads. */
function selectSome(part: Part, first: number, pathColumns: Map<string, string>): string {
  const files = part.files.slice(first, first + FILES_PER_STATEMENT);
  const some = { ...part, files };
  const columns = [
    '*',
    `CAST(${first} + ${fileNumber(some)} AS BIGINT) AS ${OWN_PREFIX}file`,
    ROW_NUMBER,
    ...[...pathColumns].map(([name, column]) => `${pathValue(some, name)} AS ${column}`),
  ];
  const rows = `SELECT ${columns.join(', ')} FROM ${parquetScan(files.map(({ path }) => path))}`;
  // Sorting is also quicker than not sorting, since DuckDB would otherwise set up storage for each file.
  return `SELECT * RENAME (${OWN_PREFIX}file AS file_index) FROM (${rows}) ORDER BY file_index, ${ROW_NUMBER}`;
}
