import type { LogicalType } from '../../catalog/types.ts';
import { quote } from '../duckdb/dialect.ts';

interface Value {
  sql: string;
  type: LogicalType;
}

const NULL: Value = { sql: 'NULL', type: { kind: 'null' } };

/**
 * Gives every struct in one file's value the fields that it has in `whole`, the type of all files together, since
 * fields travel by position. One that the file lacks is NULL. No scalar is cast.
 */
export function reshaped(value: Value, whole: LogicalType, depth = 0): Value {
  const { sql, type } = value;
  const item = `part${depth}`;
  const inner = (part: string, own: LogicalType, wanted: LogicalType): Value =>
    reshaped({ sql: part, type: own }, wanted, depth + 1);
  if (type.kind === 'array' && whole.kind === 'array') {
    const element = inner(item, type.element, whole.element);
    if (element.sql === item) return value;
    return { sql: `list_transform(${sql}, lambda ${item}: ${element.sql})`, type: { ...type, element: element.type } };
  }
  if (type.kind === 'map' && whole.kind === 'map') {
    const key = inner(`(${item}).key`, type.key, whole.key);
    const held = inner(`(${item}).value`, type.value, whole.value);
    const entries = `list_transform(map_entries(${sql}), lambda ${item}: struct_pack(key := ${key.sql}, value := ${held.sql}))`;
    return { sql: `map_from_entries(${entries})`, type: { ...type, key: key.type, value: held.type } };
  }
  if (type.kind !== 'struct' || whole.kind !== 'struct') return value;
  const fields = whole.fields.map(({ name, type: wanted }) => {
    const at = type.fields.findIndex((field) => field.name.toLowerCase() === name.toLowerCase());
    const own = type.fields[at];
    return { name, ...(own ? inner(`struct_extract_at(${sql}, ${at + 1})`, own.type, wanted) : NULL) };
  });
  const packed = fields.map((field) => `${quote(field.name)} := ${field.sql}`).join(', ');
  return {
    sql: `CASE WHEN ${sql} IS NOT NULL THEN struct_pack(${packed}) END`,
    type: { kind: 'struct', fields: fields.map((field) => ({ name: field.name, type: field.type })) },
  };
}
