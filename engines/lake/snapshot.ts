import { digestOf } from '../../catalog/digest.ts';
import { bareName } from '../../catalog/names.ts';
import { outside, say, words } from '../../catalog/sentence.ts';
import type { TableName, TableReadings } from '../../catalog/table.ts';
import { count, plural } from '../../cutover/wording.ts';
import { namesIn } from '../duckdb/comparisons.ts';
import { quote } from '../duckdb/dialect.ts';
import { MissingTable, opensFiles } from '../duckdb/failures.ts';
import { DuckdbSnapshot } from '../duckdb/snapshot.ts';
import type { ChangeMarks, Mention, PinRequest, Rendering, Rows, Snapshot } from '../engine.ts';
import { Interrupted, ServerDown, StateGone, Unverifiable } from '../errors.ts';
import type { Identity } from '../identity.ts';
import type { LineStream } from '../line-stream.ts';
import { Replay } from '../replay.ts';
import { thinned } from '../spread.ts';
import { allRows } from '../sql/select.ts';
import { enclose } from '../sql/values.ts';
import type { Access } from './access.ts';
import { FILE_FORMATS } from './formats/registry.ts';
import { csv, jsonl } from './formats/text.ts';
import { identifyInLake } from './identity.ts';
import type { Place } from './lake.ts';
import type { Mounted } from './mount.ts';
import { fileNumber } from './part.ts';
import { QueryViews } from './query-views.ts';
import { spreadInLake } from './spread.ts';
import type { Tables } from './tables.ts';
import { tokenOf } from './token.ts';
import { unite } from './union.ts';

const FILE_COLUMN = 'lakeproof_file';

const listingOf = (files: Mounted['files']): string => digestOf(files.map((file) => file.identity));

/** A list of files, each as it was when listed. */
export class LakeSnapshot extends DuckdbSnapshot {
  readonly family = 'lake';
  partitions: Snapshot['partitions'];
  layout: Snapshot['layout'];
  rivals: Snapshot['rivals'];
  private readonly mounted = new Map<string, Mounted>();
  private readonly replay = new Replay();
  private readonly views: QueryViews;

  constructor(
    private readonly access: Access,
    private readonly request: PinRequest,
    private readonly tables: Tables,
  ) {
    super(access.session, request.folder);
    this.views = new QueryViews(access.session);
  }

  async begin(): Promise<void> {
    const { token, signal } = this.request;
    if (token === undefined) return this.mountSubject();
    try {
      await this.mountSubject();
    } catch (error) {
      signal.throwIfAborted();
      // The token's giver could read this state, so whatever stands in the way has come since, or is only here.
      throw error instanceof Unverifiable ? new StateGone(error.sentence) : error;
    }
    if ((await this.token()) !== token)
      throw new StateGone('The files are not the ones that were pinned. They have changed, or are on another disk.');
  }

  /** A query may open files itself, and a sample leaves files out, so neither has a token. */
  async token(): Promise<string | undefined> {
    const { subject, sampleRows } = this.request;
    const [table] = this.mounted.values();
    if (!table || typeof subject === 'string' || sampleRows !== undefined) return undefined;
    return tokenOf(table, this.columns);
  }

  private async mountSubject(): Promise<void> {
    const { subject } = this.request;
    if (typeof subject === 'string') {
      this.columns = await this.mountQuery(subject, this.request.tableReadings ?? []);
      if (opensFiles(subject))
        this.notes.push(say`The query opens files itself, so DuckDB's guesses about their types apply.`);
    } else {
      const place = { schema: subject.schema, name: subject.name, entries: subject.entries ?? [] };
      this.relation = quote(place.name);
      this.columns = await this.mount(place, this.request, { label: place.name, view: this.relation });
      this.partitions = this.mounted.get(place.name)?.partitions;
    }
    const versions = [...this.mounted].flatMap(([name, { log }]) =>
      log ? [typeof subject === 'string' ? `${name} at ${log.version}` : log.version] : [],
    );
    this.rivals = [...this.mounted.values()].flatMap(({ parts }) => parts.flatMap(({ rivals = [] }) => rivals));
    const files = [...this.mounted.values()].flatMap((table) => table.files);
    const bytes = files.reduce((sum, file) => sum + file.bytes, 0);
    const listing = `${plural(files.length, 'file')}, ${count(bytes)} bytes, listing ${listingOf(files).slice(0, 16)}`;
    this.pin = [...versions, listing].join(', ');
  }

  identify(): Promise<Identity> {
    const { subject } = this.request;
    const query = typeof subject === 'string' ? subject : undefined;
    return identifyInLake([...this.mounted.values()], this.access.storageOf, query);
  }

  heeds(option: string): boolean {
    const formats = [...this.mounted.values()].flatMap((table) => table.formats);
    const texts = FILE_FORMATS.filter(
      ({ name, loadReader }) => loadReader === csv.loadReader && formats.includes(name),
    );
    return option.startsWith('csv.') && texts.some((format) => format !== jsonl || option === 'csv.encoding');
  }

  namesIn(condition: string): Promise<Mention[]> {
    return namesIn(this.session, condition);
  }

  override stream(values: Rendering[], rows: Rows): LineStream {
    return this.replay.stream(values, rows, () => super.stream(values, rows));
  }

  spread(wanted: number): Promise<Rows[]> {
    const [table] = this.mounted.values();
    const isTable = table && typeof this.request.subject !== 'string';
    return isTable ? spreadInLake(this, this.session, table.parts, wanted) : thinned(this, this.relation, wanted);
  }

