import { digestOf } from './digest.ts';

/** Longitude and latitude on WGS 84. Parquet and GeoParquet give it to every column that names no other system. */
export const DEFAULT_CRS = 'OGC:CRS84';

/** The SRID of a coordinate reference system such as `EPSG:3857` or a PROJJSON document. Without a code it is a digest. */
export function sridOf(crs: string): string {
  const name = crs.startsWith('{') ? nameInDocument(crs) : crs;
  if (name.toUpperCase() === DEFAULT_CRS) return DEFAULT_CRS;
  return /^(?:EPSG|ESRI|SRID):(\d{1,9})$/i.exec(name)?.[1] ?? `x${digestOf(crs).slice(0, 16)}`;
}

function nameInDocument(projjson: string): string {
  try {
    const { id } = JSON.parse(projjson);
    return `${id.authority}:${id.code}`;
  } catch {
    return '';
  }
}
