import { z } from 'zod';
import { say, words } from '../../../catalog/sentence.ts';
import { damaged, parseJson, shaped } from '../managed/documents.ts';
import { type FieldType, primitiveType, type TableField } from '../managed/fields.ts';
import { ZONED } from '../managed/spelling.ts';

export type MappingMode = 'none' | 'name' | 'id';

const PRIMITIVES = {
  string: 'VARCHAR',
  varchar: 'VARCHAR',
  char: 'VARCHAR',
  long: 'BIGINT',
  integer: 'INTEGER',
  short: 'SMALLINT',
  byte: 'TINYINT',
  float: 'FLOAT',
  double: 'DOUBLE',
  boolean: 'BOOLEAN',
  binary: 'BLOB',
  date: 'DATE',
  timestamp: ZONED,
  timestamp_ntz: 'TIMESTAMP',
  // No file stores it, so it is NULL in every row.
  void: 'INTEGER',
};

const field = z.object({
  name: z.string(),
  type: z.unknown(),
  metadata: z
    .object({
      comment: z.string().nullish().catch(undefined),
      'delta.columnMapping.id': z.coerce.number().optional(),
      'delta.columnMapping.physicalName': z.string().optional(),
    })
    .nullish(),
});
const struct = z.object({ fields: z.array(field) });
const nested = z.looseObject({ type: z.string() });

/** A field, and the name under which the log gives its partition values. */
export type DeltaField = TableField & { physicalName: string };

export function readSchema(schemaString: string, mode: MappingMode, table: string): DeltaField[] {
  const name = say`The schema of ${words(table)}`;
  const fieldsOf = (written: unknown): DeltaField[] =>
    shaped(struct, written, name).fields.map((one) => {
      const physicalName = mode === 'none' ? one.name : one.metadata?.['delta.columnMapping.physicalName'];
      const id = mode === 'id' ? one.metadata?.['delta.columnMapping.id'] : undefined;
      if (physicalName === undefined || (mode === 'id' && id === undefined))
        throw damaged(name, say`${words(one.name)} lacks its column mapping`);
      const storedNames = mode === 'id' ? [] : [physicalName];
      return {
        name: one.name,
        type: typeOf(one.type),
        comment: one.metadata?.comment ?? undefined,
        id,
        storedNames,
        physicalName,
      };
    });
  const typeOf = (written: unknown): FieldType => {
    if (typeof written === 'string') return primitiveType(written, PRIMITIVES);
    const { type, elementType, keyType, valueType, sqlType } = shaped(nested, written, name);
    if (type === 'struct') return { kind: 'struct', fields: fieldsOf(written) };
    if (type === 'array') return { kind: 'array', element: typeOf(elementType) };
    if (type === 'map') return { kind: 'map', key: typeOf(keyType), value: typeOf(valueType) };
    return type === 'udt' && sqlType ? typeOf(sqlType) : { kind: 'unsupported', name: type };
  };
  return fieldsOf(parseJson(schemaString, name));
}
