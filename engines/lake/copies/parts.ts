import { groupBy } from '../../../catalog/names.ts';
import { type Sentence, say, words } from '../../../catalog/sentence.ts';
import { isDiskFull, Unverifiable } from '../../errors.ts';
import type { Access } from '../access.ts';
import { mapConcurrently } from '../concurrency.ts';
import type { DataFile } from '../listing.ts';
import { type ParquetPart, ParquetReader } from '../parquet.ts';
import { fileSentence, someSentences } from '../path-sentence.ts';
import type { CopiedColumn } from './column.ts';
import { copyFile } from './copy.ts';
import type { Source, SourceFormat } from './source.ts';
import { schemaOf } from './writer.ts';

/*
 * A format that DuckDB cannot scan is read by way of exact copies in Parquet, which last as long as the snapshot.
 * Each call has a `ParquetReader` of its own, since what that remembers of one copy need not be true of the next.
 */

interface Copy<File extends DataFile> {
  file: File;
  /** For each column that was copied as text, its own type. */
  spelled: CopiedColumn['spelled'][];
}

export interface Copying {
  /** The files are those of an Iceberg table. */
  isLogged?: boolean;
  /** For a sample. */
  mostRows?: (file: DataFile) => number;
}

/** Parts whose scans do not work. One copy without rows serves for all the files of a schema. */
export async function describeCopies(format: SourceFormat, access: Access, files: DataFile[]): Promise<ParquetPart[]> {
  const emptyCopies = new Map<string, Promise<DataFile>>();
  const describe = async (file: DataFile): Promise<Copy<DataFile>[]> => {
    const source = await format.open(file, false);
    if (source.columns.length === 0) return [];
    const schema = JSON.stringify(source.columns.flatMap(schemaOf));
    const empty = emptyCopies.get(schema) ?? copyFile(file, source, access, 0);
    emptyCopies.set(schema, empty);
    return [{ file: { ...(await empty), name: file.name, partition: file.partition }, spelled: spelledIn(source) }];
  };
  const copies = await mapConcurrently(files, (file) => orDamaged(describe(file), format, file, access));
  return partsOf(files, copies.flat(), (some) => new ParquetReader().parts(access, some));
}

export async function openCopies<File extends DataFile>(
  format: SourceFormat,
  access: Access,
  files: File[],
  notes: Sentence[],
  { isLogged = false, mostRows }: Copying,
): Promise<ParquetPart<File>[]> {
  const copies: Copy<File>[] = [];
  const warned: { warning: string; file: File }[] = [];
  for (const file of files) {
    const source = await orDamaged(format.open(file, isLogged), format, file, access);
    // Hive and Spark leave such a file for a task that had no rows.
    if (source.columns.length === 0 && !isLogged) continue;
    const copy = await orDamaged(copyFile(file, source, access, mostRows?.(file)), format, file, access);
    copies.push({ file: copy, spelled: spelledIn(source) });
    for (const warning of source.warnings) warned.push({ warning, file });
  }
  for (const [warning, own] of groupBy(warned, (one) => one.warning))
    notes.push(say`${words(warning)}: ${someSentences(own.map(({ file }) => fileSentence(file)))}.`);
  // Iceberg's engines ignore Spark's mark for its old calendar.
  const open = isLogged ? 'openAsStored' : 'open';
  return partsOf(files, copies, (some) => new ParquetReader()[open](access, some, mostRows !== undefined));
}

const spelledIn = ({ columns }: Source): Copy<DataFile>['spelled'] => columns.map(({ spelled }) => spelled);

async function orDamaged<T>(work: Promise<T>, { label }: SourceFormat, file: DataFile, { signal }: Access): Promise<T> {
  try {
    return await work;
  } catch (error) {
    // A failure of the system, unlike a decoder's, names its call.
    if (error instanceof Unverifiable || isDiskFull(error) || 'syscall' in Object(error)) throw error;
    throw new Unverifiable(say`${fileSentence(file)} is damaged or is not readable ${words(label)}.`);
  } finally {
    signal.throwIfAborted();
  }
}

/** A column that was copied as text gets its own type back. */
async function partsOf<File extends DataFile>(
  [first]: DataFile[],
  copies: Copy<File>[],
  open: (files: File[]) => Promise<ParquetPart<File>[]>,
): Promise<ParquetPart<File>[]> {
  if (first && copies.length === 0) throw new Unverifiable(say`${fileSentence(first)} has no columns.`);
  const parts: ParquetPart<File>[] = [];
  for (const alike of groupBy(copies, ({ spelled }) => JSON.stringify(spelled)).values()) {
    for (const part of await open(alike.map(({ file }) => file))) {
      const columns = part.columns.map((column, position) => {
        const type = alike[0]?.spelled[position];
        return type ? { ...column, type, nativeType: type.kind.toUpperCase(), asText: true } : column;
      });
      parts.push({ ...part, columns });
    }
  }
  return parts;
}
