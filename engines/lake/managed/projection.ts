import { say, words } from '../../../catalog/sentence.ts';
import { quote } from '../../duckdb/dialect.ts';
import { Unverifiable } from '../../errors.ts';
import type { DataFile } from '../listing.ts';
import type { ParquetPart } from '../parquet.ts';
import { fileNumber } from '../part.ts';
import { fileSentence } from '../path-sentence.ts';
import type { FieldType, TableField } from './fields.ts';
import type { LiveFile } from './logged-file.ts';
import { ALWAYS_NULL, constantSql, pickedSql, typeSql } from './spelling.ts';
import { type StoredField, type StoredType, storedField } from './stored.ts';
import { widen } from './widening.ts';

export interface NumberedFile extends DataFile, Pick<LiveFile, 'constants'> {
  /** Its position among the files that were opened together. */
  number: number;
}

/** A column's values cannot be given exactly. The message ends the sentence "It cannot be read exactly: …". */
export class Unreadable extends Unverifiable {}

/** Gives a table's fields from files of one schema, whatever that schema called them and however narrow it was. */
export class Projection {
  readonly files: NumberedFile[];
  /** What follows FROM. The columns go by position, so none can hide `file_index` or `file_row_number`. */
  readonly scan: string;
  private readonly stored: StoredField[];

  constructor(private readonly part: ParquetPart<NumberedFile>) {
    this.files = part.files;
    this.stored = part.footer.nodes.map((node, position) => storedField(node, part.columns[position]?.type));
    this.scan = `${part.scan} stored(${this.stored.map((_, position) => `c${position}`).join(', ')})`;
  }

  /** SQL for a whole number that depends only on the file that a row is in. */
  byFile(numberOf: (file: NumberedFile) => number | bigint): string {
    return pickedSql(
      this.files.map((file) => String(numberOf(file))),
      fileNumber(this.part),
      'BIGINT',
    );
  }

  /** `path` leads through structs to a field. */
  stores(path: TableField[]): boolean {
    let type: StoredType | undefined = { kind: 'struct', fields: this.stored };
    for (const field of path)
      type = type?.kind === 'struct' ? type.fields[this.positionOf(field, type.fields)]?.type : undefined;
    return type !== undefined;
  }

  column(field: TableField): string {
    const position = this.positionOf(field, this.stored);
    const problem = this.part.columns[position]?.unreadable;
    if (problem) throw new Unreadable(say`${words(problem)}`);
    const sql = `stored.c${position}`;
    return this.field(field, this.stored[position], this.part.legacy?.[position]?.rebased(sql) ?? sql, 0);
  }

  /** The value of a field in the files that do not store it. */
  absent({ constant, initial = null, type }: TableField): string {
    if (constant === undefined || type.kind !== 'scalar') return constantSql(initial, type);
    const values = this.files.map(({ constants }) => (constants.has(constant) ? constants.get(constant) : initial));
    return pickedSql(values as (string | null)[], fileNumber(this.part), type.sql);
  }

  private field(field: TableField, stored: StoredField | undefined, sql: string, depth: number): string {
    return stored ? this.value(field.type, stored.type, sql, depth) : this.absent(field);
  }

  private positionOf({ id, storedNames }: TableField, stored: StoredField[]): number {
    if (id !== undefined) {
      const byId = stored.findIndex((other) => other.id === id);
      return byId >= 0 ? byId : stored.findIndex((other) => other.id === undefined && storedNames.includes(other.name));
    }
    const exact = stored.findIndex(({ name }) => storedNames.includes(name));
    const folded = storedNames.map((name) => name.toLowerCase());
    return exact >= 0 ? exact : stored.findIndex(({ name }) => folded.includes(name.toLowerCase()));
  }

  /** Without this, every field would read as NULL. */
  requireIds(fields: TableField[], stored = this.stored): void {
    const needsIds =
      fields.some(({ id }) => id !== undefined) && fields.every(({ storedNames }) => storedNames.length === 0);
    if (needsIds && stored.every(({ id }) => id === undefined))
      throw new Unreadable(
        say`${fileSentence(this.files[0] as DataFile)} has no field ids, and the table has no name mapping`,
      );
  }

  /** Returns `sql` itself where nothing has changed, which spares rebuilding a nested value. */
  private value(type: FieldType, stored: StoredType, sql: string, depth: number): string {
    const item = `part${depth}`;
    if (type.kind === 'scalar' && stored.kind === 'scalar') {
      const widened = widen(sql, stored.sql, type.sql);
      if (widened) return widened;
    } else if (stored.kind === 'scalar' && stored.sql === ALWAYS_NULL) {
      return constantSql(null, type);
    } else if (type.kind === 'array' && stored.kind === 'array') {
      const element = this.value(type.element, stored.element, item, depth + 1);
      return element === item ? sql : `list_transform(${sql}, lambda ${item}: ${element})`;
    } else if (type.kind === 'map' && stored.kind === 'map') {
      const [key, value] = (['key', 'value'] as const).map((half) =>
        this.value(type[half], stored[half], `(${item}).${half}`, depth + 1),
      );
      if (key === `(${item}).key` && value === `(${item}).value`) return sql;
      return `map_from_entries(list_transform(map_entries(${sql}), lambda ${item}: struct_pack(key := ${key}, value := ${value})))`;
    } else if (type.kind === 'struct' && stored.kind === 'struct') {
      return this.struct(type.fields, stored.fields, sql, depth);
    }
    const held =
      stored.kind === 'scalar'
        ? stored.sql
        : stored.kind === 'unknown'
          ? 'an unknown layout'
          : `a nested ${stored.kind}`;
    throw new Unreadable(
      say`${fileSentence(this.files[0] as DataFile)} holds ${words(held)} where the table's schema has ${words(typeSql(type))}`,
    );
  }

  private struct(fields: TableField[], stored: StoredField[], sql: string, depth: number): string {
    this.requireIds(fields, stored);
    const at = (position: number): string => `struct_extract_at(${sql}, ${position + 1})`;
    const values = fields.map((field) => {
      const position = this.positionOf(field, stored);
      return this.field(field, stored[position], at(position), depth);
    });
    const isUnchanged =
      fields.length === stored.length &&
      fields.every(({ name }, position) => values[position] === at(position) && name === stored[position]?.name);
    const named = fields.map(({ name }, position) => `${quote(name)} := ${values[position]}`);
    return isUnchanged ? sql : `CASE WHEN ${sql} IS NOT NULL THEN struct_pack(${named.join(', ')}) END`;
  }
}
