import { groupBy } from '../../catalog/names.ts';
import { type Sentence, say } from '../../catalog/sentence.ts';
import { literal, quote } from '../duckdb/dialect.ts';
import type { DuckdbSession } from '../duckdb/session.ts';
import type { Row } from '../engine.ts';
import { Unverifiable } from '../errors.ts';
import type { Access } from './access.ts';
import { CALENDAR_KEYS, calendarOf, type LegacyColumn } from './calendar.ts';
import { mapConcurrently } from './concurrency.ts';
import { ELEMENT, type Footer, toFooter } from './footer.ts';
import { GEOPARQUET_KEY, geoLayoutOf } from './geometry.ts';
import type { DataFile } from './listing.ts';
import { fileNumber, type Part, pathLiteral } from './part.ts';
import { fileSentence } from './path-sentence.ts';

export interface ParquetPart<File extends DataFile = DataFile> extends Part {
  files: File[];
  footer: Footer;
  /** The footer's, where the columns were rebased. */
  legacy?: Footer['legacy'];
}

export type ParquetOpener = Pick<ParquetReader, 'open'>;

const MOST_REMEMBERED = 200_000;
/** DuckDB holds about 100 KB for each file of a statement until it ends. */
export const FILES_PER_STATEMENT = 250;

const listOf = (paths: string[]): string => `[${paths.map(pathLiteral).join(', ')}]`;

export function parquetScan(paths: string[]): string {
  return `read_parquet(${listOf(paths)}, hive_partitioning = false)`;
}

/** Groups Parquet files by schema, and remembers what it learns for as long as a file is unchanged. */
export class ParquetReader {
  private readonly byFile = new Map<string, Footer>();
  private readonly bySchema = new Map<string, Footer>();
  private readonly alterations = new Map<string, string | undefined>();

  /** This reads only footers. The parts' scans work only if DuckDB can open the files. */
  async parts<File extends DataFile>(access: Access, files: File[]): Promise<ParquetPart<File>[]> {
    const footers = await this.footersOf(access, files);
    return [...groupBy(files, (file) => footers.get(file.identity) as Footer)].flatMap(([footer, group]) => {
      const columns = footer.columns.map((column) => ({ ...column, sql: quote(column.name) }));
      // A stored column of this name hides the one that tells the files apart.
      const scans = columns.some(({ name }) => name.toLowerCase() === 'file_index')
        ? group.map((file) => [file])
        : [group];
      return scans.map((together) => ({
        files: together,
        scan: parquetScan(together.map(({ path }) => path)),
        columns,
        footer,
      }));
    });
  }

  /** Parts that can be scanned, with dates and timestamps as Spark reads them back. */
  async open<File extends DataFile>(access: Access, files: File[], isSample: boolean): Promise<ParquetPart<File>[]> {
    const parts = await this.openAsStored(access, files, isSample);
    return mapConcurrently(parts, (part) => rebased(access.session, part, isSample), 1);
  }

  /** Unless the parts are only sampled, a column whose values the reader would alter is marked. */
  async openAsStored<File extends DataFile>(
    access: Access,
    files: File[],
    isSample: boolean,
  ): Promise<ParquetPart<File>[]> {
    const parts = await this.parts(
      access,
      await mapConcurrently(files, (file) => file.storage.scannable(file, access.folder)),
    );
    for (const part of isSample ? [] : parts) await this.screen(part, access.signal);
    return parts;
  }

  /** This reads the columns that may hold nanoseconds in full. */
  private async screen({ files, columns, footer }: ParquetPart, signal: AbortSignal): Promise<void> {
    for (const position of new Set(footer.nanoseconds)) {
      const column = columns[position] as Part['columns'][number];
      for (const file of files) {
        const id = `${file.identity}:${position}`;
        if (!this.alterations.has(id)) {
          const { findAlteredTimestamp } = await import('./nanoseconds.ts');
          this.alterations.set(id, await findAlteredTimestamp(file, position, signal));
        }
        column.unreadable ??= this.alterations.get(id);
      }
    }
  }

