import { digestOf } from '../../../catalog/digest.ts';
import { say } from '../../../catalog/sentence.ts';
import type { Column } from '../../../catalog/table.ts';
import type { DuckdbSession } from '../../duckdb/session.ts';
import { Unverifiable } from '../../errors.ts';
import type { Access } from '../access.ts';
import { enoughForSample } from '../listing.ts';
import type { Mounted } from '../mount.ts';
import type { ParquetReader } from '../parquet.ts';
import type { Part } from '../part.ts';
import { partitionsOf } from '../partitions.ts';
import { fileSentence, someSentences } from '../path-sentence.ts';
import { unsupported } from '../unsupported.ts';
import type { FieldType, TableField } from './fields.ts';
import { FileReader } from './files.ts';
import { type NumberedFile, type Projection, Unreadable } from './projection.ts';
import { constantSql, typeSql } from './spelling.ts';
import type { Deletes, ManagedTable } from './table.ts';

const hasNamesakes = (fields: TableField[]): boolean =>
  new Set(fields.map(({ name }) => name.toLowerCase())).size < fields.length;

/** What in a type the reader has no exact form for. */
function obstacleIn(type: FieldType): string | undefined {
  if (type.kind === 'array') return obstacleIn(type.element);
  if (type.kind === 'map') return obstacleIn(type.key) ?? obstacleIn(type.value);
  if (type.kind !== 'struct') return type.kind === 'unsupported' ? `the type ${type.name}` : undefined;
  if (type.fields.length === 0) return 'a struct without fields';
  if (hasNamesakes(type.fields)) return 'fields whose names differ only by case';
  return type.fields.map((field) => obstacleIn(field.type)).find(Boolean);
}

export async function declaredColumns(session: DuckdbSession, { fields, home }: ManagedTable): Promise<Column[]> {
  if (fields.length === 0) throw new Unverifiable(say`${home} has no columns.`);
  if (hasNamesakes(fields)) throw unsupported(say`${home} has columns whose names differ only by case`);
  const nulls = fields.map(({ type }) => `CAST(NULL AS ${obstacleIn(type) ? 'VARCHAR' : typeSql(type)})`);
  const described = await session.describe(`SELECT ${nulls.join(', ')}`);
  return fields.map(({ name, type, comment }, position): Column => {
    const obstacle = obstacleIn(type);
    if (!obstacle) return { ...(described[position] as Column), name, comment };
    const unreadable = `it has ${obstacle}, which the embedded reader does not support. Read it through Trino`;
    return {
      name,
      comment,
      nativeType: type.kind === 'unsupported' ? type.name : type.kind,
      type: { kind: 'other' },
      unreadable,
    };
  });
}

export async function mountManaged(
  table: ManagedTable,
  access: Access,
  parquet: ParquetReader,
  isSample: boolean,
): Promise<Mounted> {
  const columns = await declaredColumns(access.session, table);
  const opener = table.ignoresCalendar ? { open: parquet.openAsStored.bind(parquet) } : parquet;
  const reader = new FileReader(access, table.home, opener, isSample);
  const files = isSample ? enoughForSample(table.files) : table.files;
  const projections = await reader.open(files);
  const deletes = await table.deletes(files, reader);
  const columnsIn = (projection?: Projection): Part['columns'] =>
    columns.map((column, position) => project(column, table.fields, position, projection));
  const parts: Part[] = [];
  for (const projection of projections) {
    const part = { files: projection.files, scan: withoutDeleted(projection, deletes), columns: columnsIn(projection) };
    if (!isSample) await requireConstantsToAgree(access.session, projection, table.fields, part.columns);
    parts.push(part);
  }
  if (parts.length === 0) parts.push({ files: [], scan: 'range(0)', columns: columnsIn() });

  const notes = [...table.notes];
  if (reader.resized.length > 0)
    notes.push(
      say`Files do not have the size that the table's log gives, so other readers may refuse them: ${someSentences(reader.resized)}.`,
    );
  const schema = digestOf(table.fields);
  return {
    log: { version: table.version, revision: table.revision, tableId: table.tableId, home: table.home.path },
    formats: [table.format],
    parts,
    files: reader.read,
    notes,
    partitions: partitionsOf(table.files),
    markOf: ({ identity, constants, number }: NumberedFile) =>
      digestOf([identity, schema, [...constants], deletes.markOf(number)]),
    identitiesNow: () => reader.identitiesNow(),
  };
}

function project(
  column: Column,
  fields: TableField[],
  position: number,
  projection?: Projection,
): Part['columns'][number] {
  const field = fields[position] as TableField;
  if (column.unreadable) return { ...column, sql: 'NULL' };
  try {
    projection?.requireIds(fields);
    return { ...column, sql: projection?.column(field) ?? constantSql(null, field.type) };
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    return { ...column, sql: constantSql(null, field.type), unreadable: error.message };
  }
}

function withoutDeleted(projection: Projection, { positions, joins }: Deletes): string {
  const file = projection.byFile(({ number }) => number);
  const byPosition = `ANTI JOIN ${positions} gone ON gone.file = ${file} AND gone.position = stored.file_row_number`;
  return [projection.scan, ...(positions ? [byPosition] : []), ...(joins?.(projection) ?? [])].join(' ');
}

/** Where a file stores a column for which the log has a value too, readers differ on which wins. */
async function requireConstantsToAgree(
  session: DuckdbSession,
  projection: Projection,
  fields: TableField[],
  columns: Part['columns'],
): Promise<void> {
  for (const [position, field] of fields.entries()) {
    const declares = ({ constants }: NumberedFile): boolean =>
      field.constant !== undefined && constants.has(field.constant);
    if (!projection.files.some(declares) || !projection.stores([field]) || columns[position]?.unreadable) continue;
    const [[number] = []] =
      await session.rows(`SELECT ${projection.byFile((file) => file.number)} FROM ${projection.scan}
      WHERE ${projection.byFile((file) => Number(declares(file)))} = 1 AND ${columns[position]?.sql} IS DISTINCT FROM ${projection.absent(field)} LIMIT 1`);
    const file = projection.files.find((one) => String(one.number) === number);
    if (file)
      throw new Unverifiable(say`${fileSentence(file)} stores a value of ${field} that contradicts its partition.`);
  }
}
