import { DEFAULT_CRS, sridOf } from '../../catalog/crs.ts';
import type { Column } from '../../catalog/table.ts';
import { type LogicalType, meaningOf } from '../../catalog/types.ts';

/** The key of a footer's GeoParquet metadata. */
export const GEOPARQUET_KEY = 'geo';

/** What GeoParquet's metadata says of how a file's columns are read, without what changes from file to file. */
export function geoLayoutOf(metadata: string | undefined): unknown {
  if (metadata === undefined) return undefined;
  try {
    const columns: Record<string, { encoding?: string; crs?: unknown }> = JSON.parse(metadata).columns;
    return Object.entries(columns).map(([name, { encoding, crs }]) => ({ name, encoding, crs }));
  } catch {
    return metadata;
  }
}

/** The SRID in the logical type of an element of a Parquet schema. Undefined if that is no geometry. */
export function sridInLogicalType(logical: string): string | undefined {
  const crs = /^Geo(?:metry|graphy)Type\(crs=(.*?)(?:, algorithm=[^,]*)?\)$/s.exec(logical)?.[1];
  return crs === undefined ? undefined : crs === '<null>' || crs === '' ? DEFAULT_CRS : sridOf(crs);
}

/** DuckDB drops a system that it has no definition of. `srids` are those of the column's geometries, depth first. */
export function withSrids(column: Column, srids: string[]): Column {
  if (srids.length === 0) return column;
  const left = [...srids];
  const completed = (type: LogicalType): LogicalType => {
    if (type.kind === 'array') return { ...type, element: completed(type.element) };
    if (type.kind === 'map') return { ...type, key: completed(type.key), value: completed(type.value) };
    if (type.kind === 'struct')
      return { ...type, fields: type.fields.map((field) => ({ ...field, type: completed(field.type) })) };
    const meaning = meaningOf(type);
    if (meaning?.is !== 'geometry') return type;
    const stated = left.shift();
    return { kind: 'other', meaning: { ...meaning, srid: stated === DEFAULT_CRS ? (meaning.srid ?? stated) : stated } };
  };
  // Files are read as one only where their native types are the same.
  const isDefault = srids.every((srid) => srid === DEFAULT_CRS);
  const nativeType = isDefault ? column.nativeType : `${column.nativeType} SRID ${srids.join(', ')}`;
  return { ...column, nativeType, type: completed(column.type) };
}
