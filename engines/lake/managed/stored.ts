import type { LogicalType } from '../../../catalog/types.ts';
import type { SchemaNode } from '../footer.ts';

/** A stored type as DuckDB delivers it, with the names and ids that the file gives its fields. */
export type StoredType =
  | { kind: 'scalar'; sql: string }
  | { kind: 'array'; element: StoredType }
  | { kind: 'map'; key: StoredType; value: StoredType }
  | { kind: 'struct'; fields: StoredField[] }
  | { kind: 'unknown' };

export interface StoredField {
  name: string;
  id?: number;
  type: StoredType;
}

export function storedField(node: SchemaNode, read: LogicalType | undefined): StoredField {
  return { name: node.name, id: node.id, type: storedType(node, read) };
}

/** Parquet wraps lists and maps in groups that DuckDB leaves out, so the two trees are walked side by side. */
function storedType(node: SchemaNode | undefined, read: LogicalType | undefined): StoredType {
  if (!node || !read) return { kind: 'unknown' };
  const [inner] = node.children;
  if (read.kind === 'array') return { kind: 'array', element: storedType(elementOf(node), read.element) };
  if (read.kind === 'map') {
    const [key, value] = inner?.children ?? [];
    return { kind: 'map', key: storedType(key, read.key), value: storedType(value, read.value) };
  }
  if (read.kind !== 'struct') return inner ? { kind: 'unknown' } : { kind: 'scalar', sql: node.nativeType };
  // DuckDB adds a number to a name that differs from an earlier one only by case.
  const isSame =
    read.fields.length === node.children.length &&
    node.children.every(({ name }, at) => read.fields[at]?.name.startsWith(name));
  return isSame
    ? { kind: 'struct', fields: node.children.map((child, at) => storedField(child, read.fields[at]?.type)) }
    : { kind: 'unknown' };
}

/** By the rules that Parquet gives for the layouts of older writers. */
function elementOf(list: SchemaNode): SchemaNode | undefined {
  const [inner] = list.children;
  const wraps = list.children.length === 1 && inner?.repeated;
  if (!wraps) return { ...list, repeated: false };
  const isElement = inner.children.length !== 1 || inner.name === 'array' || inner.name === `${list.name}_tuple`;
  return isElement ? { ...inner, repeated: false } : inner.children[0];
}
