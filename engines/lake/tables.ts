import type { Reading, Table, TableName } from '../../catalog/table.ts';
import type { PinRequest } from '../engine.ts';
import { explain, Interrupted } from '../errors.ts';
import type { Access } from './access.ts';
import { Readers } from './formats/readers.ts';
import { csv, tsv } from './formats/text.ts';
import { type Lake, type Place, versionKey } from './lake.ts';
import type { DataFile, Listing } from './listing.ts';
import type { ManagedTable } from './managed/table.ts';
import { type Mounted, mountListing } from './mount.ts';
import { FILES_PER_STATEMENT, ParquetReader } from './parquet.ts';
import { partitionsOf, withPathColumns } from './partitions.ts';
import { isDuckdbSchema } from './query-views.ts';
import { revisionIn } from './token.ts';
import { unite } from './union.ts';

type Contents = Listing | ManagedTable;
type Listed = [place: Place, listing: Promise<Contents>];

const ATTEMPTS = 3;

const isCsv = ({ format }: DataFile): boolean => format === csv.name || format === tsv.name;

/** Describes and opens the tables of a lake, whether they are plain files or have a log. */
export class Tables {
  private readonly readers = new Readers();
  /** For the tables that have a log. */
  private readonly parquet = new ParquetReader();

  constructor(
    readonly lake: Lake,
    private readonly versions: Record<string, string>,
  ) {}

  /** A statement costs more than a footer does, so the readers see the files of several small tables at once. */
  async describeAll(access: Access, places: Place[], reading: Reading = { expectedColumns: [] }): Promise<Table[]> {
    const tables: Table[] = [];
    while (tables.length < places.length) {
      const { listed, files } = await this.listSome(access, places.slice(tables.length));
      if (listed.length > 1) await this.readers.readAhead(access, files);
      for (const [place, listing] of listed) tables.push(await this.describe(access, place, reading, listing));
    }
    return tables;
  }

  /** Lists the first of the places, until there are enough files for a statement. */
  private async listSome(access: Access, places: Place[]): Promise<{ listed: Listed[]; files: DataFile[] }> {
    const listed: Listed[] = [];
    let files: DataFile[] = [];
    for (const place of places) {
      const listing = this.contents(access, place);
      listed.push([place, listing]);
      const contents = await listing.catch(() => undefined);
      if (contents?.kind !== 'plain') break;
      files = files.concat(contents.files);
      if (files.length >= FILES_PER_STATEMENT) break;
    }
    return { listed, files };
  }

  private async describe(
    access: Access,
    place: Place,
    reading: Reading,
    listing: Promise<Contents>,
    attempt = 1,
  ): Promise<Table> {
    const table: Table = { ...place, kind: 'table', columns: [], indexes: [], foreignKeys: [] };
    try {
      const contents = await listing;
      const files: Pick<DataFile, 'bytes' | 'partition'>[] = contents.files;
      const partitions = partitionsOf(files);
      return {
        ...table,
        ...(contents.kind === 'plain'
          ? await this.columnsOf(access, contents, reading)
          : { columns: await (await import('./managed/mount.ts')).declaredColumns(access.session, contents) }),
        partitioning: partitions && { by: partitions.columns.join(', '), count: partitions.values.length },
        estimatedBytes: files.reduce((sum, file) => sum + file.bytes, 0),
      };
    } catch (error) {
      access.signal.throwIfAborted();
      if (error instanceof Interrupted && attempt < ATTEMPTS)
        return this.describe(access, place, reading, this.contents(access, place), attempt + 1);
      return { ...table, problem: explain(error) };
    }
  }

  async mount(access: Access, place: Place, request: PinRequest): Promise<Mounted> {
    const contents = await this.contents(access, place, request.token && revisionIn(request.token));
    if (contents.kind === 'managed') {
      const { mountManaged } = await import('./managed/mount.ts');
      return mountManaged(contents, access, this.parquet, request.sampleRows !== undefined);
    }
    const identitiesNow = async (): Promise<string[]> => {
      const now = await this.contents(access, place);
      return now.kind === 'plain' ? now.files.map((file) => file.identity) : [];
    };
    return { ...(await mountListing(contents, access, this.readers, request)), identitiesNow };
  }

  /** The tables that a query means by these names, in which case does not count. Each comes with the name that found it. */
  async named(access: Access, names: readonly TableName[]): Promise<{ written: TableName; place: Place }[]> {
    const { defaultSchema } = this.lake;
    const patterns = names.flatMap(({ schema, name }) => [
      ...(schema ? [{ connection: '', schema, name }] : []),
      ...(schema === '' || isDuckdbSchema(schema) ? [{ connection: '', name }] : []),
    ]);
    const places = patterns.length > 0 ? await this.lake.places(access, patterns) : [];
    const same = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();
    const find = (schema: string, name: string): Place[] =>
      places.filter((place) => !place.isOtherFile && same(place.schema, schema) && same(place.name, name));
    return names.flatMap(({ schema, name }) => {
      const found = find(schema || defaultSchema, name);
      if (found.length > 0 || !isDuckdbSchema(schema))
        return found.map((place) => ({ written: { schema, name }, place }));
      return find(defaultSchema, name).map((place) => ({ written: { schema: '', name }, place }));
    });
  }

  private contents(access: Access, place: Place, revision?: string): Promise<Contents> {
    const key = versionKey(this.versions, place, this.lake.defaultSchema);
    const chosen = key === undefined ? undefined : this.versions[key];
    return this.lake.contents(access, place, { chosen, revision });
  }

  private async columnsOf(
    access: Access,
    { files }: Listing,
    reading: Reading,
  ): Promise<Pick<Table, 'columns' | 'reading'>> {
    const parts = await this.readers.parts(files, (reader, share) => reader.describe(access, share, reading));
    const followsPartner = files.some(isCsv) || parts.some((part) => part.followsPartner);
    return { columns: unite(withPathColumns(parts)).columns, ...(followsPartner && { reading }) };
  }
}
