import { digestOf } from '../../catalog/digest.ts';
import { count, plural, someOf } from '../../cutover/wording.ts';
import { quote } from '../duckdb/dialect.ts';
import type { DuckdbSession } from '../duckdb/session.ts';
import { DuckdbSnapshot } from '../duckdb/snapshot.ts';
import { type ChangeMarks, enclose, fromClause, type PinRequest, type Rows, type Snapshot } from '../engine.ts';
import { Interrupted, Unverifiable } from '../errors.ts';
import { type DataFile, listFiles, type Place, placesIn } from './listing.ts';
import type { ParquetReader } from './parquet.ts';
import { fileNumber, type Part } from './part.ts';
import { partitionsOf, requirePathsToAgree, withPathColumns } from './partitions.ts';
import { unite } from './union.ts';

const FILE_COLUMN = 'lakeproof_file';

const listingOf = (files: DataFile[]): string => digestOf(files.map((file) => file.identity));

/** A list of files, each as it was when listed. */
export class LakeSnapshot extends DuckdbSnapshot {
  partitions: Snapshot['partitions'];
  private parts: Part[] = [];
  private readonly read = new Map<Place, DataFile[]>();

  constructor(
    session: DuckdbSession,
    private readonly request: PinRequest,
    private readonly root: string,
    private readonly parquet: ParquetReader,
  ) {
    super(session, request.folder);
  }

  async begin(): Promise<void> {
    const { subject } = this.request;
    if (typeof subject === 'string') {
      await this.mountTablesOf(subject);
      this.relation = `${enclose(subject)} q`;
      this.columns = await this.describe(`SELECT * FROM ${this.relation}`);
    } else {
      const place = { schema: subject.schema, name: subject.name, entries: subject.entries ?? [] };
      this.relation = quote(place.name);
      this.columns = await this.mount(place, this.request);
      this.partitions = partitionsOf(this.read.get(place) ?? []);
    }
    const files = [...this.read.values()].flat();
    const bytes = files.reduce((sum, file) => sum + file.bytes, 0);
    this.pin = `${plural(files.length, 'file')}, ${count(bytes)} bytes, listing ${listingOf(files).slice(0, 16)}`;
  }

  /** A segment's mark names the files that hold its rows. Finding those reads one column. */
  async changeMarks(segment: string, rows: Rows, most: number): Promise<ChangeMarks | undefined> {
    if (typeof this.request.subject === 'string') return undefined;
    const files = this.parts.flatMap((part) => part.files);
    let first = 0;
    const numbered = this.parts.map((part) => {
      const column = {
        name: FILE_COLUMN,
        nativeType: 'BIGINT',
        type: { kind: 'other' as const },
        sql: `${first} + ${fileNumber(part)}`,
      };
      first += part.files.length;
      return { ...part, columns: [...part.columns, column] };
    });
    const from = fromClause({ ...rows, relation: `(${unite(numbered).select}) ${this.relation}` });
    const found = await this.session.rows(
      `SELECT ${segment}, count(*), to_json(list_sort(list(DISTINCT ${FILE_COLUMN}))) ${from} GROUP BY 1 LIMIT ${most + 1}`,
    );
    const markOf = (numbers: number[]): string => listingOf(numbers.map((number) => files[number] as DataFile));
    if (found.length > most) return undefined;
    return new Map(
      found.map(([name = null, count, numbers]) => [
        name,
        { mark: markOf(JSON.parse(numbers as string)), rows: Number(count) },
      ]),
    );
  }

  verify(): Promise<void> {
    for (const [place, files] of this.read) {
      if (listingOf(listFiles(this.root, place).files) !== listingOf(files)) {
        return Promise.reject(new Interrupted(`The files of ${place.name} changed while they were being read.`));
      }
    }
    return Promise.resolve();
  }

  release(): Promise<void> {
    this.session.close();
    return Promise.resolve();
  }

  /** Makes a table's files a view that only this snapshot sees. */
  private async mount(place: Place, request: PinRequest): Promise<Snapshot['columns']> {
    const { files, hidden } = listFiles(this.root, place);
    this.read.set(place, files);
    if (hidden.length > 0)
      this.notes.push(`Files whose names start with _ or . were left out, as Spark and Hive do: ${someOf(hidden)}.`);
    const parts = await this.parquet.parts(
      this.session,
      files.filter((file) => file.format === 'parquet'),
    );
    if (!request.sampleRows) await this.parquet.screen(parts);
    const texts = files.filter((file) => file.format !== 'parquet');
    if (texts.length > 0) {
      const { textParts } = await import('./text-files.ts');
      const inPath = new Set(partitionsOf(texts)?.columns.map((name) => name.toLowerCase()));
      const expectedColumns = request.expectedColumns.filter(({ name }) => !inPath.has(name.toLowerCase()));
      parts.push(...(await textParts(texts, { ...request, expectedColumns }, this.notes)));
    }
    for (const part of request.sampleRows ? [] : parts) await requirePathsToAgree(this.session, part);
    this.parts = withPathColumns(parts);
    const { select, columns, notes } = unite(this.parts);
    this.notes.push(...notes);
    // Not kept among the statements: its paths hold the values of the partition columns.
    await this.session.run(`CREATE TEMP VIEW ${quote(place.name)} AS ${select}`);
    return columns;
  }

  /** A query names the tables at the top of the lake. It gets them through the same exact readers. */
  private async mountTablesOf(query: string): Promise<void> {
    const named = new Set(this.session.tablesIn(query).map((name) => name.toLowerCase()));
    const places = placesIn(this.root, '').filter((place) => named.has(place.name.toLowerCase()));
    for (const place of places) {
      const unreadable = (await this.mount(place, { ...this.request, expectedColumns: [] })).find(
        (column) => column.unreadable,
      );
      if (unreadable)
        throw new Unverifiable(`${place.name}.${unreadable.name} cannot be read exactly: ${unreadable.unreadable}.`);
    }
    if (/\bread_(csv|json|parquet)|\.(csv|parquet|jsonl?)'/i.test(query)) {
      this.notes.push("The query opens files itself, so DuckDB's guesses about their types apply.");
    }
  }
}
