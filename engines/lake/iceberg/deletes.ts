import { digestOf } from '../../../catalog/digest.ts';
import { groupBy } from '../../../catalog/names.ts';
import { say, words } from '../../../catalog/sentence.ts';
import { Unverifiable } from '../../errors.ts';
import { BlockWriter } from '../../lines.ts';
import { newFile } from '../../scratch.ts';
import type { DataFile } from '../listing.ts';
import type { Vector } from '../managed/deletion-vectors.ts';
import { damaged } from '../managed/documents.ts';
import { scalar, type TableField } from '../managed/fields.ts';
import type { FileReader } from '../managed/files.ts';
import { nameWithin } from '../managed/home.ts';
import { type NumberedFile, type Projection, Unreadable } from '../managed/projection.ts';
import type { Deletes } from '../managed/table.ts';
import { pathLiteral } from '../part.ts';
import { fileSentence } from '../path-sentence.ts';
import type { StoredFile } from '../storage/storage.ts';
import { unsupported } from '../unsupported.ts';
import { DeleteTargets } from './delete-targets.ts';
import type { IcebergFile } from './partitions.ts';

const FILE_PATH: TableField = {
  name: 'file_path',
  type: scalar('VARCHAR'),
  id: 2_147_483_546,
  storedNames: ['file_path'],
};
const POSITION: TableField = { name: 'pos', type: scalar('BIGINT'), id: 2_147_483_545, storedNames: ['pos'] };
const GLOBAL = -1;

/** The fields that lead to the one with an id, outermost first. */
type PathTo = (id: number) => TableField[] | undefined;

interface Equalities {
  table: string;
  keys: TableField[][];
  isGlobal: boolean;
}

/** Applies delete files to the data files that are in their scope. */
export class DeleteFiles {
  private readonly scopes = new Map<string, number>();
  private readonly identities = new Map<IcebergFile, string>();
  /** By a data file's number, what its deleted positions come from. */
  private readonly positionMarks = new Map<number, string[]>();

  constructor(
    private readonly data: IcebergFile[],
    private readonly reader: FileReader,
    private readonly pathTo: PathTo,
  ) {}

  async read(files: IcebergFile[]): Promise<Deletes> {
    const byPosition = files.filter(({ content }) => content === 'positions');
    const byEquality = files.filter(({ content }) => content === 'equalities');
    const live = files.filter(({ content }) => content === 'data');
    const positions = byPosition.length > 0 ? await this.positions(byPosition, live) : undefined;
    const equalities: Equalities[] = [];
    for (const group of groupBy(byEquality, (file) => `${file.equalityIds} ${file.scope === undefined}`).values())
      equalities.push(await this.equalities(group));

    const inScope = groupBy(byEquality, ({ scope }) => scope);
    const marks = new Map<string, string>();
    const equalityMark = ({ scope, sequence }: IcebergFile): string => {
      const applying = (): unknown[] =>
        [...new Set([undefined, scope])]
          .flatMap((one) => inScope.get(one) ?? [])
          .filter((file) => file.sequence > sequence)
          .map((file) => [this.identities.get(file), file.equalityIds.map(this.pathTo), [...file.constants]]);
      const mark = marks.get(`${sequence} ${scope}`) ?? digestOf(applying());
      marks.set(`${sequence} ${scope}`, mark);
      return mark;
    };
    return {
      positions,
      joins: (projection) => equalities.map((group) => this.join(group, projection)),
      markOf: (number) => [this.positionMarks.get(number)?.sort(), equalityMark(this.data[number] as IcebergFile)],
    };
  }

  /** Where a data file has a deletion vector, that holds all its deleted positions, and the delete files are void. */
  private async positions(files: IcebergFile[], live: IcebergFile[]): Promise<string | undefined> {
    const { home } = this.reader;
    const targets = new DeleteTargets(live, home);
    const vectors = new Map<IcebergFile, IcebergFile>();
    for (const file of files.filter(({ vector }) => vector))
      for (const target of targets.of(file.referenced as string, file)) {
        if (vectors.has(target))
          throw damaged(say`The metadata of ${home}`, say`${nameWithin(home, target.path)} has two deletion vectors`);
        vectors.set(target, file);
      }
    const listing = files.filter(({ vector }) => !vector);
    const tables = [
      ...(vectors.size > 0 ? [await this.fromVectors(vectors)] : []),
      ...(listing.length > 0 ? [await this.fromLists(listing, targets, vectors)] : []),
    ];
    return tables.length > 1 ? `(FROM ${tables.join(' UNION ALL FROM ')})` : tables[0];
  }

  /** `byTarget` gives a data file's deletion vector. Several vectors may share a Puffin file. */
  private async fromVectors(byTarget: Map<IcebergFile, IcebergFile>): Promise<string> {
    const wanted = this.data.flatMap((target, number) => {
      const { path, vector } = byTarget.get(target) ?? {};
      return path && vector ? [{ number, of: target.path, path, ...vector }] : [];
    });
    const found = await this.reader.find([...new Set(wanted.map(({ path }) => path))]);
    const stored = new Map(found.map((file) => [file.path, file]));
    const vectors = wanted.map(({ path, start, bytes, ...vector }): Vector => {
      const file = stored.get(path) as StoredFile;
      this.positionMarks.set(vector.number, [`${file.identity} ${start}`]);
      return { ...vector, source: { file, start, bytes } };
    });
    return (await import('../managed/deletion-vectors.ts')).vectorPositions(vectors, this.reader);
  }

