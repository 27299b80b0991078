import { groupBy } from '../../catalog/names.ts';
import type { Column } from '../../catalog/table.ts';
import { quote } from '../duckdb/dialect.ts';
import type { DuckdbSession } from '../duckdb/session.ts';
import type { Row } from '../engine.ts';
import { messageOf, Unverifiable } from '../errors.ts';
import type { DataFile } from './listing.ts';
import { type Part, pathLiteral } from './part.ts';

interface Footer {
  /** Equal for files of one schema. */
  signature: string;
  /** Top-level columns, by position, that hold a decimal too wide for the reader. */
  tooWide: number[];
  /** Top-level columns, by position, whose nanoseconds the reader drops. */
  nanoseconds: number[];
}

const WIDEST_DECIMAL = 38;
const MOST_REMEMBERED = 200_000;

const pathsOf = (files: DataFile[]): string => `[${files.map((file) => pathLiteral(file.path)).join(', ')}]`;
const scanOf = (files: DataFile[]): string => `read_parquet(${pathsOf(files)}, hive_partitioning = false)`;

function toFooter(elements: Row[]): Footer {
  const footer: Footer = {
    signature: JSON.stringify(elements.slice(1).map((row) => row.slice(1))),
    tooWide: [],
    nanoseconds: [],
  };
  let [position, pending] = [-1, 0];
  for (const [, , type, children, precision, logical] of elements.slice(1)) {
    if (pending === 0) position++;
    pending = Math.max(pending, 1) - 1 + Number(children);
    if (Number(precision) > WIDEST_DECIMAL) footer.tooWide.push(position);
    if (type === 'INT96' || /isAdjustedToUTC=1.*NanoSeconds/.test(logical ?? '')) footer.nanoseconds.push(position);
  }
  return footer;
}

/** Groups Parquet files by schema, and remembers what it learns for as long as a file is unchanged. */
export class ParquetReader {
  private readonly footers = new Map<string, Footer>();
  private readonly columns = new Map<string, Column[]>();
  private readonly alterations = new Map<string, string | undefined>();

  async parts(session: DuckdbSession, files: DataFile[]): Promise<Part[]> {
    const footers = await this.footersOf(session, files);
    const parts: Part[] = [];
    for (const [signature, group] of groupBy(files, (file) => footers.get(file)?.signature ?? '')) {
      const sample = group.slice(0, 1);
      const described =
        this.columns.get(signature) ?? (await this.naming(sample, session.describe(`SELECT * FROM ${scanOf(sample)}`)));
      this.columns.set(signature, described);
      const { tooWide } = footers.get(group[0] as DataFile) as Footer;
      const columns = described.map((column, position) => ({
        ...column,
        sql: quote(column.name),
        unreadable: tooWide.includes(position)
          ? `it is a decimal of more than ${WIDEST_DECIMAL} digits, which the reader would round`
          : undefined,
      }));
      // A stored column of this name hides the one that tells the files apart.
      const scans = described.some(({ name }) => name.toLowerCase() === 'file_index')
        ? group.map((file) => [file])
        : [group];
      parts.push(...scans.map((together) => ({ files: together, scan: scanOf(together), columns })));
    }
    return parts;
  }

  /** Marks the timestamp columns in which the reader would alter a value. This reads those columns in full. */
  async screen(parts: Part[]): Promise<void> {
    for (const { files, columns } of parts) {
      for (const file of files) {
        for (const position of new Set(this.footers.get(file.identity)?.nanoseconds)) {
          const column = columns[position] as Column;
          const id = `${file.identity}:${position}`;
          if (!this.alterations.has(id)) {
            const { findAlteredTimestamp } = await import('./nanoseconds.ts');
            this.alterations.set(id, await findAlteredTimestamp(file, position));
          }
          column.unreadable ??= this.alterations.get(id);
        }
      }
    }
  }

  private async footersOf(session: DuckdbSession, files: DataFile[]): Promise<Map<DataFile, Footer | undefined>> {
    if (this.footers.size > MOST_REMEMBERED) for (const memory of [this.footers, this.alterations]) memory.clear();
    const read = (some: DataFile[]): Promise<Row[]> =>
      session.rows(`SELECT file_name, name, type, num_children, precision, logical_type, scale, converted_type,
        repetition_type = 'REPEATED', duckdb_type FROM parquet_schema(${pathsOf(some)}) ORDER BY file_name, column_id`);
    const unknown = files.filter((file) => !this.footers.has(file.identity));
    if (unknown.length > 0) {
      const elements = await read(unknown).catch(async (error: unknown) => {
        for (const file of unknown) await this.naming([file], read([file]));
        throw error;
      });
      const byPath = groupBy(elements, ([path]) => path);
      for (const file of unknown) {
        const own = byPath.get(file.path);
        if (!own) throw new Unverifiable(`${file.name} has a name that the reader cannot open.`);
        this.footers.set(file.identity, toFooter(own));
      }
    }
    return new Map(files.map((file) => [file, this.footers.get(file.identity)]));
  }

  private naming<T>([file]: DataFile[], reading: Promise<T>): Promise<T> {
    return reading.catch((error: unknown) => {
      if (!(error instanceof Unverifiable)) throw error;
      throw new Unverifiable(`${file?.name} is damaged or is not readable Parquet (${messageOf(error)}).`);
    });
  }
}