  /** A segment's mark names the files that hold its rows. Finding those reads one column. */
  async changeMarks(segment: string, rows: Rows, most: number): Promise<ChangeMarks | undefined> {
    const [table] = this.mounted.values();
    if (!table || typeof this.request.subject === 'string') return undefined;
    const marks = table.parts.flatMap((part) => part.files.map(table.markOf));
    let first = 0;
    const numbered = table.parts.map((part) => {
      const column = {
        name: FILE_COLUMN,
        nativeType: 'BIGINT',
        type: { kind: 'other' as const },
        sql: `${first} + ${fileNumber(part)}`,
      };
      first += part.files.length;
      return { ...part, columns: [...part.columns, column] };
    });
    const select = this.dialect.render({
      ...rows,
      columns: [segment, 'count(*)', `to_json(list_sort(list(DISTINCT ${FILE_COLUMN})))`],
      relation: `(${unite(numbered).select}) ${this.relation}`,
      groupBy: [segment],
      limit: most + 1,
    });
    const found = await this.session.rows(select);
    const markOf = (numbers: number[]): string => digestOf(numbers.map((number) => marks[number]));
    if (found.length > most) return undefined;
    return new Map(
      found.map(([name = null, count, numbers]) => [
        name,
        { mark: markOf(JSON.parse(numbers as string)), rows: Number(count) },
      ]),
    );
  }

  async verify(): Promise<void> {
    for (const [name, { files, identitiesNow }] of this.mounted) {
      if (digestOf(await identitiesNow()) !== listingOf(files))
        throw new Interrupted(say`The files of ${words(name)} changed while they were being read.`);
    }
  }

  async release(): Promise<void> {
    await this.views.close().finally(() => this.session.close());
  }

  /** Makes a table's files a view that only this snapshot sees. */
  private async mount(
    place: Place,
    request: PinRequest,
    { label, view }: { label: string; view: string },
  ): Promise<Snapshot['columns']> {
    const table = await this.tables.mount(this.access, place, request);
    this.mounted.set(label, table);
    const { select, columns, absentColumns } = unite(table.parts);
    this.notes.push(...table.notes);
    // A JSON key that the partner does not know may be a value.
    const isNamed = (name: string): boolean =>
      !table.formats.includes('jsonl') ||
      request.expectedColumns.some((column) => bareName(column.name) === bareName(name));
    for (const { name, files } of absentColumns)
      this.notes.push(
        say`The column ${isNamed(name) ? words(name) : outside(name)} is absent from ${plural(files, 'file')}, where it reads as NULL.`,
      );
    if (typeof request.subject !== 'string') this.layout = { formats: table.formats, absentColumns };
    // Not kept among the statements: its paths hold the values of the partition columns.
    await this.session.run(`CREATE OR REPLACE TEMP VIEW ${view} AS ${select}`);
    return columns;
  }

  /** A query may name columns as the table's partner does, or else as the file alone does, such as `column1`. */
  private async mountQuery(sql: string, readings: TableReadings): Promise<Snapshot['columns']> {
    try {
      const tables = await this.session.tablesIn(sql);
      await this.mountNamed(tables, readings);
      this.relation = `${enclose(this.views.renamed(sql, tables))} q`;
      return await this.describeQuery(readings);
    } catch (error) {
      const hasPartners = readings.some(({ reading }) => reading.expectedColumns.length > 0);
      const mayPass = error instanceof Interrupted || error instanceof ServerDown;
      if (!hasPartners || mayPass || !(error instanceof Unverifiable)) throw error;
      await this.views.hideAll();
      this.mounted.clear();
      this.notes.length = 0;
      const alone = readings.map((known) => ({ ...known, reading: { ...known.reading, expectedColumns: [] } }));
      return this.mountQuery(sql, alone);
    }
  }

  /** Mounts each further table that DuckDB asks for. */
  private async describeQuery(readings: TableReadings): Promise<Snapshot['columns']> {
    try {
      return await this.describe({ ...allRows(this.relation), columns: ['*'] });
    } catch (error) {
      if (!(error instanceof MissingTable)) throw error;
      const { schema, name } = error.table;
      for (const home of schema ? [schema] : ['', ...this.views.schemas()])
        if (await this.mountNamed([{ schema: home, name }], readings)) return this.describeQuery(readings);
      throw error;
    }
  }

  /** A query gets its tables through the same exact readers. Returns whether any name is new to it. */
  private async mountNamed(names: readonly TableName[], readings: TableReadings): Promise<boolean> {
    const open = names.filter((name) => !this.views.has(name));
    const found = await this.tables.named(this.access, open);
    for (const { written, place } of found) {
      const schema = place.schema === this.tables.lake.defaultSchema ? undefined : place.schema;
      const label = schema === undefined ? place.name : `${quote(schema)}.${quote(place.name)}`;
      const view = this.views.hiddenName(label);
      if (!this.mounted.has(label)) {
        const own = readings.find((known) => known.table === place.name && known.schema === schema)?.reading;
        const reading = { expectedColumns: own?.expectedColumns ?? [], csv: { ...own?.csv, ...this.request.csv } };
        const columns = await this.mount(place, { ...this.request, ...reading }, { label, view });
        const unreadable = columns.find((column) => column.unreadable);
        if (unreadable?.unreadable)
          throw new Unverifiable(say`${place}.${unreadable} cannot be read exactly: ${words(unreadable.unreadable)}.`);
      }
      await this.views.show(view, written);
    }
    return found.length > 0;
  }
}