  private async fromLists(
    files: IcebergFile[],
    targets: DeleteTargets,
    vectors: Map<IcebergFile, IcebergFile>,
  ): Promise<string> {
    const { session, folder } = this.reader.access;
    const numbers = new Map(this.data.map((file, number) => [file, number]));
    const deleted = await this.rowsOf(files, [[FILE_PATH], [POSITION]]);
    const named = await session.rows(`SELECT DISTINCT source, k0 FROM (${deleted}) WHERE k0 IS NOT NULL ORDER BY ALL`);
    const writer = new BlockWriter(newFile(folder));
    for (const [source, path] of named as [string, string][]) {
      const deletes = files[Number(source)] as IcebergFile;
      const allowed = deletes.referenced === undefined ? undefined : targets.of(deletes.referenced, deletes);
      for (const target of targets.of(path, deletes)) {
        const file = numbers.get(target);
        if (file === undefined || vectors.has(target) || allowed?.includes(target) === false) continue;
        writer.write(`${JSON.stringify({ file, path, source: Number(source) })}\n`);
        this.positionMarks.set(file, [...(this.positionMarks.get(file) ?? []), this.identities.get(deletes) as string]);
      }
    }
    return this.reader.keep(`SELECT live.file, k1 AS position
      FROM (${deleted}) gone JOIN read_json(${pathLiteral(writer.flush())}, format = 'newline_delimited', hive_partitioning = false,
        columns = {file: 'INTEGER', path: 'VARCHAR', source: 'BIGINT'}) live
      ON live.path = k0 AND live.source = gone.source`);
  }

  /** A column that has since been dropped still decides which rows went. */
  private async equalities(files: IcebergFile[]): Promise<Equalities> {
    const [{ equalityIds, scope }] = files as [IcebergFile];
    const { name } = this.reader.home;
    if (equalityIds.length === 0)
      throw damaged(say`The metadata of ${words(name)}`, say`an equality delete names no columns`);
    const keys = equalityIds.map((id) => {
      const path = this.pathTo(id);
      if (!path)
        throw damaged(say`The metadata of ${words(name)}`, say`an equality delete names the unknown field ${id}`);
      if (path.at(-1)?.type.kind !== 'scalar')
        throw unsupported(say`${words(name)} has equality deletes on a nested value`);
      return path;
    });
    return { table: await this.reader.keep(await this.rowsOf(files, keys)), keys, isGlobal: scope === undefined };
  }

  /** An equality delete reaches only older files. NULL matches NULL. */
  private join({ table, keys, isGlobal }: Equalities, projection: Projection): string {
    const own = ({ number }: NumberedFile): IcebergFile => this.data[number] as IcebergFile;
    const conditions = [
      ...keys.map((path, at) => `${table}.k${at} IS NOT DISTINCT FROM ${keySql(projection, path)}`),
      ...(isGlobal ? [] : [`${table}.scope = ${projection.byFile((file) => this.scopeOf(own(file)))}`]),
      `${table}.sequence > ${projection.byFile((file) => own(file).sequence)}`,
    ];
    return `ANTI JOIN ${table} ON ${conditions.join(' AND ')}`;
  }

  /** A query for the rows of delete files: their keys as `k0` and so on, and what is known of the file that each is in. */
  private async rowsOf(files: IcebergFile[], keys: TableField[][]): Promise<string> {
    const own = ({ number }: NumberedFile): IcebergFile => files[number] as IcebergFile;
    const selects = (await this.reader.open(files)).map((projection) => {
      for (const file of projection.files) this.identities.set(own(file), file.identity);
      const lacking = keys.find((path) => !projection.stores(path));
      if (lacking)
        throw damaged(
          fileSentence(projection.files[0] as DataFile),
          say`it lacks the column ${lacking.at(-1) as TableField}`,
        );
      return `SELECT ${keys.map((path, at) => `${keySql(projection, path)} AS k${at}`).join(', ')},
        ${projection.byFile(({ number }) => number)} AS source, ${projection.byFile((file) => own(file).sequence)} AS sequence,
        ${projection.byFile((file) => this.scopeOf(own(file)))} AS scope FROM ${projection.scan}`;
    });
    return selects.join(' UNION ALL ');
  }

  private scopeOf({ scope }: IcebergFile): number {
    if (scope === undefined) return GLOBAL;
    if (!this.scopes.has(scope)) this.scopes.set(scope, this.scopes.size);
    return this.scopes.get(scope) as number;
  }
}

/** The value of a field that may lie inside structs. */
function keySql(projection: Projection, path: TableField[]): string {
  const narrowed = path.reduceRight(
    (inner, outer): TableField => ({
      ...outer,
      type: { kind: 'struct', fields: [inner] },
      initial:
        Array.isArray(outer.initial) && outer.type.kind === 'struct'
          ? [outer.initial[outer.type.fields.findIndex(({ id }) => id === inner.id)] ?? null]
          : null,
    }),
  );
  try {
    const value = path.slice(1).reduce((sql) => `struct_extract_at(${sql}, 1)`, projection.column(narrowed));
    // Iceberg tells 0 from -0, and DuckDB does not.
    const leaf = path.at(-1)?.type;
    return leaf?.kind === 'scalar' && /^(FLOAT|DOUBLE)$/.test(leaf.sql)
      ? `CASE WHEN isnan(${value}) THEN 'nan' ELSE printf('%.17e', ${value}) END`
      : value;
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    throw new Unverifiable(
      say`Deletes go by ${path.at(-1) as TableField}, which cannot be read exactly: ${error.sentence}.`,
    );
  }
}