  private async footersOf(access: Access, files: DataFile[]): Promise<Map<string, Footer | undefined>> {
    if (this.byFile.size > MOST_REMEMBERED) for (const memory of [this.byFile, this.alterations]) memory.clear();
    const footers = new Map(files.map(({ identity }) => [identity, this.byFile.get(identity)]));
    const byIdentity = new Map(files.map((file) => [file.identity, file]));
    const unknown = [...byIdentity.values()].filter(({ identity }) => !footers.get(identity));
    for (let first = 0; first < unknown.length; first += FILES_PER_STATEMENT) {
      for (const [identity, footer] of await this.readFooters(
        access,
        unknown.slice(first, first + FILES_PER_STATEMENT),
      ))
        for (const memory of [footers, this.byFile]) memory.set(identity, footer);
    }
    return footers;
  }

  /** By the files' identities. */
  private async readFooters({ session, folder }: Access, files: DataFile[]): Promise<Map<string, Footer>> {
    const sources = await mapConcurrently(files, async (file) => ({
      file,
      path: await file.storage.footer(file, folder),
    }));
    const read = (paths: string[]): Promise<Row[]> =>
      // One cell for each file, since taking cells from the driver costs more than reading the footers.
      // The first element is the root.
      session.rows(`SELECT file_name, to_json(list(${ELEMENT} ORDER BY column_id)[2:])
        FROM parquet_schema(${listOf(paths)}) GROUP BY file_name`);
    const rows = await read(sources.map(({ path }) => path)).catch(async (error: unknown) => {
      for (const { file, path } of sources) await naming(fileSentence(file), read([path]));
      throw error;
    });
    const byPath = new Map(rows.map(([path, elements]) => [path, elements]));
    const marks = await marksOf(
      session,
      sources.map(({ path }) => path),
    );
    const footers = new Map<string, Footer>();
    for (const { file, path } of sources) {
      const elements = byPath.get(path);
      if (!elements) throw new Unverifiable(say`${fileSentence(file)} has a name that the reader cannot open.`);
      const own = marks.get(path) ?? new Map<string, string>();
      const calendar = calendarOf(own);
      const schema = elements + JSON.stringify([calendar, geoLayoutOf(own.get(GEOPARQUET_KEY))]);
      const footer =
        this.bySchema.get(schema) ??
        toFooter(
          JSON.parse(elements),
          await naming(fileSentence(file), session.describe(`SELECT * FROM ${parquetScan([path])}`)),
          calendar,
        );
      this.bySchema.set(schema, footer);
      footers.set(file.identity, footer);
    }
    return footers;
  }
}

/** For each file, those of its footer's keys that bear on how it is read. */
async function marksOf(session: DuckdbSession, paths: string[]): Promise<Map<string, Map<string, string>>> {
  const marks = await session.rows(`SELECT file_name, CAST(key AS VARCHAR) AS name, hex(value)
    FROM parquet_kv_metadata(${listOf(paths)}) WHERE name IN (${[...CALENDAR_KEYS, GEOPARQUET_KEY].map(literal).join(', ')})`);
  return new Map(
    [...groupBy(marks, ([path]) => path as string)].map(([path, own]) => [
      path,
      new Map(own.map(([, key, value]) => [key as string, Buffer.from(value ?? '', 'hex').toString()])),
    ]),
  );
}

/** Where the writer's zone is in doubt, this reads the timestamps in full, to see whether any depends on it. */
async function rebased<File extends DataFile>(
  session: DuckdbSession,
  part: ParquetPart<File>,
  isSample: boolean,
): Promise<ParquetPart<File>> {
  const { legacy } = part.footer;
  if (!legacy) return part;
  const columns: Part['columns'] = [];
  for (const [position, stored] of part.columns.entries()) {
    const own = legacy[position] as LegacyColumn;
    const column = { ...stored, sql: own.rebased(stored.sql) };
    columns.push(column);
    const inexact = isSample || column.unreadable ? undefined : own.inexact(stored.sql);
    if (!inexact) continue;
    const [found] = await session.rows(`SELECT ${fileNumber(part)} FROM ${part.scan} WHERE ${inexact} LIMIT 1`);
    if (found)
      column.unreadable = `${fileSentence(part.files[Number(found[0])] as File)} holds a timestamp before 1900 in Spark's legacy calendar, and ${own.obstacle}`;
  }
  return { ...part, columns, legacy };
}

export function naming<T>(name: Sentence, reading: Promise<T>): Promise<T> {
  return reading.catch((error: unknown) => {
    if (!(error instanceof Unverifiable)) throw error;
    throw new Unverifiable(say`${name} is damaged or is not readable Parquet. ${error.sentence}`);
  });
}
