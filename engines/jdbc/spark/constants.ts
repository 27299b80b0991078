import type { Column } from '../../../catalog/table.ts';
import { childTypes, type LogicalType } from '../../../catalog/types.ts';
import { edgesOf } from '../../proof/edges.ts';
import { literal } from './spelling.ts';
import { nameOf } from './types.ts';

/* Known values of the types that the connection's proof has none for. Without one, a table could not be hashed in the cluster. */

/** Exact text, or the JSON of a nested value. */
type Value = string | Value[];

const INTERVALS: Record<string, string> = {
  '-1 years -2 mons': "INTERVAL '-1-2' YEAR TO MONTH",
  '-1 days -02:03:04.000005': "INTERVAL '-1 02:03:04.000005' DAY TO SECOND",
};

export function sparkEdges({ type }: Column): string[] | undefined {
  if (type.kind === 'interval') return Object.keys(INTERVALS);
  const example = childTypes(type).length > 0 ? exampleOf(type) : undefined;
  return example === undefined ? undefined : [JSON.stringify(example)];
}

export function sparkConstant(text: string, { type }: Column): string | undefined {
  if (childTypes(type).length > 0) return constantOf(JSON.parse(text) as Value, type);
  return type.kind === 'interval' || type.kind === 'json' ? constantOf(text, type) : undefined;
}

function exampleOf(type: LogicalType): Value | undefined {
  const parts = childTypes(type).map(exampleOf);
  if (parts.length > 0) {
    if (!parts.every((part) => part !== undefined)) return undefined;
    return type.kind === 'map' ? [parts] : parts;
  }
  if (type.kind === 'interval') return Object.keys(INTERVALS)[0];
  // The first edge of a text is a very long one.
  const [first, second = first] = edgesOf({ name: '', nativeType: 'binary(5)', type });
  return second?.[0];
}

function constantOf(value: Value, type: LogicalType): string | undefined {
  if (typeof value === 'string') {
    if (type.kind === 'interval') return INTERVALS[value];
    if (type.kind === 'json') return `parse_json(${literal(value)})`;
    return type.kind === 'binary' ? `X'${value.slice(2)}'` : `CAST(${literal(value)} AS ${nameOf(type)})`;
  }
  const items = type.kind === 'map' ? value.flat() : value;
  const parts = childTypes(type).map((child, at) => constantOf(items[at] ?? '', child));
  if (type.kind !== 'struct') return `${type.kind}(${parts.join(', ')})`;
  return `named_struct(${type.fields.map(({ name }, at) => `${literal(name)}, ${parts[at]}`).join(', ')})`;
}
