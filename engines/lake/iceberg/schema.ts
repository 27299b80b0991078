import { z } from 'zod';
import { type Sentence, say, words } from '../../../catalog/sentence.ts';
import { damaged, parseJson, shaped } from '../managed/documents.ts';
import { type Constant, type FieldType, primitiveType, type TableField } from '../managed/fields.ts';
import { ALWAYS_NULL, NANOSECONDS, readScalar, ZONED } from '../managed/spelling.ts';
import { unsupported } from '../unsupported.ts';
import type { Metadata } from './metadata.ts';

const PRIMITIVES = {
  boolean: 'BOOLEAN',
  int: 'INTEGER',
  long: 'BIGINT',
  float: 'FLOAT',
  double: 'DOUBLE',
  date: 'DATE',
  time: 'TIME',
  timestamp: 'TIMESTAMP',
  timestamptz: ZONED,
  timestamp_ns: NANOSECONDS,
  unknown: ALWAYS_NULL,
  string: 'VARCHAR',
  uuid: 'UUID',
  fixed: 'BLOB',
  binary: 'BLOB',
};

const struct = z.object({
  fields: z.array(
    z.object({
      id: z.coerce.number(),
      name: z.string(),
      type: z.unknown(),
      doc: z.string().nullish(),
      'initial-default': z.unknown().optional(),
    }),
  ),
});
const nested = z.looseObject({ type: z.string() });
const mapping = z.array(
  z.object({ 'field-id': z.number().nullish(), names: z.array(z.string()), fields: z.unknown().optional() }),
);
const pairs = z.object({ keys: z.array(z.unknown()), values: z.array(z.unknown()) });

/** Reads a table's schemas, of today and of the past. */
export class Schemas {
  private readonly name: Sentence;
  /** For files that were imported without field ids. */
  private readonly mappedNames = new Map<number, string[]>();
  private past?: TableField[][];

  constructor(
    private readonly metadata: Metadata,
    table: string,
  ) {
    this.name = say`The schema of ${words(table)}`;
    const written = metadata.properties?.['schema.name-mapping.default'];
    if (typeof written === 'string') this.map(parseJson(written, say`The name mapping of ${words(table)}`), table);
  }

  fields(schema: unknown): TableField[] {
    return shaped(struct, schema, this.name).fields.map(({ id, name, doc, ...written }) => {
      const type = this.type(written.type);
      const initial = this.constant(written['initial-default'], type, name);
      return {
        name,
        type,
        comment: doc ?? undefined,
        id,
        storedNames: this.mappedNames.get(id) ?? [],
        constant: String(id),
        initial,
      };
    });
  }

  /** The fields that lead to one with an id, outermost first: in `fields`, or else in the last schema that had it. */
  pathTo(id: number, fields: TableField[]): TableField[] | undefined {
    const search = (among: TableField[]): TableField[] | undefined => {
      for (const field of among) {
        const rest = field.id === id ? [] : field.type.kind === 'struct' ? search(field.type.fields) : undefined;
        if (rest) return [field, ...rest];
      }
      return undefined;
    };
    const earlier = (): TableField[][] => {
      this.past ??= (this.metadata.schemas ?? []).map((schema) => this.fields(schema)).reverse();
      return this.past;
    };
    return search(fields) ?? earlier().map(search).find(Boolean);
  }

  private map(written: unknown, table: string): void {
    for (const { 'field-id': id, names, fields } of shaped(
      mapping,
      written,
      say`The name mapping of ${words(table)}`,
    )) {
      if (typeof id === 'number') this.mappedNames.set(id, names);
      if (fields) this.map(fields, table);
    }
  }

  private type(written: unknown): FieldType {
    // DuckDB has no zoned type with nanoseconds.
    if (written === 'timestamptz_ns') return { kind: 'scalar', sql: ZONED, countsNanoseconds: true };
    if (typeof written === 'string') return primitiveType(written, PRIMITIVES);
    const { type, element, key, value } = shaped(nested, written, this.name);
    if (type === 'struct') return { kind: 'struct', fields: this.fields(written) };
    if (type === 'list') return { kind: 'array', element: this.type(element) };
    return type === 'map'
      ? { kind: 'map', key: this.type(key), value: this.type(value) }
      : { kind: 'unsupported', name: type };
  }

  private constant(written: unknown, type: FieldType, column: string): Constant {
    if (written === undefined || written === null || type.kind === 'unsupported') return null;
    const inner = (item: unknown, itemType: FieldType): Constant => this.constant(item, itemType, column);
    if (type.kind === 'array')
      return shaped(z.array(z.unknown()), written, this.name).map((item) => inner(item, type.element));
    if (type.kind === 'map') {
      const { keys, values } = shaped(pairs, written, this.name);
      return keys.map((key, at) => [inner(key, type.key), inner(values[at], type.value)]);
    }
    if (type.kind === 'struct') {
      const byId = shaped(z.record(z.string(), z.unknown()), written, this.name);
      return type.fields.map((field) =>
        String(field.id) in byId ? inner(byId[String(field.id)], field.type) : (field.initial ?? null),
      );
    }
    const value = typeof written === 'object' ? undefined : readScalar(String(written), type.sql);
    if (value === undefined && type.countsNanoseconds)
      throw unsupported(say`The default of ${words(column)} is a zoned timestamp with nanoseconds`);
    if (value === undefined)
      throw damaged(this.name, say`the default of ${words(column)} is not a valid ${words(type.sql)}`);
    return value;
  }
}
