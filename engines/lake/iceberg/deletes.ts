import { digestOf } from '../../../catalog/digest.ts';
import { groupBy } from '../../../catalog/names.ts';
import { say, words } from '../../../catalog/sentence.ts';
import { Unverifiable } from '../../errors.ts';
import { BlockWriter } from '../../lines.ts';
import { newFile } from '../../scratch.ts';
import type { DataFile } from '../listing.ts';
import { damaged } from '../managed/documents.ts';
import { scalar, type TableField } from '../managed/fields.ts';
import type { FileReader } from '../managed/files.ts';
import { type NumberedFile, type Projection, Unreadable } from '../managed/projection.ts';
import type { Deletes } from '../managed/table.ts';
import { pathLiteral } from '../part.ts';
import { fileSentence } from '../path-sentence.ts';
import { unsupported } from '../unsupported.ts';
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

  constructor(
    private readonly data: IcebergFile[],
    private readonly reader: FileReader,
    private readonly pathTo: PathTo,
  ) {}

  async read(files: IcebergFile[]): Promise<Deletes> {
    const byPosition = files.filter(({ content }) => content === 'positions');
    const byEquality = files.filter(({ content }) => content === 'equalities');
    const positions = byPosition.length > 0 ? await this.positions(byPosition) : undefined;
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
      positions: positions?.table,
      joins: (projection) => equalities.map((group) => this.join(group, projection)),
      markOf: (number) => [positions?.marks.get(number), equalityMark(this.data[number] as IcebergFile)],
    };
  }

  /** A position delete reaches files up to its own sequence number, so that a commit can delete rows that it adds. */
  private async positions(files: IcebergFile[]): Promise<{ table: string; marks: Map<number, string[]> }> {
    const { access, home } = this.reader;
    const writer = new BlockWriter(newFile(access.folder));
    for (const [file, one] of this.data.entries())
      writer.write(
        `${JSON.stringify({ file, path: one.recordedPath, sequence: String(one.sequence), scope: this.scopeOf(one) })}\n`,
      );
    const deleted = await this.rowsOf(files, [[FILE_PATH], [POSITION]]);
    const table = await this.reader.keep(`SELECT live.file, k1 AS position, source, live.scope <> gone.scope AS stray
      FROM (${deleted}) gone JOIN read_json(${pathLiteral(writer.flush())}, format = 'newline_delimited', hive_partitioning = false,
        columns = {file: 'INTEGER', path: 'VARCHAR', sequence: 'BIGINT', scope: 'INTEGER'}) live
      ON live.path = k0 AND live.sequence <= gone.sequence`);
    const hits = await access.session.rows(`SELECT DISTINCT file, source, stray FROM ${table}`);
    if (hits.some(([, , stray]) => stray === 'true'))
      throw new Unverifiable(
        say`A position delete of ${home} names a file of another partition. Readers differ on whether it counts.`,
      );
    const marks = [...groupBy(hits, ([file]) => Number(file))].map(([file, own]): [number, string[]] => [
      file,
      own.map(([, source]) => this.identities.get(files[Number(source)] as IcebergFile) as string).sort(),
    ]);
    return { table, marks: new Map(marks) };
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
