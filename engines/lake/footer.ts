import type { Column } from '../../catalog/table.ts';
import type { LogicalType } from '../../catalog/types.ts';
import type { Row } from '../engine.ts';
import { type LegacyCalendar, LegacyColumn, type TimeKind } from './calendar.ts';
import { sridInLogicalType, withSrids } from './geometry.ts';

/** An element of a Parquet file's schema. */
export interface SchemaNode {
  name: string;
  id?: number;
  repeated: boolean;
  /** A leaf's type, as DuckDB reads it. */
  nativeType: string;
  time?: TimeKind;
  children: SchemaNode[];
}

/** What the files of one schema and calendar have in common. */
export interface Footer {
  columns: Column[];
  /** One for each column. */
  nodes: SchemaNode[];
  /** Top-level columns, by position, whose nanoseconds the reader drops. */
  nanoseconds: number[];
  /** One for each column, if the files are in the old calendar. */
  legacy?: LegacyColumn[];
}

const WIDEST_DECIMAL = 38;

const ELEMENT_PARTS = [
  'name',
  'type',
  'num_children',
  'precision',
  'logical_type',
  "repetition_type = 'REPEATED'",
  'duckdb_type',
  'field_id',
  'scale',
  'converted_type',
];

/** SQL for what `toFooter` needs of a row of `parquet_schema`, as a list of texts. */
export const ELEMENT = `[${ELEMENT_PARTS.map((part) => `CAST(${part} AS VARCHAR)`).join(', ')}]`;

/** `elements` come depth first, without the root. */
export function toFooter(elements: Row[], described: Column[], calendar?: LegacyCalendar): Footer {
  const footer: Footer = { columns: described.map((column) => ({ ...column })), nodes: [], nanoseconds: [] };
  const srids = described.map((): string[] => []);
  const nullLeaves = described.map((): boolean[] => []);
  let next = 0;
  const take = (position: number): SchemaNode => {
    const [name, type, children, precision, logical, repeated, nativeType, id] = elements[next++] ?? [];
    const column = footer.columns[position];
    if (column && Number(precision) > WIDEST_DECIMAL)
      column.unreadable = `it is a decimal of more than ${WIDEST_DECIMAL} digits, which the reader would round`;
    if (type === 'INT96' || /isAdjustedToUTC=1.*NanoSeconds/.test(logical ?? '')) footer.nanoseconds.push(position);
    if (!Number(children)) nullLeaves[position]?.push(logical?.startsWith('NullType') === true);
    const srid = sridInLogicalType(logical ?? '');
    if (srid !== undefined) srids[position]?.push(srid);
    return {
      name: name ?? '',
      id: id && Number(id) >= 0 ? Number(id) : undefined,
      repeated: repeated === 'true',
      nativeType: nativeType ?? '',
      time: timeKindOf(type, logical ?? '', nativeType ?? ''),
      children: Array.from({ length: Number(children) }, () => take(position)),
    };
  };
  while (next < elements.length) footer.nodes.push(take(footer.nodes.length));
  footer.columns = footer.columns.map((column, position) =>
    withSrids(withNullTypes(column, nullLeaves[position] ?? []), srids[position] ?? []),
  );
  if (calendar)
    footer.legacy = footer.columns.map(
      ({ type }, position) => new LegacyColumn(type, timeKindsIn(footer.nodes[position] as SchemaNode), calendar),
    );
  return footer;
}

/** DuckDB describes the type that holds only NULL as INTEGER. `areNull` has an entry for each of the column's leaves. */
function withNullTypes(column: Column, areNull: boolean[]): Column {
  if (!areNull.includes(true)) return column;
  let leaves = 0;
  const mended = (type: LogicalType): LogicalType => {
    if (type.kind === 'array') return { ...type, element: mended(type.element) };
    if (type.kind === 'map') return { ...type, key: mended(type.key), value: mended(type.value) };
    if (type.kind === 'struct')
      return { ...type, fields: type.fields.map((field) => ({ ...field, type: mended(field.type) })) };
    return areNull[leaves++] ? { kind: 'null' } : type;
  };
  const type = mended(column.type);
  // A variant is one type of several leaves, after which they cannot be told apart.
  return leaves === areNull.length ? { ...column, type } : column;
}

/** Older writers give no logical type, and mean an instant. */
function timeKindOf(physical: Row[number] | undefined, logical: string, nativeType: string): TimeKind | undefined {
  if (nativeType === 'DATE') return 'date';
  if (!nativeType.startsWith('TIMESTAMP')) return undefined;
  if (physical === 'INT96') return 'int96';
  return /isAdjustedToUTC=0|NanoSeconds/.test(logical) ? 'other' : 'instant';
}

function timeKindsIn({ time, children }: SchemaNode): TimeKind[] {
  return time ? [time] : children.flatMap(timeKindsIn);
}
